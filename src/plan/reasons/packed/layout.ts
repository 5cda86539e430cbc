import { addTo, remembered } from "../../../common/collections.js";
import type { Host } from "../../../evaluation/hosts/hardware.js";
import type { Pool } from "../../../evaluation/hosts/pools.js";
import { kindOf } from "../../../ilp/bins/bin-types.js";
import { contentsOf, usageOf } from "../../../ilp/bins/contents.js";
import type { Ilp } from "../../../ilp/live-ilp.js";
import type { BinType, Dimension, Usage } from "../../../solver/problem/bin.js";

/** The ways in which a pool runs on one kind of host, whether or not there is room. */
export type Ways = (pool: Pool) => readonly Usage[];

/** A host, with what can be consumed there. */
export interface Shelf {
  readonly host: Host;
  /** Into `Layout.shelves`. */
  readonly index: number;
  /** The same function for hosts of one kind. */
  readonly ways: Ways;
  /** For each of its dimensions, the index into `Layout.values`. Hosts that are inside each other share some. */
  readonly values: readonly number[];
}

/** Numbers the consumable values of some hosts. */
export class Layout {
  readonly shelves: readonly Shelf[];
  readonly values: Dimension[] = [];
  readonly #byPath = new Map<string, Shelf>();
  readonly #numbers = new Map<string, number>();
  readonly #shared = new Set<number>();

  /** A host may differ from that of the ILP. What its block has worked out is used where it does not. */
  constructor(ilp: Ilp, hosts: readonly Host[]) {
    const byKind = new Map<string, Ways>();

    function evaluatedOn({ hardware }: Host): Ways {
      const kind = kindOf(hardware);
      const ways = byKind.get(kind) ?? remembered((pool) => pool.fitsOn(hardware).map((fit) => usageOf(pool, fit)));
      byKind.set(kind, ways);
      return ways;
    }

    this.shelves = hosts.map((host, index) => {
      const entry = ilp.hosts.get(host.path);
      const { block, offering } = entry?.host === host ? entry : {};
      const { dimensions } = block?.bin ?? contentsOf(host.hardware, host.path);
      const ways = offering ? waysIn(offering.type) : evaluatedOn(host);
      const shelf = { host, index, ways, values: dimensions.map((dimension) => this.#number(dimension)) };
      this.#byPath.set(host.path, shelf);
      return shelf;
    });
  }

  shelfAt(path: string): Shelf | undefined {
    return this.#byPath.get(path);
  }

  valueAt(path: string, property: string): number | undefined {
    return this.#numbers.get(`${path}#${property}`);
  }

  /** The resource's path and the property. */
  addressOf(value: number): { readonly path: string; readonly property: string } {
    const { name } = this.values[value];
    const mark = name.lastIndexOf("#");
    return { path: name.slice(0, mark), property: name.slice(mark + 1) };
  }

  sharesValues({ values }: Shelf): boolean {
    return values.some((value) => this.#shared.has(value));
  }

  #number(dimension: Dimension): number {
    const known = this.#numbers.get(dimension.name);
    if (known !== undefined) this.#shared.add(known);
    else this.#numbers.set(dimension.name, this.values.length);
    return known ?? this.values.push(dimension) - 1;
  }
}

const NO_WAYS: readonly Usage[] = [];

const waysIn = remembered(({ pools, usages }: BinType): Ways => {
  const byRow = new Map<number, Usage[]>();
  for (const [way, usage] of usages.entries()) addTo(byRow, pools[way], usage);
  return ({ id }) => byRow.get(id) ?? NO_WAYS;
});
