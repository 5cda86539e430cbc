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
}

export type MipSolver = (mip: Mip, limits: MipLimits) => Promise<MipResult>;

export const largestOf = (costs: Float64Array): number =>
  costs.reduce((most, cost) => Math.max(most, Math.abs(cost)), 0);
