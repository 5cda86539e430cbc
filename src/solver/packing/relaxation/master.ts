import type { Highs, Model } from "highs";
import { CALLBACK, runGuarded, STATUS } from "../../backends/highs.js";
import { scaleFor } from "../../problem/mip.js";
import type { Clock } from "../model/clock.js";
import type { Aggregate } from "./aggregate.js";
import type { Load } from "./pricer.js";

/** A load in the LP. */
export interface Column extends Load {
  readonly key: string;
  readonly cost: number;
  /** How many deployments of each pool it holds. */
  readonly counts: ReadonlyMap<number, number>;
  isClosed: boolean;
}

export interface MasterSolution {
  readonly cost: number;
  /** The loads that are in use, and in how many bins. */
  readonly used: readonly { readonly column: Column; readonly bins: number }[];
  /** Duals: by pool, and by class, where they are 0 or less. */
  readonly prices: Float64Array;
  readonly classPrices: Float64Array;
  /** The pools that it buys and sells. With any, it is no solution of the LP itself. */
  readonly bought: readonly number[];
  readonly sold: readonly number[];
}

interface Sparse {
  readonly cost: number;
  readonly entries: Iterable<readonly [row: number, value: number]>;
}

const BASIC = 1;

/**
 * The restricted master of a Dantzig–Wolfe decomposition: an LP that chooses how many bins get each known load.
 *
 *     Σ deployments in loads − Σ alternatives that draw on the pool ≥ demand      for each pool
 *     Σ its alternatives − Σ alternatives that draw on it = demand                for each need
 *     Σ its loads ≤ bins                                                          for each class
 *
 * Each pool can also be bought and sold at given prices. So there is always a solution, and its dual stays between the two.
 */
export class Master {
  readonly #aggregate: Aggregate;
  readonly #model: Model;
  readonly #scale: number;
  /** Where a way costs less than nothing, supplying more than is wanted would pay. */
  readonly #isEquation: boolean;
  /** The pools that have a row, and by pool its row. */
  readonly #pools: readonly number[];
  readonly #rowOf: Int32Array;
  readonly #firstClassRow: number;
  readonly #firstLoad: number;
  readonly #keys = new Set<string>();
  #columns: Column[] = [];

