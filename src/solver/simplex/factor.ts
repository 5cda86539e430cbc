import { type SparseMatrix, SparseVector, transposed } from "./sparse.js";
import { triangularize } from "./triangular.js";

/** The matrix has small whole entries, so a result that is smaller than this is rounding. */
const NOISE = 1e-11;
export const LEAST_PIVOT = 1e-7;
/** A factorization lasts for so many updates, or until its wear is this many times its size. */
const LIFE = { updates: 400, wear: 120 };

/**
 * The inverse of a simplex basis, in product form: a triangular matrix, and an eta vector for each column that was put
 * in since. A basis in flow form is triangular but for a few columns, so there is no elimination and no fill-in.
 *
 * Vectors are indexed by *position*, which numbers both the basic columns and the rows.
 */
export class Factor {
  /** The basic column at each position. */
  readonly columns: Int32Array;
  readonly rows: Int32Array;
  readonly positionOfRow: Int32Array;
  /** How many entries of etas its solves have passed over. */
  #wear = 0;
  /** The etas that it began with. */
  readonly #spikes: number;
  readonly #matrix: SparseMatrix;
  /** The triangular matrix: its diagonal inverted, and the rest both ways around. */
  readonly #diagonal: Float64Array;
  readonly #byColumn: SparseMatrix;
  readonly #byRow: SparseMatrix;
  /** Bit sets of positions. Scanning one visits them in order, without a sort or a depth-first search. */
  readonly #pending: Int32Array;
  readonly #reached: Int32Array;

  readonly #etaPositions: number[] = [];
  readonly #etaPivots: number[] = [];
  readonly #etaStarts = [0];
  /** For each eta, its product with the vector that `solveTransposed` works on. */
  readonly #etaProducts: number[] = [];
  /** Four numbers for each entry of an eta: its position, value and eta, and the entry before it at that position. */
  #entries = new Float64Array(4096);
  readonly #lastEntryAt: Int32Array;

