import type { Host } from "../../evaluation/hosts/hardware.js";
import { offersOf } from "../../evaluation/hosts/offers.js";
import type { Pool } from "../../evaluation/hosts/pools.js";
import { exceeds, type Limit, requireAtMost } from "../../evaluation/limits.js";

/** About this many hosts tell whether it is worth counting on all. */
const SAMPLE = 64;

/**
 * Counts the columns that hosts will lead to, which is far quicker than building them. `weights` says how many a pool
 * stands for on each host that can run it, and for each way to bind the parts that it consumes.
 */
export function requireFewColumns(
  limit: Limit,
  weights: ReadonlyMap<Pool, number>,
  hosts: ReadonlyMap<string, Host>,
): void {
  const columnsFor = (pools: readonly Pool[], waysOf: (pool: Pool) => number): number =>
    pools.reduce((sum, pool) => sum + (weights.get(pool) ?? 0) * (consumesParts(pool) ? waysOf(pool) : 1), 0);
  const pools = [...weights.keys()];
  if (!exceeds(limit, columnsFor(pools, (pool) => usualWaysOf(pool, hosts)) * hosts.size)) return;

  const batches = pools.map((pool) => ({ filter: pool.filter, pools: [pool] }));
  const columnsOn = ({ hardware }: Host): number =>
    columnsFor(offersOf(hardware, batches).pools, (pool) => pool.fitsOn(hardware).length);
  const sample = sampleOf(hosts, SAMPLE);
  if (!exceeds(limit, (hosts.size / sample.length) * sample.reduce((sum, host) => sum + columnsOn(host), 0))) return;

  let columns = 0;
  for (const host of hosts.values()) {
    columns += columnsOn(host);
    requireAtMost(limit, columns);
  }
}

function sampleOf(hosts: ReadonlyMap<string, Host>, most: number): Host[] {
  const stride = Math.ceil(hosts.size / most);
  return [...hosts.values()].filter((_, index) => index % stride === 0);
}

const consumesParts = ({ amounts }: Pool): boolean => amounts.consuming.some(({ part }) => part > 0);

const usualWays = new WeakMap<Pool, number>();

/** A guess from a few hosts, made once. It only decides whether to count. */
function usualWaysOf(pool: Pool, hosts: ReadonlyMap<string, Host>): number {
  const ways =
    usualWays.get(pool) ?? Math.max(1, ...sampleOf(hosts, 3).map(({ hardware }) => pool.fitsOn(hardware).length));
  usualWays.set(pool, ways);
  return ways;
}
