import type { BlockMip, Solution } from "../problem/block-mip.js";
import { type Forest, NONE } from "./forest.js";

const NEGLIGIBLE = 1e-9;

/** Builds a problem in plain flow form, whose columns each stand for a column of a forest and maybe its host column. */
export class Derived {
  readonly #forest: Forest;
  readonly #costs: Float64Array;
  readonly #columns: number[] = [];
  readonly #sites: number[] = [];
  readonly #cost: number[] = [];
  readonly #starts = [0];
  readonly #entryRows: number[] = [];
  readonly #entryValues: number[] = [];
  readonly #rowLower: number[];
  readonly #rowUpper: number[];

  /** It begins with the forest's rows, the roots that have no budget, and the host columns of their pools. */
  constructor(forest: Forest, costs: Float64Array) {
    this.#forest = forest;
    this.#costs = costs;
    this.#rowLower = [...forest.problem.rowLower];
    this.#rowUpper = [...forest.problem.rowUpper];
    const { starts, entryRows, upper } = forest.problem;
    const plain = new Map(forest.roots.filter(({ hasBudget }) => !hasBudget).map((root) => [root.first, root.end]));
    const columns = [...plain].flatMap(([first, end]) => Array.from({ length: end - first }, (_, k) => first + k));
    const pools = new Set(columns.map((column) => forest.pools[column]));
    for (const column of [...[...pools].flatMap((pool) => forest.suppliers[pool] ?? []), ...columns]) {
      if (upper[column] > 0) this.add(entryRows[starts[column]], forest.needs[column], column, NONE);
    }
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
  add(row: number, needs: readonly number[], column: number, site: number, surcharge = 0): void {
    const pool = this.#forest.pools[column];
    this.#columns.push(column);
    this.#sites.push(site);
    this.#starts.push(0);
    this.#cost.push(this.#costs[column] + (site === NONE ? 0 : this.#costs[site]) + surcharge);
    this.#enter(row, 1);
    if (pool !== NONE && site === NONE) this.#enter(pool, -1);
    for (const needed of needs) this.#enter(needed, -1);
    this.#takeRoom(column);
    if (site !== NONE) this.#takeRoom(site);
  }

  /** The last column takes that much more room in a limit. */
  take(row: number, amount: number): void {
    if (amount <= NEGLIGIBLE) return;
    const known = this.#entryRows.indexOf(row, this.#starts[this.size - 1]);
    if (known < 0) this.#enter(row, amount);
    else this.#entryValues[known] += amount;
  }

  build(): BlockMip {
    return {
      spans: { names: [], firsts: new Int32Array(1), indexOf: new Map(), rowCount: 0 },
      cost: new Float64Array(this.#cost),
      upper: new Float64Array(this.#columns.map((column) => this.#forest.problem.upper[column])),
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
  #originsOf(column: number): number[] {
    return this.#sites[column] === NONE ? [this.#columns[column]] : [this.#columns[column], this.#sites[column]];
  }

  /** As a solution of the forest. Columns that come with their host go first, so that they keep it. */
  expand(solution: Solution): Solution {
    return solution
      .map((column) => this.#originsOf(column))
      .sort((a, b) => b.length - a.length)
      .flat();
  }

  #takeRoom(column: number): void {
    const { starts, entryRows, entryValues } = this.#forest.problem;
    for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++)
      this.take(entryRows[entry], entryValues[entry]);
  }

  #enter(row: number, value: number): void {
    this.#entryRows.push(row);
    this.#starts[this.size] = this.#entryValues.push(value);
  }
}
