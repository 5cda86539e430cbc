import type { SparseMatrix } from "./sparse.js";

/** Minimize `cost · x` over `x ≥ 0` with `A x = rightSide`. The last columns of A are a unit matrix, and fixed at 0. */
export interface Lp {
  readonly matrix: SparseMatrix;
  /** The simplex method writes to it. */
  readonly cost: Float64Array;
  readonly rightSide: Float64Array;
  /** A value that no solution reaches in this column. */
  readonly ceilingOf: (column: number) => number;
}

export function reducedCostOf({ matrix, cost }: Lp, duals: Float64Array, column: number): number {
  const { starts, indexes, values } = matrix;
  let reducedCost = cost[column];
  for (let entry = starts[column], end = starts[column + 1]; entry < end; entry++) {
    reducedCost -= values[entry] * duals[indexes[entry]];
  }
  return reducedCost;
}

/** What the simplex method goes on changing while its parts read it. */
export interface Iterate {
  /** By row. */
  readonly duals: Float64Array;
  /** Which way each column can move from its bound: 1 up, -1 down, 0 if it is basic or fixed. */
  readonly direction: Int8Array;
}

/** How far a column's reduced cost is from changing its sign. It is negative where the duals are not feasible. */
export const slackOf = (lp: Lp, { duals, direction }: Iterate, column: number): number =>
  direction[column] * reducedCostOf(lp, duals, column);
