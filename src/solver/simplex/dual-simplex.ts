import { Factor, LEAST_PIVOT } from "./factor.js";
import { type SparseMatrix, SparseVector, transposed } from "./sparse.js";

/** Minimize `cost · x` over `x ≥ 0` with `A x = rightSide`. The last columns of A are a unit matrix, and fixed at 0. */
export interface Lp {
  readonly matrix: SparseMatrix;
  /** The simplex method writes to it. */
  readonly cost: Float64Array;
  readonly rightSide: Float64Array;
}

export interface SimplexLimits {
  /** Polled; true ends the run. */
  readonly isOver: () => boolean;
  /** The run ends once the objective, which only rises, has reached this. */
  readonly cutoff?: number;
  /** A trust region: the run ends once the dual of one of these rows has moved about this far. */
  readonly region?: { readonly rows: readonly number[]; readonly radius: number };
}

/**
 * - `strayed`: the duals have left the trust region. The run can go on.
 * - `blocked`: the next step is longer than the region is wide. A part of it was taken, and the run cannot go on.
 * - `stopped`: by `isOver`, or by numerical trouble.
 */
export type SimplexStatus = "optimal" | "infeasible" | "strayed" | "blocked" | "cutoff" | "stopped";

/** What `restore` goes back to. */
export interface Snapshot {
  readonly basis: readonly number[];
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly direction: Int8Array;
  readonly duals: Float64Array;
}

export const FEASIBILITY = 1e-7;
const UPDATES_BEFORE_REFACTORING = 200;
/** A row whose weight turns out to be this many times its estimate has to compete again. */
const WEIGHT_ERROR = 4;

/**
 * The revised dual simplex method, for very sparse LPs.
 *
 * It starts from any duals under which no reduced cost is negative. The unit columns make that possible: they are fixed
 * at 0, so their costs are free to choose, and with the duals as costs they complete any set of tight columns to a
 * basis. After a small change the old duals and basis are nearly optimal, and a few augmenting paths are all the work.
 */
export class DualSimplex {
  /** By row. */
  readonly duals: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  objective = 0;
  iterations = 0;
  /** The entries in the rows of B⁻¹ that iterations have used. Their time is about in proportion to it. */
  work = 0;
  /** Duals that grow without bound in this direction, by row, if a run has met any. */
  ray?: Float64Array;
  readonly #lp: Lp;
  readonly #firstUnit: number;
  readonly #byRow: SparseMatrix;
  readonly #reducedCosts: Float64Array;
  /** Which way each column can move from its bound: 1 up, -1 down, 0 if it is basic or fixed. */
  readonly #direction: Int8Array;
  /** By column: an estimate of the squared norm of its row of B⁻¹, for steepest-edge pricing. */
  readonly #weights: Float64Array;
  #factor!: Factor;
  #updates = 0;

  /** By position in the basis: the value of its column, and how far that is above its bounds or, if negative, below. */
  readonly #values: Float64Array;
  readonly #violations: Float64Array;
  /** The positions that may have a violation. */
  readonly #violated: number[] = [];
  readonly #isListed: Uint8Array;

  readonly #inverseRow: SparseVector;
  readonly #pivotRow: SparseVector;
  readonly #pivotColumn: SparseVector;
  readonly #tolerance: number;
  #seed = 1;

