import { addTo, groupBy } from "../../../common/collections.js";
import type { Host } from "../model/fleet.js";
import type { Option } from "../model/instance.js";
import { type Bond, type Node, type Packing, respects } from "../model/packing.js";
import type { BinClass } from "../relaxation/aggregate.js";
import type { Load } from "../relaxation/pricer.js";
import { fitsItsHost, type Placer, type Spot } from "./insertion.js";

/** Room for some deployments of one pool on one host. */
interface Reservation {
  readonly host: Host;
  readonly ways: number[];
}

/** Gives each load a host of its class, and deals the places in the loads out to deployments. */
export class Reservations implements Placer {
  readonly isSticky = true;
  /** Whether a deployment gets a place only where it runs now. */
  isForStays = false;
  readonly #packing: Packing;
  readonly #prices: Float64Array;
  /** By pool. */
  readonly #open = new Map<number, Map<Host, Reservation>>();

  /** `homes` has the pools that run on each host now. A load goes to the host that has most of it already. */
  constructor(
    packing: Packing,
    classes: readonly BinClass[],
    loads: readonly Load[],
    prices: Float64Array,
    homes: ReadonlyMap<Host, readonly number[]>,
  ) {
    this.#packing = packing;
    this.#prices = prices;
    for (const [index, some] of groupBy(loads, ({ binClass }) => binClass)) {
      for (const [{ ways }, host] of matched(some, classes[index], homes)) {
        for (const way of ways) this.#reservation(host.ways.pools[way], host).ways.push(way);
      }
    }
  }

  estimate(pool: number): number {
    return this.#open.get(pool)?.size ? this.#prices[pool] : Infinity;
  }

  find(option: Option, bonds: readonly Bond[]): Spot | undefined {
    const { host, pooled } = option;
    const open = pooled && this.#open.get(pooled.pool);
    if (host)
      return (open?.has(host) || !pooled || host.bin.isCordoned) && fitsItsHost(this.#packing, option, bonds)
        ? { host, way: -1, price: 0 }
        : undefined;
    let best: Reservation | undefined;
    for (const reservation of this.isForStays ? [] : (open?.values() ?? [])) {
      const { host: candidate, ways } = reservation;
      const fits =
        this.#packing.hasPlace(candidate) &&
        this.#packing.hasRoom(candidate, candidate.ways.usages[ways[ways.length - 1]]);
      if (!fits || !respects(bonds, candidate)) continue;
      // Members that have to be apart take from the largest reservations, lest only one host be left for the last.
      if (!best || ways.length > best.ways.length) best = reservation;
      if (bonds.length === 0) break;
    }
    return best && { host: best.host, way: best.ways[best.ways.length - 1], price: this.#prices[option.pool] };
  }

  book({ option, host, way }: Node, sign: 1 | -1): void {
    const pool = option.pooled?.pool;
    if (!host || pool === undefined || host.bin.isCordoned) return;
    const { ways } = this.#reservation(pool, host);
    if (sign < 0) ways.push(way < 0 ? host.ways.firsts[pool] : way);
    else {
      const isSame = (other: number): boolean =>
        host.ways.usages[other].dimensions.every((one) => option.usage?.dimensions.includes(one));
      ways.splice(way < 0 ? ways.findIndex(isSame) : -1, 1);
    }
    if (ways.length === 0) this.#open.get(pool)?.delete(host);
  }

  #reservation(pool: number, host: Host): Reservation {
    const byHost = this.#open.get(pool) ?? new Map<Host, Reservation>();
    const reservation = byHost.get(host) ?? { host, ways: [] };
    this.#open.set(pool, byHost.set(host, reservation));
    return reservation;
  }
}

/** Greedily, the pairs that have the most deployments in common first. The rest fill the hosts in order, and so rack by rack. */
function matched(
  loads: readonly Load[],
  { hosts, ways }: BinClass,
  homes: ReadonlyMap<Host, readonly number[]>,
): (readonly [Load, Host])[] {
  const hostsOf = new Map<number, Host[]>();
  for (const host of hosts) for (const pool of new Set(homes.get(host))) addTo(hostsOf, pool, host);
  const pairs = loads.flatMap((load, k) => {
    const pools = load.ways.map((way) => ways.pools[way]);
    const near = new Set(pools.flatMap((pool) => windowOf(hostsOf.get(pool) ?? [], k)));
    return Array.from(near, (host) => {
      const left = [...(homes.get(host) ?? [])];
      return {
        k,
        host,
        common: pools.filter((pool) => left.includes(pool) && left.splice(left.indexOf(pool), 1)).length,
      };
    });
  });
  const [hostOf, taken] = [new Map<number, Host>(), new Set<Host>()];
  for (const { k, host } of pairs.sort((a, b) => b.common - a.common)) {
    if (hostOf.has(k) || taken.has(host)) continue;
    hostOf.set(k, host);
    taken.add(host);
  }
  const rest = hosts
    .filter((host) => !taken.has(host))
    .sort((a, b) => Number(homes.has(a)) - Number(homes.has(b)) || b.index - a.index);
  return loads.map((load, k) => [load, hostOf.get(k) ?? (rest.pop() as Host)]);
}

/** Some of them, and others for another load, so that a common pool does not pair every load with every host. */
function windowOf(hosts: readonly Host[], k: number): readonly Host[] {
  return hosts.length <= 20 ? hosts : Array.from({ length: 20 }, (_, offset) => hosts[(k + offset) % hosts.length]);
}

/** For each host, the pools of the deployments among these that could stay on it. */
export function homesOf(nodes: Iterable<Node>): Map<Host, number[]> {
  const homes = new Map<Host, number[]>();
  for (const { option } of nodes) {
    const home = option.pooled?.sited.find(({ isStay }) => isStay)?.host;
    if (home && option.pooled) addTo(homes, home, option.pooled.pool);
  }
  return homes;
}
