import { compensatedSum } from "../common/sum.js";
import type { Host } from "../evaluation/hosts/hardware.js";
import { arePlacedWell, claimsOf, overheadsOf } from "../ilp/bins/footprint.js";
import type { Ilp } from "../ilp/live-ilp.js";
import { type Deployed, isStay, type Placed, type Running } from "../ilp/running.js";
import { fitsInto } from "../language/expression.js";
import type { Placements } from "./draft.js";

/** Sums that differ by less than this share of their terms are equal. */
const ROUNDING = 1e-14;
/** A deployment tries to change places with so many of those that are new on its host. */
const MOST_PARTNERS = 30;
/** The moves and swaps that one search may try, so that a plan which changes everything is not held up. */
const EFFORT = 5000;

/** One deployment of the plan that is being edited. */
interface Seat {
  readonly request: string;
  placed: Placed;
  /** What runs in its slot now, and on which host. */
  readonly deployed?: Deployed;
  readonly home?: Host;
}

const isAway = ({ placed, home }: Seat): boolean => home !== undefined && home.capacity > 0 && home !== placed.host;

/**
 * Sends deployments on packed hosts back to the host that their slot has now, wherever that costs nothing. Only on a
 * small fleet does the solver know that host for a deployment that changes its implementation.
 */
export function undoNeedlessHostChanges(ilp: Ilp, placements: Placements): Placements {
  if (!hasSeatAway(ilp, placements)) return placements;
  const seats = new Map(
    Array.from(placements, ([request, all]) => [request, all.map((placed) => seatOf(ilp, request, placed))]),
  );
  let away = [...seats.values()].flat().filter(isAway);

  // The solver has tried to bring back those that could stay, so the others come first.
  const couldStay = ({ placed, home, deployed }: Seat): number => Number(isStay(placed.pool, home as Host, deployed));
  away.sort((a, b) => couldStay(a) - couldStay(b));
  const search = new LocalSearch(ilp, seats);
  for (
    let count = Infinity;
    away.length < count;
    away = away.filter((seat) => isAway(seat) && !search.returnHome(seat))
  )
    count = away.length;
  return new Map(Array.from(seats, ([request, all]) => [request, all.map(({ placed }) => placed)]));
}

function hasSeatAway(ilp: Ilp, placements: Placements): boolean {
  for (const [request, all] of placements) if (all.some((placed) => isAway(seatOf(ilp, request, placed)))) return true;
  return false;
}

function seatOf({ requests, hosts }: Ilp, request: string, placed: Placed): Seat {
  const running = placed.path.reduce<Running | undefined>(
    (above, name) => above?.instances.get(name),
    requests.get(request)?.running,
  );
  const deployed = running?.deployed.component === placed.component ? running.deployed : undefined;
  return { request, placed, deployed, home: deployed && hosts.get(deployed.resourcePath)?.host };
}

class LocalSearch {
  readonly #ilp: Ilp;
  readonly #seats: ReadonlyMap<string, readonly Seat[]>;
  /** No deployment may cost more. */
  readonly #ceiling: number;
  readonly #occupants = new Map<Host, Set<Seat>>();
  /** By the name of a value, what each deployment takes of it. */
  readonly #amounts = new Map<string, Map<Seat, number>>();
  /** By the path of an overhead, how many deployments bring it about. */
  readonly #users = new Map<string, number>();
  #effort = EFFORT;

  constructor(ilp: Ilp, seats: ReadonlyMap<string, readonly Seat[]>) {
    [this.#ilp, this.#seats] = [ilp, seats];
    const all = [...seats.values()].flat();
    const isBottleneck = ilp.declarations.catalogue.objective.aggregate === "maximum";
    this.#ceiling = all.reduce(
      (most, { placed }) => Math.max(most, placed.fit.cost),
      isBottleneck ? -Infinity : Infinity,
    );
    for (const seat of all) this.#book(seat, 1);
  }

  /** If need be in place of another deployment that is new there. */
  returnHome(seat: Seat): boolean {
    if (this.#effort <= 0) return false;
    const home = seat.home as Host;
    const strangers = [...(this.#occupants.get(home) ?? [])].filter((other) => other.home !== home);
    return (
      this.#tryMove([seat], [home]) ||
      strangers.slice(0, MOST_PARTNERS).some((other) => this.#tryMove([seat, other], [home, seat.placed.host]))
    );
  }

  /** Moves each deployment to its host, if that is valid and costs no more. */
  #tryMove(seats: readonly Seat[], hosts: readonly Host[]): boolean {
    this.#effort--;
    const before = seats.map(({ placed }) => placed);
    const costs = seats.flatMap((seat) => this.#book(seat, -1));
    const moved: Seat[] = [];
    for (const [k, seat] of seats.entries()) {
      const placed = this.#placeOn(seat, hosts[k]);
      if (!placed) break;
      seat.placed = placed;
      costs.push(...this.#book(seat, 1));
      moved.push(seat);
    }
    const isFree = compensatedSum(costs) <= ROUNDING * costs.reduce((sum, cost) => sum + Math.abs(cost), 0);
    if (moved.length === seats.length && isFree && seats.every(({ request }) => this.#isValid(request))) return true;

    for (const seat of moved) this.#book(seat, -1);
    for (const [k, seat] of seats.entries()) {
      seat.placed = before[k];
      this.#book(seat, 1);
    }
    return false;
  }

  /** The cheapest way that has room, on the parts that it has now if it can keep those. */
  #placeOn({ placed, deployed }: Seat, host: Host): Placed | undefined {
    if ((this.#occupants.get(host)?.size ?? 0) >= host.capacity) return undefined;
    const cheapest = (parts?: Deployed["parts"]): Placed | undefined =>
      placed.pool
        .fitsOn(host.hardware, parts)
        .toSorted((a, b) => a.cost - b.cost)
        .map((fit) => ({ ...placed, host, fit }))
        .find((one) => one.fit.cost <= this.#ceiling && this.#hasRoomFor(one));
    const stay = isStay(placed.pool, host, deployed) ? cheapest(deployed.parts) : undefined;
    return stay ?? (host.cordoned ? undefined : cheapest());
  }

  #hasRoomFor(placed: Placed): boolean {
    return claimsOf(placed).every(({ name, amount, total }) =>
      fitsInto(compensatedSum([amount, ...(this.#amounts.get(name)?.values() ?? [])]), total),
    );
  }

  #isValid(request: string): boolean {
    const all = (this.#seats.get(request) ?? []).map(({ placed }) => placed);
    return arePlacedWell(all) && this.#ilp.requests.get(request)?.choices.admits?.(all) !== false;
  }

  /** Counts a deployment, or with -1 ceases to. Returns the terms by which that changes the cost. */
  #book(seat: Seat, sign: 1 | -1): number[] {
    const { placed } = seat;
    const occupants = this.#occupants.get(placed.host) ?? new Set();
    this.#occupants.set(placed.host, occupants);
    if (sign > 0) occupants.add(seat);
    else occupants.delete(seat);

    for (const { name, amount } of claimsOf(placed)) {
      const amounts = this.#amounts.get(name) ?? new Map<Seat, number>();
      this.#amounts.set(name, amounts);
      if (sign > 0) amounts.set(seat, amount);
      else amounts.delete(seat);
    }

    const costs = [sign * placed.fit.cost];
    for (const [path, overhead] of overheadsOf(placed)) {
      const users = this.#users.get(path) ?? 0;
      this.#users.set(path, users + sign);
      if (users === 0 || users + sign === 0) costs.push(sign * overhead);
    }
    return costs;
  }
}
