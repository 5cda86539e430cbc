import type { Mip } from "../problem/mip.js";
import { isLimit } from "./lagrangian.js";

/** A row is substituted only if that adds no more than this many entries to the matrix. */
const MOST_FILL = 8;

/**
 * Some columns of a problem in flow form, presolved: a balance with only one supplier is substituted out, by merging
 * that column into its consumers. Among the columns with small reduced costs, that is true of most balances.
 */
export class Contraction {
  /** In flow form too. Its `upper` are all infinite, since the rows imply them. */
  readonly mip: Mip;
  /** The original of each of its columns and rows. */
  readonly columns: Int32Array;
  readonly rows: number[] = [];
  readonly #whole: Mip;
  /** The columns that were merged into others, in rising order. */
  readonly #merged: Int32Array;

  /** `columns` rise, and include a supplier for all that they consume. */
  constructor(whole: Mip, columns: ArrayLike<number>) {
    this.#whole = whole;
    const [kept, merged] = [new ColumnList(columns.length), new ColumnList(columns.length)];
    this.mip = this.#contract(columns, kept, merged);
    this.columns = kept.originals.subarray(0, kept.size);
    this.#merged = merged.originals.subarray(0, merged.size);
  }

  /** The value of every original column that is not 0, from those of the contracted ones. */
  expand(values: ArrayLike<number>): { readonly columns: number[]; readonly values: number[] } {
    const { starts, entryRows, entryValues, rowLower } = this.#whole;
    const consumed = new Float64Array(rowLower.length);
    const result = { columns: [] as number[], values: [] as number[] };
    function use(column: number, value: number): void {
      result.columns.push(column);
      result.values.push(value);
      for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) {
        consumed[entryRows[entry]] -= value * entryValues[entry];
      }
    }
    for (let k = 0; k < this.columns.length; k++) if (values[k] > 0) use(this.columns[k], values[k]);
    for (let k = this.#merged.length - 1; k >= 0; k--) {
      const value = consumed[entryRows[starts[this.#merged[k]]]];
      if (value > 0) use(this.#merged[k], value);
    }
    return result;
  }

  /** Duals for the original rows; 0 for those that none of the columns has. */
  expandDuals(duals: Float64Array): Float64Array {
    const { cost, starts, entryRows, entryValues, rowLower } = this.#whole;
    const expanded = new Float64Array(rowLower.length);
    for (let k = 0; k < duals.length; k++) expanded[this.rows[k]] = duals[k];
    for (const column of this.#merged) {
      let price = cost[column];
      for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) {
        price -= entryValues[entry] * expanded[entryRows[entry]];
      }
      expanded[entryRows[starts[column]]] = price;
    }
    return expanded;
  }

  #contract(columns: ArrayLike<number>, kept: ColumnList, merged: ColumnList): Mip {
    const whole = this.#whole;
    const { starts, entryRows, entryValues, rowLower } = whole;
    const { suppliers, consumers } = degreesOf(whole, columns);
    /** By original row: its place among `rows`, or the complement of its supplier's place in `merged`. */
    const places = new Int32Array(rowLower.length).fill(UNSEEN);
    const column = new Accumulator(rowLower.length);

    for (let k = 0; k < columns.length; k++) {
      const original = columns[k];
      let cost = whole.cost[original];
      for (let entry = starts[original] + 1, end = starts[original + 1]; entry < end; entry++) {
        const place = this.#placeOf(entryRows[entry], places);
        if (place >= 0) column.add(place, entryValues[entry]);
        else {
          cost -= entryValues[entry] * merged.cost[~place];
          column.addColumn(merged, ~place, -entryValues[entry]);
        }
      }
      const supplied = entryRows[starts[original]];
      const fill = (column.size - 1) * (consumers[supplied] - 1) - 2;
      const isMerged = suppliers[supplied] === 1 && rowLower[supplied] === 0 && fill <= MOST_FILL;
      if (isMerged) places[supplied] = ~merged.size;
      const list = isMerged ? merged : kept;
      list.cost[list.size] = cost;
      list.originals[list.size] = original;
      column.moveTo(list, isMerged ? -1 : this.#placeOf(supplied, places));
    }
    const rowUpper = new Float64Array(this.rows.map((row) => whole.rowUpper[row]));
    const entries = kept.starts[kept.size];
    return {
      cost: kept.cost.subarray(0, kept.size),
      upper: new Float64Array(kept.size).fill(Infinity),
      rowLower: rowUpper.map((upper, k) => (isLimit(whole, this.rows[k]) ? -Infinity : upper)),
      rowUpper,
      starts: kept.starts.subarray(0, kept.size + 1),
      entryRows: kept.rows.subarray(0, entries),
      entryValues: kept.values.subarray(0, entries),
    };
  }

  #placeOf(row: number, places: Int32Array): number {
    if (places[row] === UNSEEN) places[row] = this.rows.push(row) - 1;
    return places[row];
  }
}

const UNSEEN = 2 ** 31 - 1;

function degreesOf(
  { starts, entryRows, rowLower }: Mip,
  columns: ArrayLike<number>,
): Record<"suppliers" | "consumers", Int32Array> {
  const [suppliers, consumers] = [new Int32Array(rowLower.length), new Int32Array(rowLower.length)];
  for (let k = 0; k < columns.length; k++) {
    const column = columns[k];
    suppliers[entryRows[starts[column]]]++;
    for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) consumers[entryRows[entry]]++;
  }
  return { suppliers, consumers };
}

class ColumnList {
  size = 0;
  readonly cost: Float64Array;
  readonly originals: Int32Array;
  readonly starts: Int32Array;
  rows: Int32Array;
  values: Float64Array;

  constructor(mostColumns: number) {
    this.cost = new Float64Array(mostColumns);
    this.originals = new Int32Array(mostColumns);
    this.starts = new Int32Array(mostColumns + 1);
    this.rows = new Int32Array(3 * mostColumns);
    this.values = new Float64Array(3 * mostColumns);
  }

  reserve(entries: number): void {
    if (entries <= this.rows.length) return;
    const [rows, values] = [new Int32Array(2 * entries), new Float64Array(2 * entries)];
    rows.set(this.rows);
    values.set(this.values);
    [this.rows, this.values] = [rows, values];
  }
}

/** The entries of one column, summed by row. Those in one row have the same sign, so none cancel. */
class Accumulator {
  size = 0;
  readonly #rows: Int32Array;
  readonly #sums: Float64Array;

  constructor(rowCount: number) {
    this.#rows = new Int32Array(rowCount);
    this.#sums = new Float64Array(rowCount);
  }

  add(row: number, value: number): void {
    if (this.#sums[row] === 0) this.#rows[this.size++] = row;
    this.#sums[row] += value;
  }

  addColumn({ starts, rows, values }: ColumnList, column: number, times: number): void {
    for (let entry = starts[column]; entry < starts[column + 1]; entry++) this.add(rows[entry], times * values[entry]);
  }

  /** Makes them the next column of the list, after an entry of 1 in the row `supplied`, unless that is negative. */
  moveTo(list: ColumnList, supplied: number): void {
    let to = list.starts[list.size];
    list.reserve(to + this.size + 1);
    const { rows, values } = list;
    if (supplied >= 0) {
      rows[to] = supplied;
      values[to++] = 1;
    }
    for (let k = 0; k < this.size; k++, to++) {
      rows[to] = this.#rows[k];
      values[to] = this.#sums[rows[to]];
      this.#sums[rows[to]] = 0;
    }
    this.size = 0;
    list.starts[++list.size] = to;
  }
}
