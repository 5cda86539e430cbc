import { remembered } from "../../common/collections.js";
import type { Part } from "../../language/declarations.js";
import { onlyBinding } from "./bind.js";
import { type Bound, passes, reaches } from "./compile.js";
import { compileMany } from "./compile-many.js";
import type { Hardware } from "./hardware.js";
import type { Batch, Filter, Pool } from "./pools.js";

/** Pools that can run on a host, and what each costs there. */
export interface Offers {
  readonly pools: readonly Pool[];
  readonly costs: Float64Array;
}

/** From so many pools in a batch, their costs are evaluated together. */
const MANY = 4;

const costsOfAll = remembered((pools: readonly Pool[]) =>
  compileMany(
    pools.map(({ cost }) => cost),
    pools[0].filter.shape,
  ),
);

/** Where the costs are gathered, until their number is known. */
let gathered = new Float64Array(1024);

export function offersOf(hardware: Hardware, batches: readonly Omit<Batch, "serial">[]): Offers {
  const pools: Pool[] = [];
  let shape: readonly Part[] | undefined;
  let bound: ReturnType<typeof onlyBinding>;
  for (const { filter, pools: candidates } of batches) {
    if (filter.shape !== shape) {
      shape = filter.shape;
      bound = onlyBinding(shape, hardware);
    }
    if (!bound || (bound !== "several" && !admits(filter, bound))) continue;
    const all = bound !== "several" && candidates.length >= MANY ? costsOfAll(candidates)(bound) : undefined;
    reserve(pools.length + candidates.length);
    for (let k = 0; k < candidates.length; k++) {
      const pool = candidates[k];
      const cost = all ? all[k] : costOn(hardware, bound, pool);
      if (Number.isFinite(cost)) gathered[pools.push(pool) - 1] = cost;
    }
  }
  return { pools, costs: gathered.slice(0, pools.length) };
}

const costOn = (hardware: Hardware, bound: Bound | "several", pool: Pool): number =>
  bound === "several" ? (pool.fitOn(hardware)?.cost ?? Number.NaN) : pool.costOf(bound);

function reserve(length: number): void {
  if (length <= gathered.length) return;
  const grown = new Float64Array(2 * length);
  grown.set(gathered);
  gathered = grown;
}

function admits({ thresholds, tests }: Filter, bound: Bound): boolean {
  for (let k = 0; k < thresholds.length; k++) if (!reaches(bound, thresholds[k])) return false;
  return thresholds.length === tests.length || passes(tests, bound);
}
