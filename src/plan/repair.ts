import { remembered } from "../common/collections.js";
import type { Choice, Demand } from "../evaluation/choices.js";
import type { Host } from "../evaluation/hosts/hardware.js";
import type { Pool } from "../evaluation/hosts/pools.js";
import type { Chosen } from "../ilp/formulation.js";
import type { Ilp } from "../ilp/live-ilp.js";
import type { RequestEntry } from "../ilp/nodes.js";
import { inPlaceOf, isStay, type Running, runningBelow } from "../ilp/running.js";
import { Draft, type Movable, type Placements, stays } from "./draft.js";
import { offersIn } from "./offers.js";

/** How many trees are tried for one request. Each avoids the pools that the ones before found no room for. */
const ATTEMPTS = 6;
/** How many hosts and choices one repair may look at in order to make room. Free room is always used. */
const EFFORT = { quick: 10_000, thorough: 1_000_000 };

/**
 * The running plan, less what broke, plus a greedy repair. Requests that can stay as they are do so. The others are
 * served one by one, with the fewest moves and then at the least cost. One that finds no room is left out.
 * A `thorough` repair is for when the solver may not get to find a better plan.
 */
export function repair(ilp: Ilp, effort: Effort): Placements {
  const draft = new Draft(ilp);
  const open = keepRunning(draft);
  // So that one repair does not take the hosts on which the rest of another broken request still runs.
  const held = open.map(([, { running }]) => hold(draft, running));
  const mender = new Mender(draft, EFFORT[effort]);
  open.forEach(([name, entry], k) => {
    for (const host of held[k]) draft.reserve(host, -1);
    mender.serve(name, entry);
  });
  return draft.placements;
}

export type Effort = keyof typeof EFFORT;

type Named = readonly [name: string, entry: RequestEntry];

/** Fixes the requests that can stay as they are, and returns the others, the most important first. */
function keepRunning(draft: Draft): Named[] {
  const open: Named[] = [];
  let isCrowded = false;
  for (const named of draft.ilp.requests) {
    const [name, { kept }] = named;
    if (kept) draft.fix(name, kept);
    else open.push(named);
    isCrowded ||= kept?.some(({ host }) => draft.isOverfull(host)) ?? false;
  }
  for (const named of isCrowded ? [...draft.ilp.requests].sort(byImportance).reverse() : []) {
    if (!named[1].kept?.some(({ host }) => draft.isOverfull(host))) continue;
    draft.remove(named[0]);
    open.push(named);
  }
  return open.sort(byImportance);
}

const isPinned = ({ weights, kept }: RequestEntry): boolean => weights.pin !== undefined && kept !== undefined;

const byImportance = ([, a]: Named, [, b]: Named): number =>
  Number(isPinned(b)) - Number(isPinned(a)) ||
  Number(b.running !== undefined) - Number(a.running !== undefined) ||
  b.weights.priority - a.weights.priority;

function hold(draft: Draft, running: Running | undefined, held: Host[] = []): Host[] {
  if (!running) return held;
  const host = draft.findHost(running.deployed.resourcePath);
  if (host && draft.hasRoom(host)) {
    draft.reserve(host, 1);
    held.push(host);
  }
  for (const below of running.instances.values()) hold(draft, below, held);
  return held;
}

/** One way to meet a demand, with each deployment judged as if it were the only one to be placed. */
interface Tree {
  readonly choice: Choice;
  /** Where it keeps the host of what runs in its slot. */
  readonly host?: Host;
  readonly below: readonly Tree[];
  /** How many of its deployments find no free host, so that others must make way. */
  readonly evictions: number;
  readonly stays: number;
  readonly cost: number;
}

const isBetter = (a: Tree, b: Tree | undefined): boolean =>
  !b || (a.evictions - b.evictions || b.stays - a.stays || a.cost - b.cost || Number(!a.host) - Number(!b.host)) < 0;

const fewestDeployments = remembered(({ accepted }: Demand): number =>
  accepted.reduce(
    (fewest, { demands }) =>
      Math.min(
        fewest,
        demands.reduce((sum, one) => sum + fewestDeployments(one), 1),
      ),
    Infinity,
  ),
);

class Mender {
  readonly #draft: Draft;
  /** The deployments that made way for others, each with the host that it left. */
  readonly #moves: [Movable, Host][] = [];
  #effort: number;
  #isLoosened = false;
  /** Whether a new request has failed that was too large for the room. New requests come last, so none is freed later. */
  #isCrowded = false;

  constructor(draft: Draft, effort: number) {
    this.#effort = effort;
    this.#draft = draft;
  }

