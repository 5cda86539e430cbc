import type { BlockMip, Solution } from "../problem/block-mip.js";
import { type Forest, NONE } from "./forest.js";

/** Builds a problem in plain flow form, whose columns each stand for a column of a forest and maybe its host column. */
export class Derived {
  readonly #forest: Forest;
  readonly #costs: Float64Array;
  readonly #columns: number[] = [];
  readonly #sites: number[] = [];
  readonly #starts = [0];
  readonly #entryRows: number[] = [];
  readonly #entryValues: number[] = [];
  readonly #rowLower: number[];
  readonly #rowUpper: number[];

  /** It begins with the forest's rows, and the host columns of the pools that `keepsPool` of some column. */
  constructor(forest: Forest, costs: Float64Array, keepsPool: (column: number) => boolean) {
    this.#forest = forest;
    this.#costs = costs;
    this.#rowLower = [...forest.problem.rowLower];
    this.#rowUpper = [...forest.problem.rowUpper];
    const pools = new Set(forest.pools.filter((pool, column) => pool !== NONE && keepsPool(column)));
    for (const pool of pools) for (const site of forest.suppliers[pool]) this.add(pool, [], site, NONE);
  }

  get size(): number {
    return this.#columns.length;
  }

  /** Without a limit, it is a balance. */
  addRow(limit?: number): number {
    this.#rowLower.push(limit === undefined ? 0 : -Infinity);
    return this.#rowUpper.push(limit ?? 0) - 1;
  }

  /** Adds a column that supplies `row`, draws on `needs`, and takes the room that its origins take. */
  add(row: number, needs: readonly number[], column: number, site: number): void {
    const pool = this.#forest.pools[column];
    this.#columns.push(column);
    this.#sites.push(site);
    this.#starts.push(0);
    this.enter(row, 1);
    if (pool !== NONE && site === NONE) this.enter(pool, -1);
    for (const needed of needs) this.enter(needed, -1);
    this.#takeRoom(column);
    if (site !== NONE) this.#takeRoom(site);
  }

  /** One more entry of the last column. */
  enter(row: number, value: number): void {
    this.#entryRows.push(row);
    this.#starts[this.size] = this.#entryValues.push(value);
  }

  build(): BlockMip {
    const [cost, upper] = [new Float64Array(this.size), new Float64Array(this.size)];
    this.#columns.forEach((column, k) => {
      cost[k] = this.#costs[column] + (this.#sites[k] === NONE ? 0 : this.#costs[this.#sites[k]]);
      upper[k] = this.#forest.problem.upper[column];
    });
    return {
      spans: { names: [], firsts: new Int32Array(1), indexOf: new Map() },
      cost,
      upper,
      rowLower: new Float64Array(this.#rowLower),
      rowUpper: new Float64Array(this.#rowUpper),
      starts: new Int32Array(this.#starts),
      entryRows: new Int32Array(this.#entryRows),
      entryValues: new Float64Array(this.#entryValues),
      penalties: [],
      ties: [],
    };
  }

  /** The columns of the forest that one of its own stands for. */
  originsOf(column: number): number[] {
    return this.#sites[column] === NONE ? [this.#columns[column]] : [this.#columns[column], this.#sites[column]];
  }

  /** As a solution of the forest. Columns that come with their host go first, so that they keep it. */
  expand(solution: Solution): Solution {
    return solution
      .map((column) => this.originsOf(column))
      .sort((a, b) => b.length - a.length)
      .flat();
  }

  #takeRoom(column: number): void {
    const { starts, entryRows, entryValues } = this.#forest.problem;
    for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) {
      if (entryValues[entry] <= 0) continue;
      const known = this.#entryRows.indexOf(entryRows[entry], this.#starts[this.size - 1]);
      if (known < 0) this.enter(entryRows[entry], entryValues[entry]);
      else this.#entryValues[known] += entryValues[entry];
    }
  }
}
