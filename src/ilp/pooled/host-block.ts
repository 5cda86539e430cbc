import type { Host } from "../../evaluation/hosts/hardware.js";
import { type Offers, offersOf } from "../../evaluation/hosts/offers.js";
import type { Pool } from "../../evaluation/hosts/pools.js";
import type { Block } from "../../solver/problem/block.js";
import { capacityRow, type HostBlock, type HostContext, hostBlockName } from "../formulation.js";

/** A column z[pool, host] for each pool that can run here. Pools that the previous block saw are not evaluated again. */
export function pooledHostBlock({ host, batches, previous, isBottleneck, count }: HostContext): HostBlock {
  const known = previous?.host.revision === host.revision && previous.host.id === host.id ? previous : undefined;
  const all = batches();
  const unseen = all.slice(all.findLastIndex(({ serial }) => serial <= (known?.seen ?? 0)) + 1);
  const seen = unseen.at(-1)?.serial ?? known?.seen ?? 0;
  const offers = offersOf(host.hardware, unseen);
  count(unseen.length);
  if (known && offers.pools.length === 0 && !known.pools.some(({ isDropped }) => isDropped)) {
    const isSame = known.host.capacity === host.capacity && known.host.cordoned === host.cordoned;
    const block = isSame ? known.block : { ...known.block, ...capacityOf(host) };
    return hostBlockOf(host, block, known.pools, seen);
  }
  const { pools, costs } = known ? joined(known, offers) : offers;

  // z supplies its pool's row, Σ z[pool, ·] − Σ y[choices of the pool] = 0, and takes room on the host.
  const starts = new Int32Array(pools.length + 1);
  const entryRows = new Int32Array(2 * pools.length).fill(host.id);
  pools.forEach(({ id }, column) => {
    entryRows[2 * column] = id;
    starts[column + 1] = 2 * column + 2;
  });
  const cost = new Float64Array(costs);
  const entryValues = new Float64Array(entryRows.length).fill(1);
  const columns = { cost, starts, entryRows, entryValues, bottlenecks: isBottleneck ? cost : undefined };
  return hostBlockOf(host, { name: hostBlockName(host.path), tier: 0, ...capacityOf(host), ...columns }, pools, seen);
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
    costs: Array.from(block.cost).filter(isOpen).concat(added.costs),
  };
}
