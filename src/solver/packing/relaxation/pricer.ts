/** What one bin holds: a column of the master problem. */
export interface Load {
  /** Into `Aggregate.classes`. */
  readonly binClass: number;
  /** Each as often as the bin holds it. */
  readonly ways: readonly number[];
}

/** The knapsack problems at one set of prices. */
export interface Pricing {
  /** By pool: what a deployment earns, and how many of them one bin may hold. */
  readonly prices: Float64Array;
  readonly copies: Float64Array;
  /** By class: how many of its bins are left. One without any is skipped. */
  readonly binsLeft: readonly number[];
  /** Filled in by class: no load earns more, less the costs of its ways. */
  readonly bounds: Float64Array;
  /** Filled in with loads that earn much. */
  readonly loads: Load[];
}

/** Solves the knapsack problems of some classes. */
export type Pricer = (pricing: Pricing) => void;
