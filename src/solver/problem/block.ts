import type { Bin, BinColumns } from "./bin.js";
import type { Budget } from "./budget.js";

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
  /** For a bottleneck objective, which is the greatest of these among the columns in use; -Infinity counts for none. */
  readonly bottlenecks?: Float64Array;
  /** Clauses that a request's rows leave out. Only the tree solver heeds them. */
  readonly budget?: Budget;
  readonly penalties?: readonly Penalty[];
  /** Minimized after the cost, rank by rank from 0, to choose among equally good solutions. Their weights are 1. */
  readonly ties?: readonly Penalty[];
  /** Where hosts are packed, a host's block has the first and a request's the second. */
  readonly bin?: Bin;
  readonly binColumns?: BinColumns;
}

export interface RowLimit {
  readonly row: number;
  readonly lower: number;
  readonly upper: number;
}

/** A term of a secondary objective: using `columns[k]` adds `weight * amounts[k]` to the objective of its rank. */
export interface Penalty {
  /** Ranks are minimized lexicographically from 0, all before the cost. Rank `PRICED` is added to the cost instead. */
  readonly rank: number;
  /** Greater than 0, and the same for all penalties of rank `PRICED`. */
  readonly weight: number;
  readonly columns: Int32Array;
  readonly amounts: Int32Array;
}

export const PRICED = Infinity;

/** The rank of the priorities of the requests that are shed. */
export const PRIORITY_RANK = 2;

/** A block that owns rows and has no columns. */
export const emptyBlock = (name: string, limits: readonly RowLimit[]): Block => ({
  name,
  tier: 0,
  limits,
  upper: 1,
  cost: new Float64Array(),
  starts: new Int32Array(1),
  entryRows: new Int32Array(),
  entryValues: new Float64Array(),
});
