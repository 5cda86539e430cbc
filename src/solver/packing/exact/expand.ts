import { addTo } from "../../../common/collections.js";
import { type Bin, fitsAlone, type Location, type Overhead, type Usage } from "../../problem/bin.js";
import type { Block } from "../../problem/block.js";
import { type BlockMip, columnsByBlock, layOut, type Solution } from "../../problem/block-mip.js";
import type { Placement } from "../model/answer.js";
import { Extension, type Term } from "./extension.js";
import { addKnapsack, type Knapsack } from "./knapsack-rows.js";
import { addPlacings, type Whereabouts } from "./placing-rows.js";

/** A problem with bins as an ordinary ILP: the *compact* formulation. */
export interface Expansion {
  readonly problem: BlockMip;
  /** For the columns after those of the blocks, and for the new rows. */
  readonly columnNames: readonly string[];
  readonly rowNames: ReadonlyMap<number, string>;
  readonly read: (solution: Solution) => Placement;
}

export interface ExpandOptions {
  /** Whether totals are held to the last digit; see `addKnapsack`. */
  readonly isExact: boolean;
  readonly isBottleneck: boolean;
  /** For the names of columns and rows. */
  readonly spell?: { readonly pool: (row: number) => string; readonly bin: (block: Block) => string };
}

/** A column that puts deployments in a bin. */
interface Entrant {
  readonly column: number;
  readonly usage: Usage;
  readonly most: number;
}

/** A column z: how many deployments of a pool run in a bin in one way. */
interface Supply extends Entrant {
  readonly pool: number;
  readonly bin: Block;
  readonly way: number;
}

export function expand(blocks: readonly Block[], rowCount: number, options: ExpandOptions): Expansion {
  const { isBottleneck, spell = { pool: String, bin: ({ name }) => name } } = options;
  const laidOut = layOut(blocks, rowCount);
  const bottlenecks = laidOut.bottlenecks ?? (isBottleneck ? laidOut.cost.map(() => -Infinity) : undefined);
  const base = { ...laidOut, bottlenecks, upper: laidOut.upper.slice() };
  const extension = new Extension(base);
  const bins = new Map(blocks.flatMap((block) => (block.bin ? [[block.limits[0].row, block] as const] : [])));
  const requests = blocks.filter(({ binColumns }) => binColumns);
  const firstOf = ({ name }: Block): number => base.spans.firsts[base.spans.indexOf.get(name) ?? 0];
  const drawing = new Int32Array(rowCount);
  for (const [entry, value] of base.entryValues.entries()) if (value < 0) drawing[base.entryRows[entry]]++;

  const entrants = new Map<Block, Entrant[]>();
  const supplies = new Map<number, Supply[]>();
  for (const [row, block] of bins) {
    const [bin, capacity] = [block.bin as Bin, block.limits[0].upper];
    const { pools, costs, usages } = bin.type;
    for (let index = 0, way = 0; index < pools.length && capacity > 0 && !bin.isCordoned; index++) {
      const [pool, usage] = [pools[index], usages[index]];
      way = pool === pools[index - 1] ? way + 1 : 0;
      const wanted = requests.length > 0 ? drawing[pool] : capacity;
      if (wanted === 0 || !fitsAlone(usage, bin)) continue;
      // z supplies its pool's row, Σ z[pool, ·] − Σ y[choices of the pool] = 0, and takes room on the host.
      const most = Math.min(capacity, wanted, mostCopies(usage, bin));
      const column = extension.addColumn(`${spell.pool(pool)}#${spell.bin(block)}`, costs[index], most, costs[index]);
      extension.enter(pool, column, 1);
      extension.enter(row, column, 1);
      addTo(entrants, block, { column, usage, most });
      addTo(supplies, pool, { column, usage, most, pool, bin: block, way });
    }
  }

  const siteOf = (block: Block, column: number): Block | undefined =>
    bins.get(
      block.entryRows.subarray(block.starts[column], block.starts[column + 1]).find((row) => bins.has(row)) ?? -1,
    );
  for (const block of requests) {
    for (const [column, { usage }] of block.binColumns?.sites ?? []) {
      const host = siteOf(block, column);
      if (host?.bin && fitsAlone(usage, host.bin))
        addTo(entrants, host, { column: firstOf(block) + column, usage, most: 1 });
      else base.upper[firstOf(block) + column] = 0;
    }
  }
  addBinRows(extension, entrants, options.isExact, spell.bin);

  /** The pool of a column that draws on one is its second entry. */
  const poolOf = (block: Block, column: number): number =>
    block.starts[column] + 1 < block.starts[column + 1] ? block.entryRows[block.starts[column] + 1] : -1;
  const locators = new Locators(extension, supplies, spell.bin);
  for (const block of requests) {
    addPlacings(extension, block, firstOf(block), (column) => {
      const [bin, own] = [siteOf(block, column), firstOf(block) + column];
      return bin ? [{ column: own, bin }] : locators.of(own, poolOf(block, column), block.name);
    });
  }
  locators.finish();

  function read(solution: Solution): Placement {
    const best = columnsByBlock(base.spans, solution);
    const unclaimed = new Map<number, number>();
    for (const column of solution) unclaimed.set(column, (unclaimed.get(column) ?? 0) + 1);
    const locations = new Map(requests.map(({ name }) => [name, new Map<number, Location>()]));
    const drawers = requests.flatMap((block) =>
      (best.get(block.name) ?? []).map((column) => ({
        block,
        column,
        bin: locators.binOf(firstOf(block) + column, unclaimed),
      })),
    );
    // Those that have to be in a certain bin choose first.
    for (const { block, column, bin } of drawers.sort((a, b) => Number(!a.bin) - Number(!b.bin))) {
      const supply = supplies
        .get(poolOf(block, column))
        ?.find((one) => unclaimed.get(one.column) && one.bin === (bin ?? one.bin));
      if (!supply) continue;
      unclaimed.set(supply.column, (unclaimed.get(supply.column) ?? 0) - 1);
      locations.get(block.name)?.set(column, { bin: supply.bin.name, way: supply.way });
    }
    return { best, locations };
  }

  return { problem: extension.finish(), columnNames: extension.columnNames, rowNames: extension.rowNames, read };
}

