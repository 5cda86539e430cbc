import { type Iterate, type Lp, slackOf } from "./lp.js";
import type { SparseMatrix } from "./sparse.js";

/** The share of the columns that a new shortlist has, as so many samples tell. */
const SHARE = 0.25;
const SAMPLES = 128;

/** The columns that are not basic and have the least reduced costs, copied so that a pass over them is quick. */
export class Shortlist {
  /** When it was last renewed, it got every column whose reduced cost was at most this. */
  width = 0;
  size = 0;
  readonly columns: Int32Array;
  /** With the positions of one factorization in place of rows. */
  readonly copy: SparseMatrix;
  readonly #lp: Lp;
  readonly #iterate: Iterate;
  readonly #isListed: Uint8Array;
  readonly #slacks: Float64Array;
  #positionOfRow: Int32Array = new Int32Array();

  constructor(lp: Lp, iterate: Iterate) {
    const count = lp.cost.length - lp.rightSide.length;
    const entries = lp.matrix.starts[count];
    this.columns = new Int32Array(count);
    this.copy = {
      starts: new Int32Array(count + 1),
      indexes: new Int32Array(entries),
      values: new Float64Array(entries),
    };
    this.#lp = lp;
    this.#iterate = iterate;
    this.#isListed = new Uint8Array(count);
    this.#slacks = new Float64Array(count);
  }

  /** Chooses its columns anew, and returns those whose reduced cost has the wrong sign by more than `tolerance`. */
  renew(positionOfRow: Int32Array, tolerance: number): number[] {
    this.#positionOfRow = positionOfRow;
    this.#isListed.fill(0);
    this.size = 0;
    this.width = this.#sampledWidth() + tolerance;
    const wrong: number[] = [];
    for (let k = 0, count = this.#findNear(); k < count; k++) {
      if (this.#slacks[k] < -tolerance) wrong.push(this.columns[k]);
      this.add(this.columns[k]);
    }
    return wrong;
  }

  /** A unit column never enters again, so it is left out. */
  add(column: number): void {
    if (column >= this.columns.length || this.#isListed[column]) return;
    const { starts, indexes, values } = this.#lp.matrix;
    const { copy } = this;
    let to = copy.starts[this.size];
    for (let from = starts[column]; from < starts[column + 1]; from++, to++) {
      copy.indexes[to] = this.#positionOfRow[indexes[from]];
      copy.values[to] = values[from];
    }
    this.#isListed[column] = 1;
    this.columns[this.size++] = column;
    copy.starts[this.size] = to;
  }

  #sampledWidth(): number {
    const count = this.columns.length;
    const sample: number[] = [];
    for (let column = 0; column < count; column += Math.ceil(count / SAMPLES)) {
      if (this.#iterate.direction[column] !== 0) sample.push(Math.abs(slackOf(this.#lp, this.#iterate, column)));
    }
    return new Float64Array(sample).sort()[Math.floor(SHARE * sample.length)] ?? 0;
  }

  /** Writes the columns within the width to `columns`, with their slacks, and counts them. */
  #findNear(): number {
    const { cost, matrix } = this.#lp;
    const { starts, indexes, values } = matrix;
    const { duals, direction } = this.#iterate;
    const { columns, width } = this;
    const slacks = this.#slacks;
    let count = 0;
    for (let column = 0, entry = 0; column < columns.length; column++) {
      let reducedCost = cost[column];
      for (const end = starts[column + 1]; entry < end; entry++) reducedCost -= values[entry] * duals[indexes[entry]];
      // Without a branch, which the processor could not predict.
      columns[count] = column;
      slacks[count] = direction[column] * reducedCost;
      count += Number(slacks[count] <= width) & direction[column];
    }
    return count;
  }
}
