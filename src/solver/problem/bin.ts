/*
 * Where deployments use up a host's values, the host is a *bin*. Its block then has no columns: it describes the
 * multidimensional knapsack that they would form, which is far smaller, and which the packing solver reads directly.
 */

export interface Bin {
  readonly type: BinType;
  /** It keeps the columns that name it, and supplies no pool. */
  readonly isCordoned: boolean;
  /** The values of the host and its parts that can be consumed. Bins that are inside each other share some. */
  readonly dimensions: readonly Dimension[];
  /** Each counts once if the bin holds anything: the outermost first. Bins in one rack share the rack's. */
  readonly overheads: readonly Overhead[];
  /** Each counts once if a deployment's `Usage` names it. */
  readonly partOverheads: readonly Overhead[];
  /** For each way to group bins, such as by zone, the group that this one is in. */
  readonly domains: ReadonlyMap<string, string>;
}

export interface Dimension {
  /** Unique in the problem. */
  readonly name: string;
  /** NaN where the resource lacks the value, so that nothing fits. */
  readonly total: number;
}

export interface Overhead {
  /** Unique in the problem. */
  readonly name: string;
  readonly cost: number;
}

/**
 * The *ways* to run a deployment in a bin: one for each pool and each binding of parts that uses something else. Those
 * of one pool are neighbours. Hosts that differ only in their totals and overheads share a type.
 */
export interface BinType {
  /** The same for types with the same content, also after they were copied to a worker. */
  readonly id: number;
  /** By way: the row of its pool, its cost and what it uses. */
  readonly pools: Int32Array;
  readonly costs: Float64Array;
  readonly usages: readonly Usage[];
}

/** What one deployment takes from a bin, beside one unit of its capacity. */
export interface Usage {
  /** Into `Bin.dimensions`. */
  readonly dimensions: readonly number[];
  readonly amounts: readonly number[];
  /** Into `Bin.partOverheads`. */
  readonly overheads: readonly number[];
}

/** What a request's block says of bins. */
export interface BinColumns {
  /** By column: those that put a deployment in one particular bin, and so have an entry in its capacity row. */
  readonly sites: ReadonlyMap<number, Site>;
  /** By column: what its `placing` lines ask. */
  readonly placings: ReadonlyMap<number, readonly PlacingRule[]>;
  /** Whether anything runs for the request now. */
  readonly isRunning: boolean;
}

export interface Site {
  readonly usage: Usage;
  /** The column that makes the same choice on any host of its pool. */
  readonly pooled?: number;
  /** Whether it leaves a running deployment as it is. */
  readonly isStay: boolean;
}

export interface PlacingRule {
  /** Each counts among the balance rows that the column draws on; -1 is the column's own deployment. */
  readonly members: readonly number[];
  readonly isApart: boolean;
  /** A key of `Bin.domains`. Without it, each bin is a domain of its own. */
  readonly grouping?: string;
}

/** Where a column that draws on a pool has its deployment. */
export interface Location {
  /** The name of the bin's block. */
  readonly bin: string;
  /** Counts among the ways of that pool. */
  readonly way: number;
}

/** By the name of a request's block, and then by column. */
export type Locations = ReadonlyMap<string, ReadonlyMap<number, Location>>;

/** A total may exceed a value by this fraction of it, as the model language says. */
export const OVERFILL = 1e-12;

/** Whether one deployment fits a bin that holds nothing else. */
export const fitsAlone = ({ dimensions, amounts }: Usage, bin: Pick<Bin, "dimensions">): boolean =>
  dimensions.every((dimension, k) => {
    const { total } = bin.dimensions[dimension];
    return amounts[k] - total <= OVERFILL * Math.abs(total);
  });