  serve(request: string, entry: RequestEntry): void {
    const { room } = this.#draft;
    const { choices, running } = entry;
    // No tree has more deployments than there are choices, and most fleets have far more room.
    const lacksRoom = !running && room < choices.size && room < fewestDeployments(choices.root);
    if (lacksRoom && (room === 0 || this.#isCrowded)) return;
    this.#serve(request, entry);
    this.#isCrowded ||= lacksRoom && !this.#draft.movable.has(request);
  }

  #serve(request: string, entry: RequestEntry): void {
    const avoided = new Set<Pool>();
    if (this.#tryServe(request, entry, avoided) || this.#effort <= 0) return;
    // A host that few pools can do without may be held by a request that has other implementations.
    const { hosts, to } = offersIn(this.#draft.ilp);
    const contested = [...avoided].flatMap((pool) => Array.from(to(pool).indexes, (index) => hosts[index]));
    const holders = contested.flatMap((host) => this.#draft.occupantsOf(host).filter((one) => this.#mayMove(one)));
    for (const other of [...new Set(holders.map((one) => one.request))].slice(0, ATTEMPTS)) {
      if (this.#effort <= 0 || this.#tryBefore(request, entry, other)) return;
    }
  }

  /** `avoided` gathers the pools for which no room was found. A failure leaves every other deployment where it was. */
  #tryServe(request: string, { choices, running }: RequestEntry, avoided = new Set<Pool>()): boolean {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const tree = this.#bestTree(choices.root, running, avoided);
      if (!tree) return false;
      const mark = this.#moves.length;
      const deployments = this.#draft.add(request, chosenOf(tree, choices.root, []));
      const homeless = deployments.find((deployment) => !this.#settle(deployment, deployments));
      if (!homeless && this.#meetBudget(deployments)) return true;
      this.#undo(mark, request);
      const { to } = offersIn(this.#draft.ilp);
      this.#effort -= choices.size + (homeless ? to(homeless.chosen.pool).indexes.length : 0);
      if (!homeless || (this.#effort <= 0 && !running)) return false;
      avoided.add(homeless.chosen.pool);
    }
    return false;
  }

  /** Takes another request out, serves this one, and then the other again. Nothing changes unless both fit. */
  #tryBefore(request: string, entry: RequestEntry, other: string): boolean {
    const draft = this.#draft;
    const otherEntry = draft.ilp.requests.get(other);
    if (!otherEntry || !draft.movable.get(other)?.every((one) => this.#mayMove(one))) return false;
    const mark = this.#moves.length;
    const removed = draft.remove(other);
    // As far as it can, the newcomer keeps off the hosts that the other would go on using.
    const contested = removed.flatMap(({ host }) => host ?? []);
    for (const host of contested) draft.reserve(host, 1);
    const avoided = new Set<Pool>();
    let isServed = false;
    while (!isServed && contested.length > 0) {
      avoided.clear();
      isServed = this.#tryServe(request, entry, avoided);
      const wanted = isServed
        ? -1
        : contested.findIndex(({ hardware }) => [...avoided].some((pool) => pool.fitOn(hardware)));
      if (wanted < 0) break;
      draft.reserve(contested.splice(wanted, 1)[0], -1);
      if (contested.length === 0) isServed = this.#tryServe(request, entry);
    }
    for (const host of contested) draft.reserve(host, -1);
    if (isServed && this.#tryServe(other, otherEntry)) return true;
    this.#undo(mark, request);
    draft.add(other, removed);
    return false;
  }

  /** Takes a request out, and takes back the moves that were made for it since `mark`. */
  #undo(mark: number, request: string): void {
    for (const [deployment, host] of this.#moves.splice(mark).reverse()) {
      if (deployment.host) this.#draft.move(deployment, host);
    }
    this.#draft.remove(request);
  }

  /** Relaxed choices may break a budget. Where another host for one new deployment does not mend that, the solver must. */
  #meetBudget(deployments: readonly Movable[]): boolean {
    const draft = this.#draft;
    const [top] = deployments;
    if (!top.allows || (top.host && top.allows(top.host))) return true;
    const { hosts, to } = offersIn(draft.ilp);
    for (const deployment of deployments.filter((one) => !stays(one)).slice(0, ATTEMPTS)) {
      const { indexes, costs } = to(deployment.chosen.pool);
      const host = [...indexes.keys()]
        .sort((a, b) => costs[a] - costs[b])
        .map((k) => hosts[indexes[k]])
        .find((one) => draft.hasRoom(one) && deployment.allows?.(one));
      if (host) draft.move(deployment, host);
      if (host) return true;
    }
    return false;
  }

  #bestTree(root: Demand, top: Running | undefined, avoided: ReadonlySet<Pool>): Tree | undefined {
    const draft = this.#draft;
    const known = [new Map<Demand, Tree | undefined>(), new Map<Demand, Tree | undefined>()];
    const vacancies = new Map<Pool, number>();
    const vacancyCost = (pool: Pool): number => {
      if (!vacancies.has(pool)) vacancies.set(pool, draft.vacancyFor(pool)?.cost ?? Infinity);
      return vacancies.get(pool) ?? Infinity;
    };

    const treeOf = (choice: Choice, running: Running | undefined): Tree | undefined => {
      const { pool } = choice;
      const inPlace = running && inPlaceOf(choice, running, draft.findHost);
      const there = inPlace && draft.hasRoom(inPlace.host) ? inPlace : undefined;
      const isStaying = there !== undefined && isStay(pool, there.host, running?.deployed);
      const keepsHost = there && (isStaying || there.fit.cost <= vacancyCost(pool) || avoided.has(pool));
      if (!keepsHost && avoided.has(pool)) return undefined;
      const hostCost = keepsHost ? there.fit.cost : vacancyCost(pool);

      const below: Tree[] = [];
      const host = keepsHost ? there.host : undefined;
      const tree = { choice, host, below, evictions: 0, stays: Number(isStaying), cost: choice.cost };
      if (hostCost < Infinity) tree.cost += hostCost;
      else if (this.#effort > 0 && offersIn(draft.ilp).to(pool).indexes.length > 0) tree.evictions++;
      else return undefined;
      const runs = running && runningBelow(running, choice.implementation);
      for (const [k, demand] of choice.demands.entries()) {
        const child = bestFor(demand, runs?.[k]);
        if (!child) return undefined;
        below.push(child);
        tree.evictions += child.evictions;
        tree.stays += child.stays;
        tree.cost += child.cost;
      }
      return tree;
    };

    function bestFor(demand: Demand, running: Running | undefined): Tree | undefined {
      const trees = known[running ? 1 : 0];
      if (trees.has(demand)) return trees.get(demand);
      let best: Tree | undefined;
      for (const choice of demand.accepted) {
        const tree = treeOf(choice, running);
        if (tree && isBetter(tree, best)) best = tree;
      }
      trees.set(demand, best);
      return best;
    }

    return bestFor(root, top);
  }

  /** Gives a deployment a host with room, unless it has one. `tree` are all the deployments of its request. */
  #settle(deployment: Movable, tree: readonly Movable[]): boolean {
    const draft = this.#draft;
    if (deployment.host && !draft.isOverfull(deployment.host)) return true;
    draft.move(deployment, draft.vacancyFor(deployment.chosen.pool)?.host);
    if (deployment.host) return true;
    // Moves make no room, they only shift it. A search that fails has looked at the whole fleet.
    return tree.filter(({ host }) => !host).length <= draft.room && this.#augment(deployment);
  }

  /** Searches breadth first for the shortest chain of moves that ends on a host with room, and makes them. */
  #augment(newcomer: Movable): boolean {
    const draft = this.#draft;
    this.#loosen();
    const { hosts, to } = offersIn(draft.ilp);
    const seekers = new Map([[newcomer.chosen.pool, newcomer]]);
    const wantedBy = new Map<Host, Movable>();
    for (const [pool, seeker] of seekers) {
      this.#effort -= 2 * to(pool).indexes.length;
      let free = draft.vacancyFor(pool)?.host;
      if (free) wantedBy.set(free, seeker);
      while (free) {
        const mover = wantedBy.get(free) ?? newcomer;
        const left: Host | undefined = mover.host;
        draft.move(mover, free);
        if (!left) return true;
        this.#moves.push([mover, left]);
        free = left;
      }
      for (const index of to(pool).indexes) {
        const host = hosts[index];
        if (host.cordoned || wantedBy.has(host)) continue;
        wantedBy.set(host, seeker);
        for (const occupant of draft.occupantsOf(host)) {
          if (!seekers.has(occupant.chosen.pool) && this.#mayMove(occupant))
            seekers.set(occupant.chosen.pool, occupant);
        }
      }
    }
    return false;
  }

  #loosen(): void {
    if (this.#isLoosened) return;
    this.#isLoosened = true;
    for (const request of [...this.#draft.fixed.keys()]) this.#draft.add(request, this.#draft.remove(request));
  }

  /** Pins, `maxMoves` and budgets are left to the solver. */
  #mayMove(deployment: Movable): boolean {
    const weights = this.#draft.ilp.requests.get(deployment.request)?.weights;
    if (deployment.allows) return false;
    return !stays(deployment) || (weights?.pin === undefined && !weights?.moveRows);
  }
}

function chosenOf({ choice, host, below }: Tree, { slot }: Demand, path: readonly string[]): Chosen[] {
  const { pool, cost, implementation, demands } = choice;
  const rest = below.flatMap((tree, k) => chosenOf(tree, demands[k], [...path, implementation.instances[k].name]));
  return [{ path, component: slot.component.name, pool, cost, host }, ...rest];
}