  /**
   * Makes a basis of as many candidates as are independent. Each row that they leave over gets its unit column, which
   * is `firstUnit + row` in the matrix.
   */
  constructor(matrix: SparseMatrix, height: number, candidates: readonly number[], firstUnit: number) {
    const { columns, rows, spikes } = triangularize(matrix, height, candidates);
    this.#matrix = matrix;
    this.columns = columns;
    this.rows = rows;
    this.positionOfRow = new Int32Array(height);
    const isOpen = new Uint8Array(height);
    let size = 0;
    for (let position = 0; position < height; position++) {
      this.positionOfRow[rows[position]] = position;
      if (columns[position] < 0) {
        isOpen[position] = 1;
        columns[position] = firstUnit + rows[position];
      }
      size += matrix.starts[columns[position] + 1] - matrix.starts[columns[position]] - 1;
    }
    this.#diagonal = new Float64Array(height);
    this.#byColumn = {
      starts: new Int32Array(height + 1),
      indexes: new Int32Array(size),
      values: new Float64Array(size),
    };
    this.#copyColumns();
    this.#byRow = transposed(this.#byColumn, height, height);
    this.#pending = new Int32Array((height + 31) >> 5);
    this.#reached = new Int32Array(this.#pending.length);
    this.#lastEntryAt = new Int32Array(height).fill(-1);
    if (spikes.length > 0) this.#insert(spikes, isOpen);
    this.#spikes = this.etas;
    this.#wear = 0;
  }

  get isFresh(): boolean {
    return this.etas === this.#spikes;
  }

  /** From 1 on, a new factorization would be quicker or more accurate. */
  get age(): number {
    return Math.max((this.etas - this.#spikes) / LIFE.updates, this.#wear / (LIFE.wear * this.rows.length));
  }

  get etas(): number {
    return this.#etaPositions.length;
  }

  /** Sets `result` to B⁻¹ times a column of the matrix. */
  solveFor(column: number, result: SparseVector): void {
    const { starts, indexes, values } = this.#matrix;
    result.clear();
    for (let entry = starts[column]; entry < starts[column + 1]; entry++) {
      result.push(this.positionOfRow[indexes[entry]], values[entry]);
    }
    this.solve(result);
  }

  /** Multiplies by B⁻¹ in place: FTRAN. */
  solve(vector: SparseVector): void {
    const { values: x, indexes: listed } = vector;
    const { starts, indexes, values } = this.#byColumn;
    const pending = this.#pending;
    const reached = this.#reached;
    const diagonal = this.#diagonal;
    for (let k = 0; k < vector.size; k++) pending[listed[k] >> 5] |= 1 << listed[k];
    for (let word = pending.length - 1; word >= 0; word--) {
      while (pending[word] !== 0) {
        const position = (word << 5) + 31 - Math.clz32(pending[word]);
        pending[word] ^= 1 << position;
        const value = x[position] * diagonal[position];
        if (value === 0) continue;
        x[position] = value;
        reached[word] |= 1 << position;
        for (let entry = starts[position], end = starts[position + 1]; entry < end; entry++) {
          const other = indexes[entry];
          x[other] -= values[entry] * value;
          pending[other >> 5] |= 1 << other;
        }
      }
    }
    this.#applyEtas(x);

    let size = 0;
    for (let word = 0; word < reached.length; word++) {
      for (let bits = reached[word]; bits !== 0; bits &= bits - 1) {
        const position = (word << 5) + 31 - Math.clz32(bits & -bits);
        if (Math.abs(x[position]) > NOISE) listed[size++] = position;
        else x[position] = 0;
      }
      reached[word] = 0;
    }
    vector.size = size;
  }

  /** Multiplies by the transpose of B⁻¹ in place: BTRAN. Results up to `noise` in size become 0. */
  solveTransposed(vector: SparseVector, noise = NOISE): void {
    const { values: y, indexes: listed } = vector;
    const { starts, indexes, values } = this.#byRow;
    const pending = this.#pending;
    const diagonal = this.#diagonal;
    for (let k = 0; k < vector.size; k++) this.#announce(listed[k], y[listed[k]], this.etas);
    for (let eta = this.etas - 1; eta >= 0; eta--) {
      const position = this.#etaPositions[eta];
      const before = y[position];
      y[position] = (before - this.#etaProducts[eta]) / this.#etaPivots[eta];
      this.#etaProducts[eta] = 0;
      if (y[position] !== before) this.#announce(position, y[position] - before, eta);
    }

    let size = 0;
    for (let word = 0; word < pending.length; word++) {
      while (pending[word] !== 0) {
        const position = (word << 5) + 31 - Math.clz32(pending[word] & -pending[word]);
        pending[word] ^= 1 << position;
        const value = Math.abs(y[position]) > noise ? y[position] * diagonal[position] : 0;
        y[position] = value;
        if (value === 0) continue;
        listed[size++] = position;
        for (let entry = starts[position], end = starts[position + 1]; entry < end; entry++) {
          const other = indexes[entry];
          y[other] -= values[entry] * value;
          pending[other >> 5] |= 1 << other;
        }
      }
    }
    vector.size = size;
  }

  /** Puts a column into the basis. `solved` is what `solveFor` gave for it. */
  replace(position: number, column: number, { values, indexes, size }: SparseVector): void {
    const eta = this.etas;
    let end = this.#etaStarts[eta];
    if (end + 4 * size > this.#entries.length) {
      const grown = new Float64Array(2 * (end + 4 * size));
      grown.set(this.#entries);
      this.#entries = grown;
    }
    const entries = this.#entries;
    for (let k = 0; k < size; k++) {
      const other = indexes[k];
      if (other === position) continue;
      entries[end] = other;
      entries[end + 1] = values[other];
      entries[end + 2] = eta;
      entries[end + 3] = this.#lastEntryAt[other];
      this.#lastEntryAt[other] = end;
      end += 4;
    }
    this.#etaPositions.push(position);
    this.#etaPivots.push(values[position]);
    this.#etaProducts.push(0);
    this.#etaStarts.push(end);
    this.columns[position] = column;
  }

  /** Returns what takes back all that is replaced from now on. */
  mark(): () => void {
    const [etas, columns, wear] = [this.etas, this.columns.slice(), this.#wear];
    return () => {
      this.#dropEtasFrom(etas);
      this.columns.set(columns);
      this.#wear = wear;
    };
  }

  #dropEtasFrom(etas: number): void {
    const entries = this.#entries;
    for (let entry = this.#etaStarts[this.etas] - 4; entry >= this.#etaStarts[etas]; entry -= 4) {
      this.#lastEntryAt[entries[entry]] = entries[entry + 3];
    }
    this.#etaStarts.length = etas + 1;
    for (const list of [this.#etaPositions, this.#etaPivots, this.#etaProducts]) list.length = etas;
  }

  #applyEtas(x: Float64Array): void {
    const entries = this.#entries;
    const reached = this.#reached;
    for (let eta = 0; eta < this.#etaPositions.length; eta++) {
      const position = this.#etaPositions[eta];
      if (Math.abs(x[position]) <= NOISE) continue;
      const value = x[position] / this.#etaPivots[eta];
      x[position] = value;
      this.#wear += (this.#etaStarts[eta + 1] - this.#etaStarts[eta]) >> 2;
      for (let entry = this.#etaStarts[eta], end = this.#etaStarts[eta + 1]; entry < end; entry += 4) {
        const other = entries[entry] | 0;
        x[other] -= entries[entry + 1] * value;
        reached[other >> 5] |= 1 << other;
      }
    }
  }

  /** Adds a change at one position to the products of the etas before `limit`. */
  #announce(position: number, change: number, limit: number): void {
    const entries = this.#entries;
    this.#pending[position >> 5] |= 1 << position;
    for (let entry = this.#lastEntryAt[position]; entry >= 0; entry = entries[entry + 3] | 0) {
      const eta = entries[entry + 2] | 0;
      if (eta < limit) this.#etaProducts[eta] += entries[entry + 1] * change;
    }
  }

  #copyColumns(): void {
    const { starts, indexes, values } = this.#matrix;
    const copy = this.#byColumn;
    for (let position = 0, to = 0; position < this.columns.length; position++) {
      const column = this.columns[position];
      for (let from = starts[column]; from < starts[column + 1]; from++) {
        const other = this.positionOfRow[indexes[from]];
        if (other === position) this.#diagonal[position] = 1 / values[from];
        else {
          copy.indexes[to] = other;
          copy.values[to++] = values[from];
        }
      }
      copy.starts[position + 1] = to;
    }
  }

  /** Each spike takes the place of a unit column that only stood in, unless it depends on the other columns. */
  #insert(spikes: readonly number[], isOpen: Uint8Array): void {
    const solved = new SparseVector(this.columns.length);
    for (const spike of spikes) {
      this.solveFor(spike, solved);
      let [best, largest] = [-1, LEAST_PIVOT];
      for (let k = 0; k < solved.size; k++) {
        const position = solved.indexes[k];
        if (!isOpen[position] || Math.abs(solved.values[position]) <= largest) continue;
        best = position;
        largest = Math.abs(solved.values[position]);
      }
      if (best < 0) continue;
      isOpen[best] = 0;
      this.replace(best, spike, solved);
    }
  }
}
