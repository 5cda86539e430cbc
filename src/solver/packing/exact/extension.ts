import type { BlockMip } from "../../problem/block-mip.js";

export type Term = readonly [column: number, value: number];

/** Columns and rows that are added to a problem, with their names. */
export class Extension {
  readonly columnNames: string[] = [];
  readonly rowNames = new Map<number, string>();
  readonly #base: BlockMip;
  readonly #columns: { readonly cost: number; readonly upper: number; readonly bottleneck: number }[] = [];
  readonly #limits: number[] = [];
  readonly #equations = new Set<number>();
  readonly #entries = { rows: [] as number[], columns: [] as number[], values: [] as number[] };

  constructor(base: BlockMip) {
    this.#base = base;
  }

  addColumn(name: string, cost: number, upper: number, bottleneck = -Infinity): number {
    this.columnNames.push(name);
    return this.#base.cost.length + this.#columns.push({ cost, upper, bottleneck }) - 1;
  }

  /** Terms for the same column are added up. */
  addRow(name: string, terms: readonly Term[], comparator: "<=" | "=", limit: number): void {
    const row = this.#base.rowLower.length + this.#limits.push(limit) - 1;
    this.rowNames.set(row, name);
    if (comparator === "=") this.#equations.add(row);
    const sums = new Map<number, number>();
    for (const [column, value] of terms) sums.set(column, (sums.get(column) ?? 0) + value);
    for (const [column, value] of sums) if (value !== 0) this.enter(row, column, value);
  }

  enter(row: number, column: number, value: number): void {
    this.#entries.rows.push(row);
    this.#entries.columns.push(column);
    this.#entries.values.push(value);
  }

  finish(): BlockMip {
    const base = this.#base;
    const { rows, columns, values } = this.#entries;
    const starts = new Int32Array(base.starts.length + this.#columns.length);
    for (let column = 0; column < base.cost.length; column++)
      starts[column + 1] = base.starts[column + 1] - base.starts[column];
    for (const column of columns) starts[column + 1]++;
    for (let column = 1; column < starts.length; column++) starts[column] += starts[column - 1];

    const size = starts[starts.length - 1];
    const [entryRows, entryValues, next] = [new Int32Array(size), new Float64Array(size), starts.slice()];
    const put = (row: number, column: number, value: number): void => {
      entryRows[next[column]] = row;
      entryValues[next[column]++] = value;
    };
    for (let column = 0; column < base.cost.length; column++) {
      for (let entry = base.starts[column]; entry < base.starts[column + 1]; entry++) {
        put(base.entryRows[entry], column, base.entryValues[entry]);
      }
    }
    for (const [k, row] of rows.entries()) put(row, columns[k], values[k]);

    const joined = (head: Float64Array, tail: readonly number[]): Float64Array => new Float64Array([...head, ...tail]);
    const ofColumns = (key: "cost" | "upper" | "bottleneck"): number[] => this.#columns.map((column) => column[key]);
    const lowers = this.#limits.map((limit, k) => (this.#equations.has(base.rowLower.length + k) ? limit : -Infinity));
    return {
      ...base,
      cost: joined(base.cost, ofColumns("cost")),
      upper: joined(base.upper, ofColumns("upper")),
      bottlenecks: base.bottlenecks && joined(base.bottlenecks, ofColumns("bottleneck")),
      rowLower: joined(base.rowLower, lowers),
      rowUpper: joined(base.rowUpper, this.#limits),
      starts,
      entryRows,
      entryValues,
    };
  }
}
