import { addTo, lazy } from "../../common/collections.js";
import { listed } from "../../common/wording.js";
import type { Host } from "../../evaluation/hosts/hardware.js";
import type { Pool } from "../../evaluation/hosts/pools.js";
import type { Ilp } from "../../ilp/live-ilp.js";
import type { RequestDeclaration } from "../../language/declarations.js";
import type { Assignment } from "../plan.js";
import { Fleet } from "./fleet.js";
import { type Alone, type Case, EFFORT, type Inquiry, NOT_PLACED, noRoomFor, withinMoves } from "./inquiry.js";
import { Matching } from "./matching.js";
import { type ObstacleFinder, obstacleFinder } from "./obstacles.js";
import { restraintsAmong } from "./restraints.js";
import { type HostsOf, hostsByPool, Room } from "./room.js";

/** For hosts that only count their deployments. Whether requests fit is then a matching problem. */
export class CountingInquiry implements Inquiry {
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
    this.#obstaclesTo = obstacleFinder(this.#fleet, ilp.declarations.catalogue);
  }

  alone({ request, root, isRelaxed }: Case): Alone {
    const fewest = this.#empty.fewestFor(root);
    const reason = fewest === Infinity || isRelaxed ? this.#obstaclesTo(request, fewest === Infinity) : undefined;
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

  beside(assignments: readonly Assignment[]): (one: Case) => string {
    const restraints = restraintsAmong(this.#ilp, assignments);
    const occupants = new Map<string, string[]>();
    for (const { resourcePath, request } of assignments) addTo(occupants, resourcePath, request);
    const loads = new Int32Array(this.#ilp.rowCount);
    for (const { host } of this.#ilp.hosts.values()) loads[host.id] = occupants.get(host.path)?.length ?? 0;
    const free = new Room(this.#hostsOf, (host) => this.#empty.on(host) - loads[host.id]);
    const taken = (request: RequestDeclaration, pools: ReadonlySet<Pool>): string => {
      const hosts = this.#empty.hostsIn(pools).filter(({ id }) => loads[id] > 0);
      const spell = (host: Host): string =>
        `${this.#fleet.nameOf(host)} (by ${listed(new Set(occupants.get(host.path)), String, 3)})`;
      if (hosts.length === 0) return "";
      const paths = lazy(() => new Set(hosts.map(({ path }) => path)));
      const suits = (path: string): boolean => paths().has(path);
      return listed(hosts, spell) + this.#dormant(pools) + restraints(request, suits);
    };

    return ({ request, root, isRelaxed }) => {
      const fewest = free.fewestFor(root);
      if (fewest === Infinity) {
        const { components, pools } = free.blocking(root, this.#empty);
        return `the hosts that it needs for ${listed(components)} are taken: ${taken(request, pools)}`;
      }
      const room = free.hostsIn(free.poolsWithin(root)).reduce((sum, host) => sum + free.on(host), 0);
      const fits = room >= fewest && new Matching(free).add(request.name, root, this.#effort);
      if (fits && !isRelaxed) return NOT_PLACED;
      const finding = fits === false ? "too few suitable hosts are free" : "no room was found on the free hosts";
      const others = taken(request, this.#empty.poolsWithin(root));
      return `${finding} for its ${fewest} or more deployments${isRelaxed ? " within its end-to-end clauses" : ""}${others && `; room is taken on ${others}`}`;
    };
  }

  /** Fills the hosts until a request does not fit. */
  conflictAmong(cases: readonly Case[]): string {
    const matching = new Matching(this.#empty);
    const cause = noRoomFor(cases);
    for (const { request, root } of cases) {
      if (matching.add(request.name, root, EFFORT.forEach)) continue;
      const { requests, hosts } = matching.conflict;
      if (hosts.size === 0) break;
      const names = cases.map((one) => one.request.name).filter((name) => requests.has(name));
      const competitors = names.length > 1 ? listed(names) : `the deployments of ${request.name}`;
      return `${cause}: ${competitors} compete for ${listed(hosts, this.#fleet.nameOf)}${this.#dormant(this.#empty.poolsWithin(root))}`;
    }
    return cause + withinMoves(this.#ilp.maxMoves);
  }

  #dormant(pools: ReadonlySet<Pool>): string {
    const hosts = this.#outOfService.hostsIn(pools);
    return hosts.length > 0 ? `; ${this.#fleet.withHindrances(hosts)} would suit too` : "";
  }
}
