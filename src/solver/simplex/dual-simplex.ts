import { EdgeWeights } from "./edge-weights.js";
import { Factor } from "./factor.js";
import { type Lp, reducedCostOf } from "./lp.js";
import { type Entering, RatioTest } from "./ratio-test.js";
import { SparseVector } from "./sparse.js";

export interface SimplexLimits {
  /** Polled; true ends the run. */
  readonly isOver: () => boolean;
  /** The most for this run. Only cycling reaches the default. */
  readonly iterations?: number;
  /** The run ends once the objective, which only rises, has reached this. */
  readonly cutoff?: number;
  /** A trust region: the run ends once the dual of one of these rows has moved about this far. */
  readonly region?: { readonly rows: readonly number[]; readonly radius: number };
}

/**
 * - `strayed`: the duals have left the trust region. The run can go on.
 * - `blocked`: the next step is longer than the region is wide. A part of it was taken, and the run cannot go on.
 * - `stopped`: by `isOver` or `iterations`, or by numerical trouble.
 */
export type SimplexStatus = "optimal" | "infeasible" | "strayed" | "blocked" | "cutoff" | "stopped";

export const FEASIBILITY = 1e-7;
/** Edge weights are made once the work is this many times the size of the basis. Till then they would not pay. */
const WORK_FOR_WEIGHTS = 2;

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
  readonly #ratioTest: RatioTest;
  /** See `Iterate`. */
  readonly #direction: Int8Array;
  /** Made when a choice first needs them. */
  #weights?: EdgeWeights;
  /** What each call of `restrict` has replaced. */
  readonly #formerBounds: [column: number, lower: number, upper: number][] = [];
  #factor!: Factor;
  #isInaccurate = false;
  #workForWeights = 0;

  /** By position in the basis: the value of its column, and how far that is above its bounds or, if negative, below. */
  readonly #values: Float64Array;
  readonly #violations: Float64Array;
  /** The positions that may have a violation. */
  readonly #violated: number[] = [];
  readonly #isListed: Uint8Array;

  readonly #inverseRow: SparseVector;
  readonly #pivotColumn: SparseVector;

  /** `tight` are columns whose reduced cost is 0 under `duals`. Reduced costs within `tolerance` count as equal. */
  constructor(lp: Lp, duals: Float64Array, tight: readonly number[], tolerance: number) {
    const [height, width] = [lp.rightSide.length, lp.cost.length];
    this.#lp = lp;
    this.#firstUnit = width - height;
    this.duals = duals;
    this.lower = new Float64Array(width);
    this.upper = new Float64Array(width).fill(Infinity, 0, this.#firstUnit);
    this.#direction = new Int8Array(width).fill(1, 0, this.#firstUnit);
    this.#values = new Float64Array(height);
    this.#violations = new Float64Array(height);
    this.#isListed = new Uint8Array(height);
    this.#inverseRow = new SparseVector(height);
    this.#pivotColumn = new SparseVector(height);
    this.#ratioTest = new RatioTest(lp, { duals, direction: this.#direction }, tolerance);
    this.#refactor(tight);
  }

  get basis(): Int32Array {
    return this.#factor.columns;
  }

  /** The basic columns whose values are further than `tolerance` from a whole number, with those values. */
  fractions(tolerance: number): Map<number, number> {
    const fractions = new Map<number, number>();
    const [{ basis }, values] = [this, this.#values];
    for (let position = 0; position < basis.length; position++) {
      if (Math.abs(values[position] - Math.round(values[position])) > tolerance)
        fractions.set(basis[position], values[position]);
    }
    return fractions;
  }

  /** The value of every column. */
  get solution(): Float64Array {
    const solution = this.lower.slice();
    for (let column = 0; column < this.#firstUnit; column++)
      if (this.#direction[column] < 0) solution[column] = this.#boundOf(column);
    const { basis } = this;
    for (let position = 0; position < basis.length; position++) solution[basis[position]] = this.#values[position];
    return solution;
  }

  /** Narrows the bounds of a column. They must leave it where it is, unless it is basic. */
  restrict(column: number, lower: number, upper: number): void {
    this.#formerBounds.push([column, this.lower[column], this.upper[column]]);
    this.lower[column] = lower;
    this.upper[column] = upper;
    if (lower === upper) this.#direction[column] = 0;
    const position = this.basis.indexOf(column);
    if (position >= 0) this.#review(position);
  }

  /** At an optimum. Returns what goes back to it, from any state that has followed from it. */
  save(): () => void {
    // Else each return would lead to a new factorization.
    if (this.#factor.age > 0.5) this.#refactor(Array.from(this.basis));
    const [factor, objective, restrictions] = [this.#factor, this.objective, this.#formerBounds.length];
    const [values, direction, duals] = [this.#values.slice(), this.#direction.slice(), this.duals.slice()];
    const rewind = factor.mark();
    return () => {
      for (const [column, lower, upper] of this.#formerBounds.splice(restrictions).reverse()) {
        this.lower[column] = lower;
        this.upper[column] = upper;
      }
      this.#direction.set(direction);
      this.duals.set(duals);
      this.#lp.cost.set(duals, this.#firstUnit);
      this.objective = objective;
      rewind();
      this.#use(factor);
      this.#values.set(values);
      this.#reviewAll();
    };
  }

  run({
    isOver,
    iterations = 1000 + 20 * this.#lp.cost.length,
    cutoff = Infinity,
    region = { rows: [], radius: Infinity },
  }: SimplexLimits): SimplexStatus {
    const last = this.iterations + iterations;
    const center = this.duals.slice();
    const distance = (): number =>
      region.rows.reduce((most, row) => Math.max(most, Math.abs(this.duals[row] - center[row])), 0);
    // At least the distance from the center, which is measured only when this says that it may matter.
    let travelled = 0;
    for (; ; this.iterations++) {
      if (this.iterations > last || (this.iterations % 64 === 63 && isOver())) return "stopped";
      const isWorn = this.#isInaccurate || this.#factor.age >= 1;
      if (isWorn || this.#ratioTest.isDue) this.#flipMissed();
      if (isWorn) this.#refactor(Array.from(this.basis));
      const position = this.objective < cutoff ? this.#chooseLeaving() : -1;
      if (position < 0 && this.#flipMissed()) continue;
      if (position < 0) return this.objective < cutoff ? "optimal" : "cutoff";

      const sign = Math.sign(this.#violations[position]);
      this.#inverseRow.clear();
      this.#inverseRow.push(position, 1);
      this.#factor.solveTransposed(this.#inverseRow);
      this.work += this.#inverseRow.size;
      const entering = this.#ratioTest.choose(this.#inverseRow, sign);
      if (!entering && this.#flipMissed()) continue;
      if (!entering) this.ray = this.#rayAlong(sign);
      if (!entering && region.radius === Infinity) return "infeasible";
      if (!entering || entering.step > region.radius) {
        this.#shiftCost(position, sign * region.radius);
        return "blocked";
      }
      if (!this.#pivot(position, entering, sign * entering.step)) return "stopped";
      travelled += entering.step;
      if (travelled > region.radius) travelled = distance();
      if (travelled > region.radius && this.#countViolated() > 0) return "strayed";
    }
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
    this.#use(factor);
    // A candidate that was dropped rests at its lower bound.
    for (const column of candidates) direction[column] = lower[column] < upper[column] ? 1 : 0;
    for (const column of factor.columns) direction[column] = BASIC;

    const rest = this.#pivotColumn;
    rest.clear();
    for (let row = 0; row < duals.length; row++) rest.push(factor.positionOfRow[row], rightSide[row]);
    for (let column = 0; column < this.#firstUnit; column++) {
      const value = direction[column] === BASIC ? 0 : this.#boundOf(column);
      if (value === 0) continue;
      for (let entry = starts[column]; entry < starts[column + 1]; entry++) {
        rest.values[factor.positionOfRow[indexes[entry]]] -= value * values[entry];
      }
    }
    for (const column of factor.columns) direction[column] = 0;
    factor.solve(rest);
    this.#values.set(rest.values);
    this.#reviewAll();
    this.polish();
  }

  #use(factor: Factor): void {
    this.#factor = factor;
    this.#isInaccurate = false;
    this.#ratioTest.use(factor);
    this.#weights = undefined;
    this.#workForWeights = this.work + WORK_FOR_WEIGHTS * this.duals.length;
  }

  #reviewAll(): void {
    this.#violated.length = 0;
    this.#isListed.fill(0);
    for (let position = 0; position < this.duals.length; position++) this.#review(position);
  }

  /** The value of a column that is not basic. */
  #boundOf(column: number): number {
    return this.#direction[column] < 0 ? Math.min(this.upper[column], this.#lp.ceilingOf(column)) : this.lower[column];
  }

  /**
   * Moves each column that the ratio test has missed to its other bound, where its reduced cost has the right sign. One
   * without an upper bound goes to its ceiling, and so has to enter the basis in the end. Returns whether there was any.
   */
  #flipMissed(): boolean {
    const missed = this.#ratioTest.missed();
    const solved = this.#pivotColumn;
    for (const column of missed) {
      const before = this.#boundOf(column);
      this.#direction[column] *= -1;
      const change = this.#boundOf(column) - before;
      this.objective += change * reducedCostOf(this.#lp, this.duals, column);
      this.#factor.solveFor(column, solved);
      for (const position of solved.indexes.subarray(0, solved.size)) {
        this.#values[position] -= change * solved.values[position];
        this.#review(position);
      }
    }
    return missed.length > 0;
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

  /** Drops the positions that are no longer violated from their list, and counts the others. */
  #countViolated(): number {
    const violated = this.#violated;
    let size = 0;
    for (let k = 0; k < violated.length; k++) {
      if (this.#violations[violated[k]] === 0) this.#isListed[violated[k]] = 0;
      else violated[size++] = violated[k];
    }
    violated.length = size;
    return size;
  }

  /** The position with the steepest edge, or any while there are no weights; -1 where none is violated. */
  #chooseLeaving(): number {
    if (this.#countViolated() < 2 || this.work < this.#workForWeights) return this.#violated.at(-1) ?? -1;
    this.#weights ??= new EdgeWeights(this.#factor, this.#pivotColumn);
    const [violated, violations, weights] = [this.#violated, this.#violations, this.#weights.values];
    let best = -1;
    let steepest = 0;
    for (let k = 0; k < violated.length; k++) {
      const steepness = violations[violated[k]] ** 2 / weights[violated[k]];
      if (steepness <= steepest) continue;
      best = violated[k];
      steepest = steepness;
    }
    return best;
  }

  #moveDuals(position: number, step: number): void {
    if (step === 0) return;
    const inverse = this.#inverseRow;
    const { rows } = this.#factor;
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
  #pivot(position: number, { column: entering, pivot: expected }: Entering, step: number): boolean {
    const { basis } = this;
    const solved = this.#pivotColumn;
    this.#factor.solveFor(entering, solved);
    const pivot = solved.values[position];
    if (!(Math.abs(pivot - expected) <= 1e-6 * Math.abs(pivot))) {
      this.#isInaccurate = true;
      return !this.#factor.isFresh;
    }

    const leaving = basis[position];
    const violation = this.#violations[position];
    this.#moveDuals(position, step);
    this.#ratioTest.admit(leaving);
    this.#direction[leaving] = this.lower[leaving] === this.upper[leaving] ? 0 : violation < 0 ? 1 : -1;

    const change = violation / pivot;
    const start = this.#boundOf(entering);
    for (let k = 0; k < solved.size; k++) {
      const other = solved.indexes[k];
      this.#values[other] -= change * solved.values[other];
      this.#review(other);
    }
    this.#weights?.pivot(position, solved);
    this.#factor.replace(position, entering, solved);
    this.#direction[entering] = 0;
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
