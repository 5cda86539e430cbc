import { LEAST_PIVOT } from "./factor.js";
import type { Iterate, Lp } from "./lp.js";
import { type SparseMatrix, type SparseVector, transposed } from "./sparse.js";

/** The entries of one row of B⁻¹A that are large enough to be a pivot, with their columns. */
export class PivotRow {
  readonly columns: Int32Array;
  readonly entries: Float64Array;
  size = 0;
  readonly #byRow: SparseMatrix;
  readonly #direction: Int8Array;
  /** By column; 0 between calls. */
  readonly #sums: Float64Array;

  constructor({ matrix, cost, rightSide }: Lp, { direction }: Iterate) {
    const count = cost.length - rightSide.length;
    this.columns = new Int32Array(count + 1);
    this.entries = new Float64Array(count + 1);
    this.#byRow = transposed(matrix, count, rightSide.length);
    this.#direction = direction;
    this.#sums = new Float64Array(count);
  }

  /** For all columns that can move, by the rows in which `inverseRow` has entries. `rows` has the row of each position. */
  computeAll(inverseRow: SparseVector, rows: Int32Array): void {
    const { starts, indexes, values } = this.#byRow;
    const { columns, entries } = this;
    const [direction, sums] = [this.#direction, this.#sums];
    let touched = 0;
    for (let k = 0; k < inverseRow.size; k++) {
      const factor = inverseRow.values[inverseRow.indexes[k]];
      const row = rows[inverseRow.indexes[k]];
      for (let entry = starts[row], end = starts[row + 1]; entry < end; entry++) {
        const column = indexes[entry];
        if (direction[column] === 0) continue;
        const before = sums[column];
        if (before === 0) columns[touched++] = column;
        // A sum that cancels must stay marked as listed.
        sums[column] = before + factor * values[entry] || 1e-100;
      }
    }
    let size = 0;
    for (let k = 0; k < touched; k++) {
      const column = columns[k];
      columns[size] = column;
      entries[size] = sums[column];
      size += Number(Math.abs(sums[column]) > LEAST_PIVOT);
      sums[column] = 0;
    }
    this.size = size;
  }

  /** For the first `count` of some columns, which `copy` has side by side, with positions in place of rows. */
  computeSome(inverseRow: SparseVector, some: Int32Array, copy: SparseMatrix, count: number): void {
    const { starts, indexes, values } = copy;
    const { columns, entries } = this;
    const inverse = inverseRow.values;
    let size = 0;
    for (let k = 0, entry = 0; k < count; k++) {
      let sum = 0;
      for (const end = starts[k + 1]; entry < end; entry++) sum += values[entry] * inverse[indexes[entry]];
      // Without a branch, which the processor could not predict.
      columns[size] = some[k];
      entries[size] = sum;
      size += Number(Math.abs(sum) > LEAST_PIVOT);
    }
    this.size = size;
  }
}
