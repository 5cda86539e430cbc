/**
 * An immutable piece of an ILP: some columns, and the limits of the rows that it owns. Rows are numbered across all
 * blocks, and one that no block limits must sum to 0. Plain data, so it can be sent to a worker.
 */
export interface Block {
  /** Stays the same from one version of the block to the next. */
  readonly name: string;
  /** Blocks are laid out in rising order of this. */
  readonly tier: number;
  readonly limits: readonly RowLimit[];
  /** Every column is a whole number from 0 up to this. */
  readonly upper: number;
  readonly cost: Float64Array;
  /** Column j has the entries from `starts[j]` up to `starts[j + 1]`. */
  readonly starts: Int32Array;
  readonly entryRows: Int32Array;
  readonly entryValues: Float64Array;
  /** Where the greatest of them is minimized: what each column counts for, or -Infinity. */
  readonly bottlenecks?: Float64Array;
  readonly penalties?: readonly Penalty[];
}

export interface RowLimit {
  readonly row: number;
  readonly lower: number;
  readonly upper: number;
}

/** What using some columns gives up, apart from their cost: `weight` times a whole amount for each. */
export interface Penalty {
  /** Losses are minimized rank by rank from 0, all before the cost. Those of rank `PRICED` are added to the cost. */
  readonly rank: number;
  /** Greater than 0, and the same for all losses of rank `PRICED`. */
  readonly weight: number;
  readonly columns: Int32Array;
  readonly amounts: Int32Array;
}

export const PRICED = Infinity;
