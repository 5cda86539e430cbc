import type { PlacingRule } from "../../problem/bin.js";

/** What flow form cannot say of packed hosts. Columns and rows are those of the whole problem. */
export interface Bins {
  /** The rows of the hosts' capacities, each with its `Bin.domains`. */
  readonly hosts: ReadonlyMap<number, ReadonlyMap<string, string>>;
  /** The rows of the values that are consumed. */
  readonly dimensions: ReadonlySet<number>;
  /** By column: the overheads that it brings about. Each is a column that is in no tree, and only has a cost. */
  readonly overheads: readonly (readonly number[] | undefined)[];
  /** By overhead: how many hosts can bring it about. */
  readonly sharers: ReadonlyMap<number, number>;
  /** By column: how much of its host it takes. Those of one host add up to at most 1 in any solution. */
  readonly shares: Float64Array;
  readonly placings: ReadonlyMap<number, readonly PlacingRule[]>;
  /** The columns that leave a running deployment as it is, each with the column that would move it. */
  readonly stays: ReadonlyMap<number, number | undefined>;
}

/** What a `placing` line compares of a host; undefined where the host has nothing for it. */
export const domainOf = ({ hosts }: Bins, host: number, grouping: string | undefined): unknown =>
  grouping === undefined ? host : hosts.get(host)?.get(grouping);

/**
 * Spreads each overhead over the deployments that would bring it about, by the share of the host that they take. No
 * solution then costs more than it did, so a bound for these costs is one for the others.
 */
export function amortized(bins: Bins | undefined, costs: Float64Array): Float64Array {
  if (!bins || bins.sharers.size === 0) return costs;
  const spread = costs.slice();
  for (const [column, share] of bins.shares.entries()) {
    for (const overhead of bins.overheads[column] ?? [])
      spread[column] += (share * costs[overhead]) / (bins.sharers.get(overhead) ?? 1);
  }
  for (const overhead of bins.sharers.keys()) spread[overhead] = 0;
  return spread;
}
