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
  readonly columns: number[] = [];
  readonly rows: number[] = [];
  readonly #whole: Mip;
  /** The columns that were merged into others, in rising order. */
  readonly #merged: number[] = [];

  /** `columns` rise, and include a supplier for all that they consume. */
  constructor(whole: Mip, columns: readonly number[]) {
    this.#whole = whole;
    this.mip = this.#contract(columns);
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

  #contract(columns: readonly number[]): Mip {
    const whole = this.#whole;
    const { starts, entryRows, entryValues, rowLower } = whole;
    const { suppliers, consumers } = degreesOf(whole, columns);
    const [kept, merged] = [new ColumnList(), new ColumnList()];
    /** By original row: its place among `rows`, or the complement of its supplier's place in `merged`. */
    const places = new Int32Array(rowLower.length).fill(UNSEEN);
    const placeOf = (row: number): number => {
      if (places[row] === UNSEEN) places[row] = this.rows.push(row) - 1;
      return places[row];
    };
    const column = new Accumulator(rowLower.length);

    for (const original of columns) {
      let cost = whole.cost[original];
      for (let entry = starts[original] + 1; entry < starts[original + 1]; entry++) {
        const place = placeOf(entryRows[entry]);
        if (place >= 0) column.add(place, entryValues[entry]);
        else {
          const times = -entryValues[entry];
          cost += times * merged.cost[~place];
          for (let k = merged.starts[~place]; k < merged.starts[~place + 1]; k++)
            column.add(merged.rows[k], times * merged.values[k]);
        }
      }
      const supplied = entryRows[starts[original]];
      const fill = (column.size - 1) * (consumers[supplied] - 1) - 2;
      if (suppliers[supplied] === 1 && rowLower[supplied] === 0 && fill <= MOST_FILL) {
        places[supplied] = ~merged.cost.length;
        this.#merged.push(original);
        column.moveTo(merged, cost);
      } else {
        kept.rows.push(placeOf(supplied));
        kept.values.push(1);
        this.columns.push(original);
        column.moveTo(kept, cost);
      }
    }
    const rowUpper = new Float64Array(this.rows.map((row) => whole.rowUpper[row]));
    return {
      cost: new Float64Array(kept.cost),
      upper: new Float64Array(kept.cost.length).fill(Infinity),
      rowLower: rowUpper.map((upper, k) => (isLimit(whole, this.rows[k]) ? -Infinity : upper)),
      rowUpper,
      starts: new Int32Array(kept.starts),
      entryRows: new Int32Array(kept.rows),
      entryValues: new Float64Array(kept.values),
    };
  }
}

const UNSEEN = 2 ** 31 - 1;

function degreesOf(
  { starts, entryRows, rowLower }: Mip,
  columns: readonly number[],
): Record<"suppliers" | "consumers", Int32Array> {
  const [suppliers, consumers] = [new Int32Array(rowLower.length), new Int32Array(rowLower.length)];
  for (const column of columns) {
    suppliers[entryRows[starts[column]]]++;
    for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) consumers[entryRows[entry]]++;
  }
  return { suppliers, consumers };
}

class ColumnList {
  readonly cost: number[] = [];
  readonly starts = [0];
  readonly rows: number[] = [];
  readonly values: number[] = [];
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

  moveTo(list: ColumnList, cost: number): void {
    for (let k = 0; k < this.size; k++) {
      const row = this.#rows[k];
      list.rows.push(row);
      list.values.push(this.#sums[row]);
      this.#sums[row] = 0;
    }
    this.size = 0;
    list.cost.push(cost);
    list.starts.push(list.rows.length);
  }
}
