import type { Part } from "../../language/declarations.js";
import { onlyBinding } from "./bind.js";
import { type Bound, passes, reaches } from "./compile.js";
import type { Hardware } from "./hardware.js";
import type { Batch, Filter, Pool } from "./pools.js";

/** Pools that can run on a host, and what each costs there. */
export interface Offers {
  readonly pools: readonly Pool[];
  readonly costs: readonly number[];
}

export function offersOf(hardware: Hardware, batches: readonly Omit<Batch, "serial">[]): Offers {
  const pools: Pool[] = [];
  const costs: number[] = [];
  let shape: readonly Part[] | undefined;
  let bound: ReturnType<typeof onlyBinding>;
  for (const { filter, pools: candidates } of batches) {
    if (filter.shape !== shape) {
      shape = filter.shape;
      bound = onlyBinding(shape, hardware);
    }
    if (!bound || (bound !== "several" && !admits(filter, bound))) continue;
    for (const pool of candidates) {
      const cost = bound === "several" ? pool.fitOn(hardware)?.cost : pool.costOf(bound);
      if (cost === undefined || !Number.isFinite(cost)) continue;
      pools.push(pool);
      costs.push(cost);
    }
  }
  return { pools, costs };
}

function admits({ thresholds, tests }: Filter, bound: Bound): boolean {
  for (let k = 0; k < thresholds.length; k++) if (!reaches(bound, thresholds[k])) return false;
  return thresholds.length === tests.length || passes(tests, bound);
}
