import { compensatedSum } from "../../common/sum.js";
import { type Solution, solutionOf } from "../problem/block-mip.js";
import { largestOf, type Mip } from "../problem/mip.js";
import { DualSimplex, FEASIBILITY, type SimplexStatus } from "../simplex/dual-simplex.js";
import type { Lp } from "../simplex/lp.js";
import { Contraction } from "./contraction.js";
import { isLimit, type Prices, priceOf, pricesAt, provesInfeasible } from "./lagrangian.js";

/** A simplex basis in terms that outlast a version of the problem: digests of the entries of its columns. */
export type Basis = ReadonlySet<number>;

/** An LP's duals, and how much flows through each balance, by the rows of the whole problem. */
export interface Duals {
  readonly ofRow: Float64Array;
  readonly flows: Float64Array;
}

/** Reduced costs below this share of the largest price are rounding. */
const ROUNDING = 2e-14;

/**
 * The LP relaxation over some of a problem's columns. It starts from given shadow prices, with as much of an earlier
 * basis as is tight there.
 */
export class RestrictedMaster {
  /** The LP, in flow form. */
  readonly mip: Mip;
  /** Its columns are those of `mip`, then a slack for each limit, then the unit columns. */
  readonly simplex: DualSimplex;
  readonly #problem: Mip;
  readonly #contraction: Contraction;
  readonly #limits: number[] = [];

