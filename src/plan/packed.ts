import { hostBlockName, requestBlockName } from "../ilp/formulation.js";
import type { Ilp } from "../ilp/live-ilp.js";
import type { Placed } from "../ilp/running.js";
import type { Locations } from "../solver/problem/bin.js";
import type { Placements } from "./draft.js";

/** Reads the packing solver's answer, which says for every deployment where it runs and how its parts are bound. */
export function placePacked(
  ilp: Ilp,
  columns: ReadonlyMap<string, readonly number[]>,
  locations?: Locations,
): Placements {
  const prefix = hostBlockName("").length;
  const placements = new Map<string, Placed[]>();
  for (const [request, { read }] of ilp.requests) {
    const block = requestBlockName(request);
    const placed = read(columns.get(block) ?? []).map(({ path, component, pool, cost, column = -1, ...chosen }) => {
      const location = locations?.get(block)?.get(column);
      const host = location ? ilp.hosts.get(location.bin.slice(prefix))?.host : chosen.host;
      const fit = location && host ? pool.fitsOn(host.hardware)[location.way] : chosen.fit;
      if (!host || !fit) throw new Error(`the solver left ${pool.filter.implementation.name} without a host`);
      return { path, component, pool, cost, host, fit };
    });
    if (placed.length > 0) placements.set(request, placed);
  }
  return placements;
}
