import { remembered } from "../common/collections.js";
import type { Host } from "../evaluation/hosts/hardware.js";
import type { Pool } from "../evaluation/hosts/pools.js";
import type { Ilp } from "../ilp/live-ilp.js";

/** The hosts that can run a pool, available or not, and what it costs on each. */
export interface PoolOffers {
  /** Indexes into `Offers.hosts`. */
  readonly indexes: Int32Array;
  readonly costs: Float64Array;
}

export interface Offers {
  readonly hosts: readonly Host[];
  readonly to: (pool: Pool) => PoolOffers;
}

/** The host blocks, turned around. The paper's formulation has no columns there, so it evaluates the pools. */
export const offersIn = remembered(({ hosts: blocks, flow, rowCount }: Ilp): Offers => {
  const hosts = Array.from(blocks.values(), ({ host }) => host);
  if (!flow) return { hosts, to: remembered((pool) => evaluated(pool, hosts)) };

  const starts = new Int32Array(rowCount + 1);
  for (const { pools } of blocks.values()) for (const { id } of pools) starts[id + 1]++;
  for (let id = 0; id < rowCount; id++) starts[id + 1] += starts[id];
  const [indexes, costs] = [new Int32Array(starts[rowCount]), new Float64Array(starts[rowCount])];
  const next = starts.slice();
  let index = 0;
  for (const { pools, block } of blocks.values()) {
    for (let column = 0; column < pools.length; column++) {
      const place = next[pools[column].id]++;
      indexes[place] = index;
      costs[place] = block.cost[column];
    }
    index++;
  }
  const to = ({ id }: Pool): PoolOffers => ({
    indexes: indexes.subarray(starts[id], starts[id + 1]),
    costs: costs.subarray(starts[id], starts[id + 1]),
  });
  return { hosts, to: remembered(to) };
});

function evaluated(pool: Pool, hosts: readonly Host[]): PoolOffers {
  const [indexes, costs]: number[][] = [[], []];
  hosts.forEach(({ hardware }, index) => {
    const fit = pool.fitOn(hardware);
    if (fit) costs[indexes.push(index) - 1] = fit.cost;
  });
  return { indexes: new Int32Array(indexes), costs: new Float64Array(costs) };
}
