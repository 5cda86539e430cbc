import type { Part } from "../../language/declarations.js";
import { onlyBinding } from "./bind.js";
import type { Hardware } from "./hardware.js";
import { type Batch, type Pool, passes } from "./pools.js";

/** Pools that can run on a host, and what each costs there. */
export interface Offers {
  readonly pools: readonly Pool[];
  readonly costs: readonly number[];
}

export function offersOf(hardware: Hardware, batches: readonly Omit<Batch, "serial">[]): Offers {
  const [pools, costs]: [Pool[], number[]] = [[], []];
  let shape: readonly Part[] | undefined;
  let bound: ReturnType<typeof onlyBinding>;
  for (const { filter, pools: candidates } of batches) {
    if (filter.shape !== shape) {
      shape = filter.shape;
      bound = onlyBinding(shape, hardware);
    }
    if (!bound || (bound !== "several" && !passes(filter.tests, bound))) continue;
    for (const pool of candidates) {
      const cost = bound === "several" ? pool.fitOn(hardware)?.cost : pool.costOf(bound);
      if (cost === undefined || !Number.isFinite(cost)) continue;
      pools.push(pool);
      costs.push(cost);
    }
  }
  return { pools, costs };
}