  constructor(problem: Mip, columns: ArrayLike<number>, shadowPrices: Float64Array, basis: Basis = new Set()) {
    this.#problem = problem;
    this.#contraction = new Contraction(problem, columns);
    const { mip, rows, columns: originals } = this.#contraction;
    this.mip = mip;
    for (let row = 0; row < rows.length; row++) if (isLimit(mip, row)) this.#limits.push(row);
    const prices = pricesAt(mip, new Float64Array(rows.map((row) => shadowPrices[row])));
    const tolerance = ROUNDING * largestOf(prices.ofRow);
    const tight = this.#tightColumns(prices, tolerance, basis);
    const ceilingOf = (k: number): number =>
      1 + (k < mip.cost.length ? problem.upper[originals[k]] : mip.rowUpper[this.#limits[k - mip.cost.length]]);
    this.simplex = new DualSimplex(standardForm(mip, this.#limits, ceilingOf), prices.ofRow, tight, tolerance / 4);
  }

  /** Runs the simplex method, until it ends or a shadow price has moved by `radius`. */
  solve(isOver: () => boolean, radius: number): SimplexStatus {
    const status = this.simplex.run({ isOver, region: { rows: this.#limits, radius } });
    this.simplex.polish();
    return status;
  }

  /** Of the columns of `mip`. */
  get #values(): Float64Array {
    return this.simplex.solution.subarray(0, this.mip.cost.length);
  }

  get basis(): Basis {
    const basis = new Set<number>();
    const { columns, rows } = this.#contraction;
    for (const k of this.simplex.basis) {
      if (k < columns.length) basis.add(digestOf(this.#problem, columns[k]));
      else if (k < columns.length + this.#limits.length) basis.add(~rows[this.#limits[k - columns.length]]);
    }
    return basis;
  }

  get duals(): Duals {
    const { starts, entryRows, rowLower } = this.#problem;
    const { columns, values } = this.#contraction.expand(this.#values);
    const flows = new Float64Array(rowLower.length);
    for (let k = 0; k < columns.length; k++) flows[entryRows[starts[columns[k]]]] += values[k];
    return { ofRow: this.#contraction.expandDuals(this.simplex.duals), flows };
  }

  /** Shadow prices that may prove the whole problem infeasible, if the simplex method met any. */
  get ray(): Float64Array | undefined {
    return this.simplex.ray && this.#contraction.expandDuals(this.simplex.ray);
  }

  /** Whether these duals prove it infeasible. Unless they do, they cannot prove that of the whole problem. */
  isRefutedBy(duals: Float64Array): boolean {
    return provesInfeasible(this.mip, new Float64Array(this.#contraction.rows.map((row) => duals[row])));
  }

  /**
   * A dual bound under the simplex method's column bounds. It holds for any duals, so it does not depend on that
   * method's tolerances. With `alongRay`, it is Infinity if the ray proves that there is no solution.
   */
  provenBound(alongRay: boolean): number {
    const { simplex, mip } = this;
    if (!alongRay) simplex.polish();
    const duals = ((alongRay && simplex.ray) || simplex.duals).slice();
    for (const row of this.#limits) duals[row] = Math.min(0, duals[row]);
    const terms: number[] = [];
    for (let row = 0; row < duals.length; row++)
      if (mip.rowUpper[row] !== 0) terms.push(duals[row] * mip.rowUpper[row]);
    for (let k = 0; k < mip.cost.length; k++) {
      let reducedCost = alongRay ? 0 : mip.cost[k];
      for (let entry = mip.starts[k]; entry < mip.starts[k + 1]; entry++) {
        reducedCost -= mip.entryValues[entry] * duals[mip.entryRows[entry]];
      }
      const most = Math.min(simplex.upper[k], this.#problem.upper[this.#contraction.columns[k]]);
      const term = reducedCost * (reducedCost < 0 ? most : simplex.lower[k]);
      if (term !== 0) terms.push(term);
    }
    const error = 8 * Number.EPSILON * terms.reduce((sum, term) => sum + Math.abs(term), 0);
    const bound = compensatedSum(terms) - error;
    if (!alongRay) return bound;
    return bound > FEASIBILITY / 2 ? Infinity : -Infinity;
  }

  /** The whole problem's solution where the LP's values are whole numbers, up to rounding. */
  get solution(): Solution {
    const expanded = this.#contraction.expand(this.#values.map(Math.round));
    return solutionOf(expanded.values, expanded.columns);
  }

  /** The old basis where it is still tight. A balance that this leaves out gets its cheapest supplier, a limit its slack. */
  #tightColumns({ ofRow, cheapest }: Prices, tolerance: number, basis: Basis): number[] {
    const { starts, entryRows, entryValues } = this.mip;
    const { columns, rows } = this.#contraction;
    const tight: number[] = [];
    const isCovered = new Uint8Array(rows.length);
    for (let k = 0; k < columns.length && basis.size > 0; k++) {
      const isTight = priceOf(this.mip, ofRow, k) - ofRow[entryRows[starts[k]]] <= tolerance;
      if (!isTight || !basis.has(digestOf(this.#problem, columns[k]))) continue;
      tight.push(k);
      for (let entry = starts[k]; entry < starts[k + 1]; entry++)
        if (entryValues[entry] > 0) isCovered[entryRows[entry]] = 1;
    }
    for (let row = 0; row < rows.length; row++) if (!isCovered[row] && cheapest[row] >= 0) tight.push(cheapest[row]);
    this.#limits.forEach((row, k) => {
      if (-ofRow[row] <= tolerance && (!isCovered[row] || basis.has(~rows[row]))) tight.push(columns.length + k);
    });
    return tight;
  }
}

/** Makes every row an equation, and adds the unit columns. */
function standardForm(mip: Mip, limits: readonly number[], ceilingOf: Lp["ceilingOf"]): Lp {
  const units = limits.concat([...mip.rowUpper.keys()]);
  const [width, size] = [mip.cost.length, mip.entryRows.length];
  const cost = new Float64Array(width + units.length);
  const starts = new Int32Array(cost.length + 1);
  const [indexes, values] = [new Int32Array(size + units.length), new Float64Array(size + units.length).fill(1, size)];
  cost.set(mip.cost);
  starts.set(mip.starts);
  indexes.set(mip.entryRows);
  indexes.set(units, size);
  values.set(mip.entryValues);
  for (let k = 1; k <= units.length; k++) starts[width + k] = size + k;
  return { matrix: { starts, indexes, values }, cost, rightSide: mip.rowUpper, ceilingOf };
}

/** Not negative, and small enough to be stored without a box. Two columns that share one cost only speed. */
function digestOf({ starts, entryRows }: Mip, column: number): number {
  let digest = 0;
  for (let entry = starts[column]; entry < starts[column + 1]; entry++) {
    digest = Math.imul(digest ^ (digest >>> 15) ^ (entryRows[entry] + 1), 0x9e3779b1);
  }
  return digest >>> 2;
}
