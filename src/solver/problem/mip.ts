/** Minimize `cost · x` over whole numbers `0 ≤ x ≤ upper` with `rowLower ≤ A x ≤ rowUpper`. */
export interface Mip {
  readonly cost: Float64Array;
  /** Finite. */
  readonly upper: Float64Array;
  /** A row is an equation, or has one infinite bound. */
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  /** A, by column: column j has the entries from `starts[j]` up to `starts[j + 1]`. */
  readonly starts: Int32Array;
  readonly entryRows: Int32Array;
  readonly entryValues: Float64Array;
}

export interface MipLimits {
  /** The search may end once its solution is proven within this fraction of the optimum. */
  readonly gap: number;
  /** Infinity for no limit. */
  readonly seconds: number;
  /** Polled, by solvers that can, with the best cost so far (Infinity for none) and the bound; true ends the search. */
  readonly shouldStop: (cost: number, bound: number) => boolean;
  /** Called, by solvers that can, with each solution that is better than the last. */
  readonly onSolution?: (values: Float64Array) => void;
}

export interface MipResult {
  /** The best solution that was found, with a value for each column. */
  readonly values?: Float64Array;
  /** No solution costs less. Infinity: there is none. -Infinity: nothing is proven. */
  readonly bound: number;
  /** Whether `values` is proven optimal, or it is proven that there is no solution. */
  readonly proven: boolean;
  /** Whether the solver met numerical trouble. It would meet it again on the same problem. */
  readonly failed?: boolean;
}

export type MipSolver = (mip: Mip, limits: MipLimits) => Promise<MipResult>;

export const largestOf = (costs: Float64Array): number =>
  costs.reduce((most, cost) => Math.max(most, Math.abs(cost)), 0);

/** A power of two, so exact, that brings the largest cost near `size`. Solvers' tolerances are absolute. */
export function scaleFor(largest: number, size: number): number {
  return largest > 0 ? 2 ** Math.min(1000, Math.round(Math.log2(size) - Math.log2(largest))) : 1;
}

/** The answer to a problem without columns, which no solver takes. */
export function solveEmpty({ rowLower, rowUpper }: Mip): MipResult {
  const fits = rowLower.every((lower, row) => lower <= 0 && rowUpper[row] >= 0);
  return fits ? { values: new Float64Array(), bound: 0, proven: true } : { bound: Infinity, proven: true };
}
