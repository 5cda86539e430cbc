import { RANK } from "../ilp/block-builder.js";
import type { Ilp } from "../ilp/formulation.js";
import type { Host } from "../ilp/hosts/hardware.js";
import type { Placed } from "../ilp/running.js";
import type { Rival } from "../solver/task.js";
import type { Placements } from "./place.js";

/** The running plan under a new version of the model; undefined where it is not valid there. */
export function rivalIn(
  ilp: Ilp,
  running: ReadonlyMap<string, unknown>,
  canShed: boolean,
): (Rival & { readonly placements: Placements }) | undefined {
  const placements = new Map<string, readonly Placed[]>();
  const losses: Rival["losses"][number][] = [];
  const loads = new Map<Host, number>();
  let [cost, magnitude, peak] = [0, 0, -Infinity];

  for (const { name, priority } of ilp.declarations.requests.values()) {
    const kept = ilp.requests.get(name)?.kept;
    if (!kept && (running.has(name) || !canShed)) return undefined;
    if (kept) placements.set(name, kept);
    else losses.push({ rank: RANK.priority, weight: priority });

    for (const { host, cost: constant, fit } of kept ?? []) {
      const load = (loads.get(host) ?? 0) + 1;
      if (load > host.capacity) return undefined;
      loads.set(host, load);
      cost += constant + fit.cost;
      magnitude += Math.abs(constant) + Math.abs(fit.cost);
      peak = Math.max(peak, fit.cost);
    }
  }
  return placements.size > 0 ? { placements, cost, magnitude, peak, losses } : undefined;
}
