import type { Host } from "../../evaluation/hosts/hardware.js";
import { type Offers, offersOf } from "../../evaluation/hosts/offers.js";
import type { Batch, Pool } from "../../evaluation/hosts/pools.js";
import type { Block } from "../../solver/problem/block.js";
import { capacityRow, type HostBlock, type HostContext, hostBlockName } from "../formulation.js";

/** A column z[pool, host] for each pool that can run here. Pools that the previous block saw are not evaluated again. */
export function pooledHostBlock({ host, batches, previous, isBottleneck, count }: HostContext): HostBlock {
  const known = previous?.host.revision === host.revision && previous.host.id === host.id ? previous : undefined;
  const unseen = known ? batchesAfter(known.seen, batches()) : batches();
  const seen = unseen.at(-1)?.serial ?? known?.seen ?? 0;
  const offers = offersOf(host.hardware, unseen);
  count(unseen.length);
  if (known && offers.pools.length === 0 && !known.pools.some(({ isDropped }) => isDropped)) {
    const isSame = known.host.capacity === host.capacity && known.host.cordoned === host.cordoned;
    const block = isSame ? known.block : { ...known.block, ...capacityOf(host) };
    return hostBlockOf(host, block, known.pools, seen);
  }
  const { pools, costs: cost } = known ? joined(known, offers) : offers;

  // z supplies its pool's row, Σ z[pool, ·] − Σ y[choices of the pool] = 0, and takes room on the host.
  const entryRows = new Int32Array(2 * pools.length);
  for (let column = 0; column < pools.length; column++) {
    entryRows[2 * column] = pools[column].id;
    entryRows[2 * column + 1] = host.id;
  }
  const { starts, entryValues } = patternOf(pools.length);
  const columns = { cost, starts, entryRows, entryValues, bottlenecks: isBottleneck ? cost : undefined };
  return hostBlockOf(host, { name: hostBlockName(host.path), tier: 0, ...capacityOf(host), ...columns }, pools, seen);
}

const batchesAfter = (seen: number, all: readonly Batch[]): Batch[] =>
  all.slice(all.findLastIndex(({ serial }) => serial <= seen) + 1);

type Pattern = Pick<Block, "starts" | "entryValues">;

/** The k-th is for fewer than 2^k columns. A block that is sent to a worker takes the whole of its arrays' buffers along. */
const patterns: Pattern[] = [];

/** Columns of two entries, which are 1. All hosts share these arrays, which are over half of a block. */
function patternOf(columns: number): Pattern {
  const k = 32 - Math.clz32(columns);
  patterns[k] ??= {
    starts: new Int32Array(2 ** k).map((_, column) => 2 * column),
    entryValues: new Float64Array(2 * 2 ** k).fill(1),
  };
  const { starts, entryValues } = patterns[k];
  return { starts: starts.subarray(0, columns + 1), entryValues: entryValues.subarray(0, 2 * columns) };
}

const capacityOf = (host: Host): Pick<Block, "limits" | "upper"> => ({
  limits: [capacityRow(host)],
  // A cordoned host supplies no pool: only stay columns can use it.
  upper: host.cordoned ? 0 : Math.max(1, host.capacity),
});

function hostBlockOf(host: Host, block: Block, pools: readonly Pool[], seen: number): HostBlock {
  const names: HostBlock["names"] = (spell) => ({
    columns: pools.map((pool) => `${spell.pool(pool)}#${spell.host(host)}`),
    rows: new Map([[host.id, `capacity_${spell.host(host)}`]]),
  });
  return { host, block, pools, seen, rowCount: 1, names };
}

function joined({ pools, block }: HostBlock, added: Offers): Offers {
  const isOpen = (_: unknown, column: number): boolean => !pools[column].isDropped;
  return {
    pools: pools.filter(isOpen).concat(added.pools),
    costs: new Float64Array([...block.cost.filter(isOpen), ...added.costs]),
  };
}
