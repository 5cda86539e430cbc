import { groupBy } from "../../../common/collections.js";
import { type Bin, type BinType, OVERFILL } from "../../problem/bin.js";
import type { Block } from "../../problem/block.js";

/** The bins of a problem, with everything that they may share numbered across them all. */
export interface Fleet {
  /** Those that are available. */
  readonly hosts: readonly Host[];
  /** By the number of its capacity row. */
  readonly hostAt: ReadonlyMap<number, Host>;
  /** Hosts that nothing tells apart, so that of the idle ones in a group only one need be tried. */
  readonly groups: readonly (readonly Host[])[];
  /** By dimension: its total, and the most that may be consumed of it. */
  readonly totals: Float64Array;
  readonly limits: Float64Array;
  /** By overhead: its cost, and how many hosts can bring it about. */
  readonly overheadCosts: Float64Array;
  readonly overheadSharers: Int32Array;
  /** Pools are numbered from 0, by their rows. */
  readonly poolAt: ReadonlyMap<number, number>;
}

export interface Host {
  readonly index: number;
  /** That of its block. */
  readonly name: string;
  readonly bin: Bin;
  readonly ways: Ways;
  readonly capacity: number;
  /** The fleet's numbers for the bin's own lists. */
  readonly dimensions: readonly number[];
  readonly overheads: readonly number[];
  readonly partOverheads: readonly number[];
  /** Into `Fleet.groups`. */
  group: number;
}

/** A bin type, with its pools as the fleet numbers them. */
export interface Ways extends BinType {
  /** By pool: its first way, or -1. */
  readonly firsts: Int32Array;
}

/** A little under what the language allows, so that no order of adding the amounts up can pass that. */
const MARGIN = 0.999 * OVERFILL;

export function fleetOf(blocks: readonly Block[]): Fleet {
  const available = blocks.flatMap(({ name, bin, limits }) =>
    bin && limits[0].upper > 0 ? { name, bin, ...limits[0] } : [],
  );
  const types = new Map(available.map(({ bin }) => [bin.type.id, bin.type]));
  const poolAt = new Map<number, number>();
  for (const { pools } of types.values()) for (const row of pools) if (!poolAt.has(row)) poolAt.set(row, poolAt.size);
  const waysOf = new Map([...types].map(([id, type]) => [id, renumbered(type, poolAt)]));

  const [dimensions, overheads] = [new Numbering(), new Numbering()];
  const hosts = available.map(
    ({ name, bin, upper }, index): Host => ({
      index,
      name,
      bin,
      ways: waysOf.get(bin.type.id) as Ways,
      capacity: upper,
      dimensions: bin.dimensions.map((one) => dimensions.of(one.name, one.total)),
      overheads: bin.overheads.map((one) => overheads.of(one.name, one.cost)),
      partOverheads: bin.partOverheads.map((one) => overheads.of(one.name, one.cost)),
      group: 0,
    }),
  );

  const groups = [
    ...groupBy(hosts, (host) => {
      const own = [
        dimensions.describe(host.dimensions),
        overheads.describe([...host.overheads, ...host.partOverheads]),
      ];
      return JSON.stringify([host.ways.id, host.capacity, host.bin.isCordoned, own, ...host.bin.domains]);
    }).values(),
  ];
  for (const [group, members] of groups.entries()) for (const host of members) host.group = group;

  const totals = new Float64Array(dimensions.values);
  return {
    hosts,
    hostAt: new Map(available.map(({ row }, index) => [row, hosts[index]])),
    groups,
    totals,
    limits: totals.map((total) => total + MARGIN * Math.abs(total)),
    overheadCosts: new Float64Array(overheads.values),
    overheadSharers: new Int32Array(overheads.sharers),
    poolAt,
  };
}

export const hasSharedOverheads = ({ overheadSharers }: Fleet): boolean => overheadSharers.some((count) => count > 1);

function renumbered(type: BinType, poolAt: ReadonlyMap<number, number>): Ways {
  const pools = type.pools.map((row) => poolAt.get(row) ?? -1);
  const firsts = new Int32Array(poolAt.size).fill(-1);
  for (let way = pools.length - 1; way >= 0; way--) firsts[pools[way]] = way;
  return { id: type.id, costs: type.costs, usages: type.usages, pools, firsts };
}

/** Numbers named values, and counts how often each is asked for. */
class Numbering {
  readonly values: number[] = [];
  readonly sharers: number[] = [];
  readonly #numbers = new Map<string, number>();

  of(name: string, value: number): number {
    let number = this.#numbers.get(name);
    if (number === undefined) {
      number = this.values.push(value) - 1;
      this.#numbers.set(name, number);
      this.sharers.push(0);
    }
    this.sharers[number]++;
    return number;
  }

  /** One that a single host has goes by its value, and a shared one by its number. */
  describe(numbers: readonly number[]): string {
    return numbers.map((number) => (this.sharers[number] > 1 ? `#${number}` : this.values[number])).join();
  }
}
