import { lazy, remembered } from "../common/collections.js";
import type { Host } from "../evaluation/hosts/hardware.js";
import type { Pool } from "../evaluation/hosts/pools.js";
import type { HostBlock } from "../ilp/formulation.js";
import type { Ilp } from "../ilp/live-ilp.js";

/** The hosts that can run a pool, available or not, and what it costs on each. */
export interface PoolOffers {
  /** Indexes into `Offers.hosts`. */
  readonly indexes: Int32Array;
  readonly costs: Float64Array;
}

export interface Offers {
  /** By `Host.id`, so it has holes. */
  readonly hosts: readonly Host[];
  /** The capacity for new deployments, by `Host.id`. */
  readonly openings: Int32Array;
  /** Of all hosts together. */
  readonly capacity: number;
  readonly to: (pool: Pool) => PoolOffers;
}

/** The columns of some host blocks, by pool. */
interface Index {
  readonly blocks: readonly HostBlock[];
  readonly to: Offers["to"];
}

/** The latest for each list of pools. It serves for as long as hosts change only in capacity. */
const indexes = new WeakMap<Ilp["batches"], Index>();

/** The host blocks, turned around. The paper's formulation has no columns there, so it evaluates the pools. */
export const offersIn = remembered((ilp: Ilp): Offers => {
  const blocks = [...ilp.hosts.values()];
  const hosts = new Array<Host>(ilp.rowCount);
  const openings = new Int32Array(ilp.rowCount);
  let capacity = 0;
  for (const { host } of blocks) {
    hosts[host.id] = host;
    openings[host.id] = host.cordoned ? 0 : host.capacity;
    capacity += host.capacity;
  }
  if (!ilp.flow) return { hosts, openings, capacity, to: remembered((pool) => evaluated(pool, blocks)) };

  const index = lazy(() => indexFor(ilp, blocks));
  return { hosts, openings, capacity, to: (pool) => index().to(pool) };
});

function indexFor({ batches, rowCount }: Ilp, blocks: readonly HostBlock[]): Index {
  const known = indexes.get(batches);
  if (known?.blocks.length === blocks.length && known.blocks.every(({ pools }, k) => pools === blocks[k].pools))
    return known;
  const index = indexOf(blocks, rowCount);
  indexes.set(batches, index);
  return index;
}

function indexOf(blocks: readonly HostBlock[], rowCount: number): Index {
  const starts = new Int32Array(rowCount + 1);
  for (const { pools } of blocks) for (const { id } of pools) starts[id + 1]++;
  for (let id = 0; id < rowCount; id++) starts[id + 1] += starts[id];
  const [ids, costs] = [new Int32Array(starts[rowCount]), new Float64Array(starts[rowCount])];
  const next = starts.slice();
  for (const { host, pools, block } of blocks) {
    for (let column = 0; column < pools.length; column++) {
      const place = next[pools[column].id]++;
      ids[place] = host.id;
      costs[place] = block.cost[column];
    }
  }
  const to = ({ id }: Pool): PoolOffers => {
    const [start = 0, end = 0] = starts.subarray(id, id + 2);
    return { indexes: ids.subarray(start, end), costs: costs.subarray(start, end) };
  };
  return { blocks, to: remembered(to) };
}

function evaluated(pool: Pool, blocks: readonly HostBlock[]): PoolOffers {
  const [ids, costs]: number[][] = [[], []];
  for (const { host } of blocks) {
    const fit = pool.fitOn(host.hardware);
    if (fit) costs[ids.push(host.id) - 1] = fit.cost;
  }
  return { indexes: new Int32Array(ids), costs: new Float64Array(costs) };
}