  /** `tight` are columns whose reduced cost is 0 under `duals`. Reduced costs within `tolerance` count as equal. */
  constructor(lp: Lp, duals: Float64Array, tight: readonly number[], tolerance: number) {
    this.#tolerance = tolerance;
    const [height, width] = [lp.rightSide.length, lp.cost.length];
    this.#lp = lp;
    this.#firstUnit = width - height;
    this.#byRow = transposed(lp.matrix, this.#firstUnit, height);
    this.duals = duals;
    this.lower = new Float64Array(width);
    this.upper = new Float64Array(width).fill(Infinity, 0, this.#firstUnit);
    this.#reducedCosts = new Float64Array(width);
    this.#direction = new Int8Array(width).fill(1, 0, this.#firstUnit);
    this.#weights = new Float64Array(width).fill(1);
    this.#values = new Float64Array(height);
    this.#violations = new Float64Array(height);
    this.#isListed = new Uint8Array(height);
    this.#inverseRow = new SparseVector(height);
    this.#pivotColumn = new SparseVector(height);
    this.#pivotRow = new SparseVector(width);
    this.#refactor(tight);
  }

  get basis(): Int32Array {
    return this.#factor.columns;
  }

  /** The value of every column. */
  get solution(): Float64Array {
    const solution = this.lower.slice();
    for (let column = 0; column < this.#firstUnit; column++)
      if (this.#direction[column] < 0) solution[column] = this.upper[column];
    const { basis } = this;
    for (let position = 0; position < basis.length; position++) solution[basis[position]] = this.#values[position];
    return solution;
  }

  /** Narrows the bounds of a column. They must leave it where it is, unless it is basic. */
  restrict(column: number, lower: number, upper: number): void {
    this.lower[column] = lower;
    this.upper[column] = upper;
    if (lower === upper) this.#direction[column] = 0;
    const position = this.basis.indexOf(column);
    if (position >= 0) this.#review(position);
  }

  save(): Snapshot {
    const [lower, upper, duals] = [this.lower.slice(), this.upper.slice(), this.duals.slice()];
    return { basis: Array.from(this.basis), lower, upper, direction: this.#direction.slice(), duals };
  }

  restore({ basis, lower, upper, direction, duals }: Snapshot): void {
    this.lower.set(lower);
    this.upper.set(upper);
    this.#direction.set(direction);
    this.duals.set(duals);
    this.#refactor(basis);
  }

  run({ isOver, cutoff = Infinity, region = { rows: [], radius: Infinity } }: SimplexLimits): SimplexStatus {
    // Only cycling takes this many.
    const last = this.iterations + 1000 + 20 * this.#lp.cost.length;
    const center = this.duals.slice();
    const distance = (): number =>
      region.rows.reduce((most, row) => Math.max(most, Math.abs(this.duals[row] - center[row])), 0);
    // At least the distance from the center, which is measured only when this says that it may matter.
    let travelled = 0;
    for (; this.objective < cutoff; this.iterations++) {
      if (this.iterations > last || (this.iterations % 64 === 63 && isOver())) return "stopped";
      if (this.#updates >= UPDATES_BEFORE_REFACTORING) this.#refactor(Array.from(this.basis));
      const position = this.#chooseLeaving();
      if (position < 0) return "optimal";

      const sign = Math.sign(this.#violations[position]);
      this.work += this.#inverseRow.size;
      this.#computePivotRow();
      const entering = this.#chooseEntering(sign);
      const step =
        entering < 0 ? Infinity : Math.max(0, (sign * this.#reducedCosts[entering]) / this.#pivotRow.values[entering]);
      if (entering < 0) this.ray = this.#rayAlong(sign);
      if (entering < 0 && region.radius === Infinity) return "infeasible";
      if (step > region.radius) {
        this.#shiftCost(position, sign * region.radius);
        return "blocked";
      }
      if (!this.#pivot(position, entering, sign * step)) return "stopped";
      travelled += step;
      if (travelled > region.radius) travelled = distance();
      if (travelled > region.radius && this.#mostViolated() >= 0) return "strayed";
    }
    return "cutoff";
  }

  /** Computes the duals and the objective afresh, without the rounding that iterations have gathered. */
  polish(): void {
    const { cost } = this.#lp;
    const { columns, rows } = this.#factor;
    const vector = this.#inverseRow;
    vector.clear();
    for (let position = 0; position < columns.length; position++) vector.push(position, cost[columns[position]]);
    this.#factor.solveTransposed(vector, 0);
    for (let position = 0; position < rows.length; position++) this.duals[rows[position]] = vector.values[position];
    const { solution } = this;
    this.objective = 0;
    for (let column = 0; column < cost.length; column++) this.objective += cost[column] * solution[column];
  }

  #refactor(candidates: readonly number[]): void {
    const { matrix, cost, rightSide } = this.#lp;
    const { starts, indexes, values } = matrix;
    const { duals, lower, upper } = this;
    const direction = this.#direction;
    cost.set(duals, this.#firstUnit);
    const factor = new Factor(matrix, duals.length, candidates, this.#firstUnit);
    this.#factor = factor;
    this.#updates = 0;
    // A candidate that was dropped rests at its lower bound.
    for (const column of candidates) direction[column] = lower[column] < upper[column] ? 1 : 0;
    for (const column of factor.columns) direction[column] = BASIC;

    const rest = this.#pivotColumn;
    rest.clear();
    for (let row = 0; row < duals.length; row++) rest.push(factor.positionOfRow[row], rightSide[row]);
    for (let column = 0; column < this.#firstUnit; column++) {
      const value = direction[column] === BASIC ? 0 : direction[column] < 0 ? upper[column] : lower[column];
      if (value === 0) continue;
      for (let entry = starts[column]; entry < starts[column + 1]; entry++) {
        rest.values[factor.positionOfRow[indexes[entry]]] -= value * values[entry];
      }
    }
    for (const column of factor.columns) direction[column] = 0;
    factor.solve(rest);
    this.#values.set(rest.values);
    this.#violated.length = 0;
    this.#isListed.fill(0);
    for (let position = 0; position < duals.length; position++) this.#review(position);

    this.polish();
    for (let column = 0; column < this.#firstUnit; column++) {
      let reducedCost = cost[column];
      for (let entry = starts[column]; entry < starts[column + 1]; entry++)
        reducedCost -= values[entry] * duals[indexes[entry]];
      this.#reducedCosts[column] = reducedCost;
    }
  }

  #review(position: number): void {
    const column = this.#factor.columns[position];
    const value = this.#values[position];
    const violation = value < this.lower[column] ? value - this.lower[column] : Math.max(0, value - this.upper[column]);
    const isViolated = Math.abs(violation) > FEASIBILITY;
    this.#violations[position] = isViolated ? violation : 0;
    if (!isViolated || this.#isListed[position]) return;
    this.#isListed[position] = 1;
    this.#violated.push(position);
  }

  /** The position with the steepest edge, or -1. Leaves its row of B⁻¹ in `#inverseRow`. */
  #chooseLeaving(): number {
    const row = this.#inverseRow;
    for (;;) {
      const position = this.#mostViolated();
      if (position < 0) return position;
      row.clear();
      row.push(position, 1);
      this.#factor.solveTransposed(row);
      let weight = 0;
      for (let k = 0; k < row.size; k++) weight += row.values[row.indexes[k]] ** 2;
      const column = this.basis[position];
      const estimate = this.#weights[column];
      this.#weights[column] = weight;
      if (weight <= WEIGHT_ERROR * estimate || this.#violated.length === 1) return position;
    }
  }

  #mostViolated(): number {
    const violated = this.#violated;
    const { basis } = this;
    let best = -1;
    let steepest = 0;
    let size = 0;
    for (let k = 0; k < violated.length; k++) {
      const position = violated[k];
      const violation = this.#violations[position];
      if (violation === 0) {
        this.#isListed[position] = 0;
        continue;
      }
      violated[size++] = position;
      const weight = this.#weights[basis[position]];
      if (violation * violation <= steepest * weight) continue;
      best = position;
      steepest = (violation * violation) / weight;
    }
    violated.length = size;
    return best;
  }

  #computePivotRow(): void {
    const { starts, indexes, values } = this.#byRow;
    const { rows } = this.#factor;
    const direction = this.#direction;
    const inverse = this.#inverseRow;
    this.#pivotRow.clear();
    const { values: sums, indexes: listed } = this.#pivotRow;
    let size = 0;
    for (let k = 0; k < inverse.size; k++) {
      const factor = inverse.values[inverse.indexes[k]];
      const row = rows[inverse.indexes[k]];
      for (let entry = starts[row], end = starts[row + 1]; entry < end; entry++) {
        const column = indexes[entry];
        if (direction[column] === 0) continue;
        const before = sums[column];
        if (before === 0) listed[size++] = column;
        // A sum that cancels must stay marked as listed.
        sums[column] = before + factor * values[entry] || 1e-100;
      }
    }
    let kept = 0;
    for (let k = 0; k < size; k++) {
      const column = listed[k];
      const isKept = Number(Math.abs(sums[column]) > 1e-11);
      listed[kept] = column;
      sums[column] *= isKept;
      kept += isKept;
    }
    this.#pivotRow.size = kept;
  }

  /** The ratio test. Of the columns that tie, it takes a large pivot, and among those any: chance prevents cycling. */
  #chooseEntering(sign: number): number {
    const { values, indexes, size } = this.#pivotRow;
    let best = -1;
    let least = Infinity;
    let largest = 0;
    for (let k = 0; k < size; k++) {
      const column = indexes[k];
      const direction = this.#direction[column];
      const pivot = sign * direction * values[column];
      if (pivot < LEAST_PIVOT) continue;
      const slack = Math.max(0, direction * this.#reducedCosts[column]);
      if (slack > (least + this.#tolerance) * pivot) continue;
      this.#seed = (Math.imul(this.#seed, 1664525) + 1013904223) | 0;
      const merit = pivot * (1 + this.#seed / 2 ** 35);
      const ratio = slack / pivot;
      if (ratio < least - this.#tolerance || merit > largest) {
        best = column;
        largest = merit;
      }
      least = Math.min(least, ratio);
    }
    return best;
  }

  #moveDuals(position: number, step: number): void {
    if (step === 0) return;
    const [row, inverse] = [this.#pivotRow, this.#inverseRow];
    const { rows } = this.#factor;
    for (let k = 0; k < row.size; k++) this.#reducedCosts[row.indexes[k]] -= step * row.values[row.indexes[k]];
    for (let k = 0; k < inverse.size; k++)
      this.duals[rows[inverse.indexes[k]]] += step * inverse.values[inverse.indexes[k]];
    this.objective += step * this.#violations[position];
  }

  /** Moves the duals without a change of basis, by shifting the cost of the basic column. */
  #shiftCost(position: number, step: number): void {
    this.#moveDuals(position, step);
    this.#lp.cost[this.basis[position]] += step;
  }

  /** False where the pivot differs between its row and its column, even in a fresh factorization. */
  #pivot(position: number, entering: number, step: number): boolean {
    const { basis } = this;
    const solved = this.#pivotColumn;
    this.#factor.solveFor(entering, solved);
    const pivot = solved.values[position];
    if (!(Math.abs(pivot - this.#pivotRow.values[entering]) <= 1e-6 * Math.abs(pivot))) {
      const wasFresh = this.#updates === 0;
      this.#updates = Infinity;
      return !wasFresh;
    }

    const leaving = basis[position];
    const violation = this.#violations[position];
    this.#moveDuals(position, step);
    this.#reducedCosts[leaving] = -step;
    this.#direction[leaving] = this.lower[leaving] === this.upper[leaving] ? 0 : violation < 0 ? 1 : -1;

    const change = violation / pivot;
    const start = this.#direction[entering] < 0 ? this.upper[entering] : this.lower[entering];
    const weight = this.#weights[leaving] / (pivot * pivot);
    for (let k = 0; k < solved.size; k++) {
      const other = solved.indexes[k];
      const entry = solved.values[other];
      this.#values[other] -= change * entry;
      this.#weights[basis[other]] = Math.max(this.#weights[basis[other]], entry * entry * weight);
      this.#review(other);
    }
    this.#factor.replace(position, entering, solved);
    this.#updates++;
    this.#direction[entering] = 0;
    this.#weights[entering] = weight;
    this.#values[position] = start + change;
    this.#review(position);
    return true;
  }

  #rayAlong(sign: number): Float64Array {
    const { values, indexes, size } = this.#inverseRow;
    const ray = new Float64Array(this.duals.length);
    for (let k = 0; k < size; k++) ray[this.#factor.rows[indexes[k]]] = sign * values[indexes[k]];
    return ray;
  }
}

/** Marks the basic columns in `#direction` while the basis is refactored. */
const BASIC = 2;
