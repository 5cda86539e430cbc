import type { Host } from "../../evaluation/hosts/hardware.js";
import { offersOf } from "../../evaluation/hosts/offers.js";
import type { Pool } from "../../evaluation/hosts/pools.js";
import { exceeds, type Limit, requireAtMost } from "../../evaluation/limits.js";

/** About this many hosts tell whether it is worth counting on all. */
const SAMPLE = 64;

/**
 * Counts the columns that hosts will lead to, which is far quicker than building them. `weights` says how many a pool
 * stands for on each host that can run it.
 */
export function requireFewColumns(
  limit: Limit,
  weights: ReadonlyMap<Pool, number>,
  hosts: ReadonlyMap<string, Host>,
): void {
  const columnsFor = (pools: readonly Pool[]): number => pools.reduce((sum, pool) => sum + (weights.get(pool) ?? 0), 0);
  const pools = [...weights.keys()];
  if (!exceeds(limit, columnsFor(pools) * hosts.size)) return;

  const batches = pools.map((pool) => ({ filter: pool.filter, pools: [pool] }));
  const columnsOn = ({ hardware }: Host): number => columnsFor(offersOf(hardware, batches).pools);
  const stride = Math.ceil(hosts.size / SAMPLE);
  const sample = [...hosts.values()].filter((_, index) => index % stride === 0);
  if (!exceeds(limit, stride * sample.reduce((sum, host) => sum + columnsOn(host), 0))) return;

  let columns = 0;
  for (const host of hosts.values()) {
    columns += columnsOn(host);
    requireAtMost(limit, columns);
  }
}
