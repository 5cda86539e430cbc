import { remembered } from "../../common/collections.js";
import type { Choice, Demand } from "../../evaluation/choices.js";
import type { Host } from "../../evaluation/hosts/hardware.js";
import type { Pool } from "../../evaluation/hosts/pools.js";
import type { Ilp } from "../../ilp/live-ilp.js";
import { offersIn } from "../offers.js";

/** The hosts that a pool can run on, available or not. */
export type HostsOf = (pool: Pool) => readonly Host[];

export function hostsByPool(ilp: Ilp): HostsOf {
  return remembered((pool) => {
    const { hosts, to } = offersIn(ilp);
    return Array.from(to(pool).indexes, (index) => hosts[index]);
  });
}

/** Choices, by the components that they implement and the pools that they run in. */
export interface Selection {
  readonly components: Set<string>;
  readonly pools: Set<Pool>;
}

/** Some room on each host, and which choices it allows when each is taken alone. */
export class Room {
  readonly on: (host: Host) => number;
  /** Those with room. */
  readonly hostsOf: HostsOf;
  readonly #unions = new Map<string, readonly Host[]>();

  constructor(hostsOf: HostsOf, on: (host: Host) => number) {
    this.on = on;
    this.hostsOf = remembered((pool) => hostsOf(pool).filter((host) => on(host) > 0));
  }

  /** The choices that have a host, as have some for each of their demands; the smallest trees first. */
  readonly optionsFor: (demand: Demand) => readonly Choice[] = remembered(({ accepted }) =>
    accepted
      .map((choice) => ({ choice, size: this.#sizeOf(choice) }))
      .filter(({ size }) => size < Infinity)
      .sort((a, b) => a.size - b.size)
      .map(({ choice }) => choice),
  );

  /** The fewest deployments that meet the demand; Infinity where none do. */
  readonly fewestFor: (demand: Demand) => number = remembered(({ accepted }) =>
    accepted.reduce((fewest, choice) => Math.min(fewest, this.#sizeOf(choice)), Infinity),
  );

  /** Those with room for any of the pools. Requests mostly ask about the same pools, so it is remembered. */
  hostsIn(pools: ReadonlySet<Pool>): readonly Host[] {
    const key = Int32Array.from(pools, ({ id }) => id)
      .sort()
      .join();
    let union = this.#unions.get(key);
    if (!union) {
      const hosts = new Set<Host>();
      for (const pool of pools) for (const host of this.hostsOf(pool)) hosts.add(host);
      union = [...hosts];
      this.#unions.set(key, union);
    }
    return union;
  }

  /** Those of all the options for a demand, at any depth. */
  poolsWithin(root: Demand): Set<Pool> {
    const pools = new Set<Pool>();
    const demands = new Set([root]);
    for (const { accepted } of demands) {
      for (const choice of accepted) {
        if (this.#sizeOf(choice) === Infinity) continue;
        pools.add(choice.pool);
        for (const below of choice.demands) demands.add(below);
      }
    }
    return pools;
  }

  /** For a demand that has options in `ample` and none here: choices without room, of which every way needs one. */
  blocking(root: Demand, ample: Room): Selection {
    const selection: Selection = { components: new Set(), pools: new Set() };
    const demands = new Set([root]);
    for (const demand of demands) {
      for (const { pool, demands: below } of ample.optionsFor(demand)) {
        const blocked = this.hostsOf(pool).length > 0 && below.find((one) => this.fewestFor(one) === Infinity);
        if (blocked) demands.add(blocked);
        else {
          selection.components.add(demand.slot.component.name);
          selection.pools.add(pool);
        }
      }
    }
    return selection;
  }

  #sizeOf({ pool, demands }: Choice): number {
    if (this.hostsOf(pool).length === 0) return Infinity;
    return demands.reduce((size, demand) => size + this.fewestFor(demand), 1);
  }
}
