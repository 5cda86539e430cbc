import { addTo } from "../../common/collections.js";
import type { Pause } from "../../common/ticks.js";
import { counted, listed } from "../../common/wording.js";
import type { Demand } from "../../evaluation/choices.js";
import type { Host } from "../../evaluation/hosts/hardware.js";
import type { Pool } from "../../evaluation/hosts/pools.js";
import type { Ilp } from "../../ilp/live-ilp.js";
import { ModelError } from "../../input/errors.js";
import type { RequestDeclaration } from "../../language/declarations.js";
import type { Assignment, Unserved } from "../plan.js";
import { Fleet } from "./fleet.js";
import { Matching } from "./matching.js";
import { type ObstacleFinder, obstacleFinder } from "./obstacles.js";
import { type HostsOf, hostsByPool, Room } from "./room.js";

/** How many tests of a host a search for room may take. Where it does not settle a question, the reason claims less. */
const EFFORT = { forEach: 200_000, forAll: 1_000_000 };

/** Why these requests are not served beside `assignments`; without those, why no plan serves them all. */
export async function reasonsFor(
  ilp: Ilp,
  names: readonly string[],
  assignments: readonly Assignment[] | undefined,
  pause: Pause,
): Promise<Unserved[]> {
  const cases = names.flatMap((name) => {
    const [request, entry] = [ilp.declarations.requests.get(name), ilp.requests.get(name)];
    return request && entry ? { request, root: entry.choices.root, isRelaxed: entry.choices.admits !== undefined } : [];
  });
  const inquiry = new Inquiry(ilp, Math.min(EFFORT.forEach, EFFORT.forAll / cases.length));
  const findings: (Case & Alone)[] = [];
  for (const one of cases) {
    await pause();
    findings.push({ ...one, ...inquiry.alone(one) });
  }
  const amongOthers = assignments ? inquiry.beside(assignments) : inquiry.together(findings);
  const unserved: Unserved[] = [];
  for (const one of findings) {
    await pause();
    unserved.push({ request: one.request.name, reason: one.reason ?? amongOthers(one) });
  }
  return unserved;
}

interface Case {
  readonly request: RequestDeclaration;
  readonly root: Demand;
  /** Whether its choices leave out the clauses on end-to-end values, so that room for them proves nothing. */
  readonly isRelaxed: boolean;
}

/** How a request fares with all hosts to itself. It has neither field where that was not settled. */
interface Alone {
  readonly fits?: boolean;
  readonly reason?: string;
}

type Explain = (finding: Case & Alone) => string;

class Inquiry {
  readonly #ilp: Ilp;
  readonly #effort: number;
  readonly #fleet: Fleet;
  readonly #hostsOf: HostsOf;
  readonly #empty: Room;
  readonly #outOfService: Room;
  readonly #obstaclesTo: ObstacleFinder;

  constructor(ilp: Ilp, effort: number) {
    this.#ilp = ilp;
    this.#effort = effort;
    this.#fleet = new Fleet(ilp);
    this.#hostsOf = hostsByPool(ilp);
    this.#empty = new Room(this.#hostsOf, ({ capacity, cordoned }) => (cordoned ? 0 : capacity));
    this.#outOfService = new Room(this.#hostsOf, (host) => Number(this.#empty.on(host) === 0));
    this.#obstaclesTo = obstacleFinder(this.#fleet, ilp.declarations.catalogue.objective.property);
  }