function mostCopies({ dimensions, amounts }: Usage, bin: Bin): number {
  const copies = dimensions.map((dimension, k) =>
    amounts[k] > 0 ? bin.dimensions[dimension].total / amounts[k] : Infinity,
  );
  return Math.floor(Math.min(...copies) * (1 + 1e-9));
}

/** The rows of the dimensions, and a binary u for each overhead with its rows. */
function addBinRows(
  extension: Extension,
  entrants: ReadonlyMap<Block, readonly Entrant[]>,
  isExact: boolean,
  nameOf: (bin: Block) => string,
): void {
  const switches = new Map<string, number>();
  function switchOf({ name, cost }: Overhead): number {
    if (!switches.has(name)) switches.set(name, extension.addColumn(`${name}#in_use`, cost, 1));
    return switches.get(name) as number;
  }

  const knapsacks = new Map<string, Knapsack>();
  for (const [block, all] of entrants) {
    const bin = block.bin as Bin;
    const mostOf = (some: readonly Entrant[]): number =>
      Math.min(
        block.limits[0].upper,
        some.reduce((sum, { most }) => sum + most, 0),
      );
    // Σ deployments that bring the overhead about − most · u ≤ 0
    const charge = (overhead: Overhead, some: readonly Entrant[]): void => {
      if (some.length === 0) return;
      const terms = some.map(({ column }): Term => [column, 1]);
      extension.addRow(
        `${nameOf(block)}#uses_${overhead.name}`,
        [...terms, [switchOf(overhead), -mostOf(some)]],
        "<=",
        0,
      );
    };
    const innermost = bin.overheads.at(-1);
    if (innermost) charge(innermost, all);
    for (const [k, overhead] of bin.partOverheads.entries()) {
      charge(
        overhead,
        all.filter(({ usage }) => usage.overheads.includes(k)),
      );
    }
    // u[inner] − u[outer] ≤ 0
    for (const [k, inner] of bin.overheads.slice(1).entries()) {
      const outer = bin.overheads[k];
      extension.addRow(
        `${inner.name}#uses_${outer.name}`,
        [
          [switchOf(inner), 1],
          [switchOf(outer), -1],
        ],
        "<=",
        0,
      );
    }

    const own = bin.dimensions.map(({ name, total }) => {
      const shared = knapsacks.get(name);
      const knapsack = shared ?? { name, total, terms: [], most: 0 };
      knapsacks.set(name, knapsack);
      return Object.assign(knapsack, {
        most: knapsack.most + mostOf(all),
        inUse: innermost && !shared ? switchOf(innermost) : undefined,
      });
    });
    for (const { column, usage } of all) {
      for (const [k, amount] of usage.amounts.entries())
        if (amount > 0) own[usage.dimensions[k]].terms.push([column, amount]);
    }
  }
  for (const knapsack of knapsacks.values()) addKnapsack(extension, knapsack, isExact);
}

/**
 * Says which bin a column that draws on a pool is in, where a `placing` line has to know. It has a binary x for each:
 *
 *     Σ x[y, ·] − y = 0                          for each such column y
 *     Σ x[·, bin] − Σ z[pool, bin, ·] ≤ 0        for each pool and bin
 */
class Locators {
  readonly #extension: Extension;
  readonly #supplies: ReadonlyMap<number, readonly Supply[]>;
  readonly #nameOf: (bin: Block) => string;
  readonly #byColumn = new Map<number, readonly Whereabouts[]>();
  readonly #links = new Map<number, Map<Block, Term[]>>();

  constructor(extension: Extension, supplies: ReadonlyMap<number, readonly Supply[]>, nameOf: (bin: Block) => string) {
    this.#extension = extension;
    this.#supplies = supplies;
    this.#nameOf = nameOf;
  }

  of(y: number, pool: number, request: string): readonly Whereabouts[] {
    const known = this.#byColumn.get(y);
    if (known) return known;
    const whereabouts = [...this.#linksOf(pool)].map(([bin, terms]) => {
      const column = this.#extension.addColumn(`${request}#on_${this.#nameOf(bin)}`, 0, 1);
      terms.push([column, 1]);
      return { column, bin };
    });
    this.#extension.addRow(
      `${request}#is_somewhere`,
      [...whereabouts.map(({ column }): Term => [column, 1]), [y, -1]],
      "=",
      0,
    );
    this.#byColumn.set(y, whereabouts);
    return whereabouts;
  }

  finish(): void {
    for (const [bin, terms] of [...this.#links.values()].flatMap((links) => [...links])) {
      this.#extension.addRow(`${this.#nameOf(bin)}#supplies`, terms, "<=", 0);
    }
  }

  binOf(y: number, values: ReadonlyMap<number, number>): Block | undefined {
    return this.#byColumn.get(y)?.find(({ column }) => values.has(column))?.bin;
  }

  #linksOf(pool: number): Map<Block, Term[]> {
    let links = this.#links.get(pool);
    if (!links) {
      links = new Map();
      for (const { bin, column } of this.#supplies.get(pool) ?? []) addTo(links, bin, [column, -1]);
      this.#links.set(pool, links);
    }
    return links;
  }
}
