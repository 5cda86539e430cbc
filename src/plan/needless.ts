import { merged } from "../common/merged.js";
import type { Host } from "../evaluation/hosts/hardware.js";
import { TIE_TERMS } from "../ilp/block-builder.js";
import type { Chosen } from "../ilp/formulation.js";
import { isStay } from "../ilp/running.js";
import { costOn, type Draft, disruptionOf, type Movable, type Placements, stays } from "./draft.js";

/** Sums that differ by less than this share of their terms are equal. */
const ROUNDING = 1e-14;

/**
 * A local search among plans that are equally good, toward fewer stops, moves and host changes. The solver does that
 * exactly for small fleets; for the others it returns any optimum. No step raises a cost or a penalty.
 */
export function undoNeedlessChanges(draft: Draft, repaired: Placements | undefined): void {
  const all = [...draft.movable.values()].flat();
  const isBottleneck = draft.ilp.declarations.catalogue.objective.aggregate === "maximum";
  const search = new LocalSearch(draft, isBottleneck ? greatestCostIn(draft) : Infinity);

  let away = all.filter(({ deployed, host }) => deployed && deployed.resourcePath !== host?.path);
  for (let count = Infinity; away.length < count; away = away.filter((one) => !search.returnHome(one)))
    count = away.length;
  for (const [name, { running, kept }] of draft.ilp.requests) {
    const gentler = running && (kept ?? repaired?.get(name));
    if (gentler && !draft.fixed.has(name) && !draft.movable.get(name)?.every(stays)) search.restore(name, gentler);
  }
}

const greatestCostIn = ({ placements }: Draft): number =>
  [...placements.values()].flat().reduce((most, { fit }) => Math.max(most, fit.cost), -Infinity);

/** The costs that an edit adds and removes. */
class Balance {
  #sum = 0;
  #magnitude = 0;
  #greatest = -Infinity;

  add(cost: number): this {
    this.#greatest = Math.max(this.#greatest, cost);
    return this.remove(-cost);
  }

  remove(cost: number): this {
    this.#sum -= cost;
    this.#magnitude += Math.abs(cost);
    return this;
  }

  move(deployment: Movable, to: Host | undefined): this {
    if (to && deployment.allows?.(to) === false) return this.add(Infinity);
    return this.add(costOn(deployment, to)).remove(costOn(deployment, deployment.host));
  }

  /** Whether the sum does not rise, and no deployment costs more than `ceiling`. */
  isFree(ceiling: number): boolean {
    return this.#sum < Infinity && this.#sum <= ROUNDING * this.#magnitude && this.#greatest <= ceiling;
  }
}

class LocalSearch {
  readonly #draft: Draft;
  readonly #ceiling: number;

  constructor(draft: Draft, ceiling: number) {
    this.#draft = draft;
    this.#ceiling = ceiling;
  }

  /** Puts a deployment back on the host that its slot has now, if need be in place of another that is new there. */
  returnHome(one: Movable): boolean {
    const draft = this.#draft;
    const home = one.deployed && draft.findHost(one.deployed.resourcePath);
    if (!home || costOn(one, home) === Infinity) return false;
    const isFree = (other?: Movable, to?: Host): boolean => {
      const balance = new Balance().move(one, home);
      return (other ? balance.move(other, to) : balance).isFree(this.#ceiling);
    };
    if (draft.hasRoom(home) && isFree()) {
      draft.move(one, home);
      return true;
    }

    const wouldStay = isStay(one.chosen.pool, home, one.deployed);
    for (const other of draft.occupantsOf(home)) {
      if (stays(other) || (!wouldStay && other.deployed?.resourcePath === home.path)) continue;
      // Each of two moves may keep to a budget that both together break.
      if (one.allows && other.request === one.request) continue;
      const to = isFree(other, one.host) ? one.host : draft.vacancyFor(other.chosen.pool)?.host;
      if (!isFree(other, to)) continue;
      draft.move(other, to);
      draft.move(one, home);
      return true;
    }
    return false;
  }

  /** Serves a running request by `gentler` instead. If it was shed, a request of the same priority may be in its place. */
  restore(request: string, gentler: readonly Chosen[]): void {
    const { ilp, movable } = this.#draft;
    const entry = ilp.requests.get(request);
    if (movable.has(request)) {
      this.#tryReplace([request], request, gentler);
      return;
    }
    const occupants = gentler.flatMap(({ host }) => (host ? this.#draft.occupantsOf(host) : []));
    for (const name of new Set(occupants.map((one) => one.request))) {
      const other = ilp.requests.get(name);
      if (other?.kept || other?.weights.pin !== undefined || other?.weights.priority !== entry?.weights.priority)
        continue;
      if (this.#tryReplace([request, name], request, gentler)) return;
    }
  }

  /** Serves `request` by `chosen` and sheds the other requests, if that disrupts less and costs no more. */
  #tryReplace(requests: readonly string[], request: string, chosen: readonly Chosen[]): boolean {
    const draft = this.#draft;
    const before = requests.map((name) => draft.movable.get(name) ?? []);
    const gains = TIE_TERMS.map(() => 0);
    requests.forEach((name, k) => {
      const { running } = draft.ilp.requests.get(name) ?? {};
      const now = disruptionOf(
        running,
        before[k].map((one) => merged(one.chosen, { host: one.host })),
      );
      const next = disruptionOf(running, name === request ? chosen : []);
      for (const { rank, amountOf } of TIE_TERMS) gains[rank] += amountOf(now) - amountOf(next);
    });
    const [, moves] = gains;
    if (moves < 0 || !((gains.find((gain) => gain !== 0) ?? 0) > 0)) return false;

    const balance = new Balance();
    for (const one of before.flat()) balance.remove(one.chosen.cost).remove(costOn(one, one.host));
    const removed = requests.map((name) => draft.remove(name));
    const evicted: [Movable, Host][] = [];
    const fits = draft.add(request, chosen).every((one) => {
      const { host } = one;
      balance.remove(-one.chosen.cost).add(costOn(one, host));
      if (!host || !draft.isOverfull(host)) return true;
      const other = draft
        .occupantsOf(host)
        .find((other) => other.request !== request && other.deployed?.resourcePath !== host.path);
      const to = other && draft.vacancyFor(other.chosen.pool)?.host;
      if (!to) return false;
      balance.move(other, to);
      draft.move(other, to);
      return evicted.push([other, host]);
    });
    if (fits && balance.isFree(this.#ceiling)) return true;

    draft.remove(request);
    for (const [other, host] of evicted) draft.move(other, host);
    for (const [k, name] of requests.entries()) if (removed[k].length > 0) draft.add(name, removed[k]);
    return false;
  }
}