  alone({ request, root, isRelaxed }: Case): Alone {
    const fewest = this.#empty.fewestFor(root);
    const reason = fewest === Infinity || isRelaxed ? this.#obstacles(request, fewest === Infinity) : undefined;
    if (reason) return { reason };
    const matching = new Matching(this.#empty);
    const fits = matching.add(request.name, root, this.#effort);
    if (fits) return isRelaxed ? {} : { fits };

    const pools = this.#empty.poolsWithin(root);
    const hosts = this.#empty.hostsIn(pools);
    const room = hosts.reduce((sum, { capacity }) => sum + capacity, 0);
    const short = (detail: string): Alone => ({
      reason: `even by itself it needs more hosts than there are: ${detail}${this.#dormant(pools)}`,
    });
    if (room < fewest) {
      return short(`at least ${fewest} deployments, with room for ${room} on ${listed(hosts, this.#fleet.nameOf)}`);
    }
    if (fits === undefined) return {};
    const { components, hosts: contested } = matching.conflict;
    return short(`its deployments of ${listed(components)} compete for ${listed(contested, this.#fleet.nameOf)}`);
  }

  beside(assignments: readonly Assignment[]): Explain {
    const occupants = new Map<string, string[]>();
    for (const { resourcePath, request } of assignments) addTo(occupants, resourcePath, request);
    const free = new Room(this.#hostsOf, (host) => this.#empty.on(host) - (occupants.get(host.path)?.length ?? 0));
    const taken = (request: RequestDeclaration, pools: ReadonlySet<Pool>): string => {
      const hosts = this.#empty.hostsIn(pools).filter(({ path }) => occupants.has(path));
      const spell = (host: Host): string =>
        `${this.#fleet.nameOf(host)} (by ${listed(new Set(occupants.get(host.path)), String, 3)})`;
      if (hosts.length === 0) return "";
      return listed(hosts, spell) + this.#dormant(pools) + this.#restraints(request, hosts, occupants);
    };

    return ({ request, root, isRelaxed }) => {
      const fewest = free.fewestFor(root);
      if (fewest === Infinity) {
        const { components, pools } = free.blocking(root, this.#empty);
        return `the hosts that it needs for ${listed(components)} are taken: ${taken(request, pools)}`;
      }
      const room = free.hostsIn(free.poolsWithin(root)).reduce((sum, host) => sum + free.on(host), 0);
      const fits = room >= fewest && new Matching(free).add(request.name, root, this.#effort);
      if (fits && !isRelaxed) return "it fits on the free hosts, but the search ended before it was placed";
      const finding = fits === false ? "too few suitable hosts are free" : "no room was found on the free hosts";
      const others = taken(request, this.#empty.poolsWithin(root));
      return `${finding} for its ${fewest} or more deployments${isRelaxed ? " within its end-to-end clauses" : ""}${others && `; room is taken on ${others}`}`;
    };
  }

  together(findings: readonly (Case & Alone)[]): Explain {
    const culprits = findings.flatMap(({ request, reason }) => (reason ? request.name : []));
    const cause = culprits.length > 0 ? `${listed(culprits)} cannot be served` : this.#conflict(findings);
    return ({ fits }) => (fits ? `it would fit by itself, but ${cause}` : cause);
  }

  /** Fills the hosts until a request does not fit. */
  #conflict(cases: readonly Case[]): string {
    const matching = new Matching(this.#empty);
    const cause = `there is no room for ${cases.length > 1 ? `all ${counted(cases.length, "request")}` : "it"}`;
    for (const { request, root } of cases) {
      if (matching.add(request.name, root, EFFORT.forEach)) continue;
      const { requests, hosts } = matching.conflict;
      if (hosts.size === 0) break;
      const names = cases.map((one) => one.request.name).filter((name) => requests.has(name));
      const competitors = names.length > 1 ? listed(names) : `the deployments of ${request.name}`;
      return `${cause}: ${competitors} compete for ${listed(hosts, this.#fleet.nameOf)}${this.#dormant(this.#empty.poolsWithin(root))}`;
    }
    const { maxMoves } = this.#ilp;
    return maxMoves < Infinity ? `${cause} within maxMoves: ${maxMoves}` : cause;
  }

  /** The options that keep the requests on these hosts from making way for another. */
  #restraints(
    { priority }: RequestDeclaration,
    hosts: readonly Host[],
    occupants: ReadonlyMap<string, readonly string[]>,
  ): string {
    const { requests, maxMoves, preempt } = this.#ilp;
    if (maxMoves === Infinity && preempt) return "";
    const names = [...new Set(hosts.flatMap(({ path }) => occupants.get(path) ?? []))];
    const spared = names.filter((name) => {
      const weights = requests.get(name)?.weights;
      return weights?.isProtected && weights.priority <= priority;
    });
    const isLimited = names.some((name) => requests.get(name)?.weights.moveRows);
    return (
      (spared.length > 0 ? `; preempt: false keeps ${listed(spared, String, 3)} from being shed for it` : "") +
      (isLimited ? `; maxMoves: ${maxMoves} limits how many deployments can make way` : "")
    );
  }

  #obstacles(request: RequestDeclaration, isKnown: boolean): string | undefined {
    try {
      return this.#obstaclesTo(request, isKnown);
    } catch (error) {
      // Trying clauses one by one can pass a limit that the whole contract stays within.
      if (!(error instanceof ModelError)) throw error;
      return isKnown ? "no implementations on available hosts meet all its clauses" : undefined;
    }
  }

  #dormant(pools: ReadonlySet<Pool>): string {
    const hosts = this.#outOfService.hostsIn(pools);
    return hosts.length > 0 ? `; ${this.#fleet.withHindrances(hosts)} would suit too` : "";
  }
}