  constructor(highs: Highs, aggregate: Aggregate, artificialCost: number) {
    const { classes, needs, demand, most, costWeight } = aggregate;
    this.#aggregate = aggregate;
    this.#model = highs.createModel();
    this.#model.options.set({
      output_flag: false,
      presolve: "off",
      simplex_strategy: 0,
      simplex_dual_edge_weight_strategy: 1,
    });
    this.#scale = scaleFor(artificialCost, 1e4);
    this.#isEquation = classes.some(({ ways, offers }) => offers.some((way) => costWeight * ways.costs[way] < 0));
    const pools = [...most.keys()].filter((pool) => most[pool] > 0);
    this.#pools = pools;
    this.#rowOf = new Int32Array(most.length);
    for (const [row, pool] of pools.entries()) this.#rowOf[pool] = row;
    this.#firstClassRow = pools.length + needs.length;

    const wanted = needs.map((need) => need.demand);
    const lower = [...pools.map((pool) => demand[pool]), ...wanted, ...classes.map(() => -Infinity)];
    const upper = [
      ...pools.map((pool) => (this.#isEquation ? demand[pool] : Infinity)),
      ...wanted,
      ...classes.map(({ hosts }) => hosts.length),
    ];
    const empty = { starts: new Int32Array(lower.length + 1), indices: new Int32Array(), values: new Float64Array() };
    this.#model.addRows({
      lower: new Float64Array(lower),
      upper: new Float64Array(upper),
      matrix: { format: "csr", numRows: lower.length, numCols: 0, ...empty },
    });

    const fixed = [1, -1].flatMap((sign) =>
      pools.map((_, row): Sparse => ({ cost: artificialCost, entries: [[row, sign]] })),
    );
    for (const { index, alternatives } of needs) {
      for (const alternative of alternatives) {
        const entries = new Map([[pools.length + index, 1]]);
        const drawn = [
          ...alternative.pools.map((pool) => this.#rowOf[pool]),
          ...alternative.needs.map((need) => pools.length + need.index),
        ];
        for (const row of drawn) entries.set(row, (entries.get(row) ?? 0) - 1);
        fixed.push({ cost: alternative.cost, entries });
      }
    }
    this.#firstLoad = fixed.length;
    this.#append(fixed);
  }

  /** Adds those that are new and, at the duals of `solution`, would lower its cost. Returns how many. */
  add(loads: readonly Load[], solution?: MasterSolution): number {
    const { classes, costWeight } = this.#aggregate;
    const fresh: Column[] = [];
    for (const { binClass, ways: unsorted } of loads) {
      const { ways: type, overhead, hosts } = classes[binClass];
      const ways = unsorted.toSorted((a, b) => a - b);
      const key = `${binClass}:${ways.map((way) => type.pools[way])}`;
      if (ways.length === 0 || this.#keys.has(key)) continue;
      const counts = new Map<number, number>();
      let [cost, earned] = [overhead, solution?.classPrices[binClass] ?? 0];
      for (const way of ways) {
        counts.set(type.pools[way], (counts.get(type.pools[way]) ?? 0) + 1);
        cost += costWeight * type.costs[way];
        earned += solution?.prices[type.pools[way]] ?? Infinity;
      }
      for (const part of new Set(ways.flatMap((way) => type.usages[way].overheads)))
        cost += costWeight * hosts[0].bin.partOverheads[part].cost;
      if ((earned - cost) * this.#scale < 1e-6) continue;
      this.#keys.add(key);
      fresh.push({ binClass, ways, key, cost, counts, isClosed: false });
    }
    this.#append(
      fresh.map(({ binClass, cost, counts }) => ({
        cost,
        entries: [
          ...Array.from(counts, ([pool, count]) => [this.#rowOf[pool], count] as const),
          [this.#firstClassRow + binClass, 1],
        ],
      })),
    );
    this.#columns = this.#columns.concat(fresh);
    return fresh.length;
  }

  /** Undefined where it was stopped, or failed. */
  solve(clock: Clock): MasterSolution | undefined {
    const status = runGuarded(this.#model, {
      [CALLBACK.simplexInterrupt](event) {
        if (clock.over) event.interrupt();
      },
    });
    if (status !== STATUS.optimal) return undefined;
    const { colValue, colDual, rowDual } = this.#model.getSolution();
    const prices = new Float64Array(this.#rowOf.length);
    for (const [row, pool] of this.#pools.entries()) prices[pool] = rowDual[row] / this.#scale;
    const solution = {
      cost: this.#model.getObjectiveValue() / this.#scale,
      used: this.#columns.flatMap((column, k) =>
        colValue[this.#firstLoad + k] > 1e-6 ? { column, bins: colValue[this.#firstLoad + k] } : [],
      ),
      prices,
      bought: this.#pools.filter((_, row) => colValue[row] > 1e-6),
      sold: this.#pools.filter((_, row) => colValue[this.#pools.length + row] > 1e-6),
      classPrices: Float64Array.from(rowDual.slice(this.#firstClassRow), (dual) => dual / this.#scale),
    };
    if (this.#columns.length > 3 * rowDual.length + 300) this.#prune(colDual, 1.5 * rowDual.length + 150);
    return solution;
  }

  /** By pool: the prices at which it can be bought, and sold. */
  setBox(buying: (pool: number) => number, selling: (pool: number) => number): void {
    const costs = [...this.#pools.map(buying), ...this.#pools.map((pool) => -selling(pool))];
    if (costs.length > 0)
      this.#model.changeColsCost(
        { kind: "set", indices: [...costs.keys()] },
        costs.map((cost) => cost * this.#scale),
      );
  }

  setDemand(pool: number, demand: number): void {
    this.#model.changeRowBounds(this.#rowOf[pool], demand, this.#isEquation ? demand : Infinity);
  }

  setBins(binClass: number, bins: number): void {
    this.#model.changeRowBounds(this.#firstClassRow + binClass, -Infinity, bins);
  }

  /** Keeps these loads at 0 from now on. */
  close(test: (column: Column) => boolean): void {
    const indices: number[] = [];
    this.#columns.forEach((column, k) => {
      if (column.isClosed || !test(column)) return;
      column.isClosed = true;
      indices.push(this.#firstLoad + k);
    });
    const zeros = new Float64Array(indices.length);
    if (indices.length > 0) this.#model.changeColsBounds({ kind: "set", indices }, zeros, zeros);
  }

  reopen(): void {
    const indices = this.#columns.map((_, k) => this.#firstLoad + k);
    for (const column of this.#columns) column.isClosed = false;
    if (indices.length > 0)
      this.#model.changeColsBounds(
        { kind: "set", indices },
        indices.map(() => 0),
        indices.map(() => Infinity),
      );
  }

  dispose(): void {
    this.#model.dispose();
  }

  /** Keeps the basis, and the loads with the least reduced costs. HiGHS gives a basis only just after a solve. */
  #prune(reducedCosts: ArrayLike<number>, size: number): void {
    const { colStatus } = this.#model.getBasis();
    const rankOf = ({ isClosed }: Column, k: number): number =>
      colStatus[this.#firstLoad + k] === BASIC ? -Infinity : isClosed ? Infinity : reducedCosts[this.#firstLoad + k];
    const ranks = Float64Array.from(this.#columns, rankOf);
    const cutoff = Math.min(Number.MAX_VALUE, ranks.toSorted()[Math.floor(size)]);
    const dropped = [...ranks.keys()].filter((k) => ranks[k] > cutoff);
    if (dropped.length === 0) return;
    for (const k of dropped) this.#keys.delete(this.#columns[k].key);
    this.#model.deleteCols({ kind: "set", indices: dropped.map((k) => this.#firstLoad + k) });
    this.#columns = this.#columns.filter((_, k) => ranks[k] <= cutoff);
  }

  #append(columns: readonly Sparse[]): void {
    if (columns.length === 0) return;
    const [starts, indices, values]: number[][] = [[0], [], []];
    for (const { entries } of columns) {
      for (const [row, value] of entries) values[indices.push(row) - 1] = value;
      starts.push(indices.length);
    }
    const numRows = this.#firstClassRow + this.#aggregate.classes.length;
    const matrix = {
      starts: new Int32Array(starts),
      indices: new Int32Array(indices),
      values: new Float64Array(values),
    };
    this.#model.addCols({
      cost: Float64Array.from(columns, ({ cost }) => Math.max(-1e12, Math.min(1e12, cost * this.#scale))),
      lower: new Float64Array(columns.length),
      upper: new Float64Array(columns.length).fill(Infinity),
      matrix: { format: "csc", numRows, numCols: columns.length, ...matrix },
    });
  }
}
