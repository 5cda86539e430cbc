import { sameItems } from "../common/collections.js";
import { hostBlockName } from "../ilp/formulation.js";
import type { Ilp } from "../ilp/live-ilp.js";
import type { Placed } from "../ilp/running.js";
import type { Locations } from "../solver/problem/bin.js";
import type { Placements } from "./draft.js";

/** Columns that name their hosts mean the same for as long as their block lasts, so the checker can know them again. */
const stays = new WeakMap<object, { readonly columns: readonly number[]; readonly placed: Placed[] }>();

/** Reads the packing solver's answer, which says for every deployment where it runs and how its parts are bound. */
export function placePacked(
  ilp: Ilp,
  columns: ReadonlyMap<string, readonly number[]>,
  locations?: Locations,
): Placements {
  const prefix = hostBlockName("").length;
  const placements = new Map<string, Placed[]>();
  for (const [request, entry] of ilp.requests) {
    const block = entry.block.name;
    const used = columns.get(block) ?? [];
    const known = stays.get(entry);
    if (known && sameItems(known.columns, used)) {
      placements.set(request, known.placed);
      continue;
    }
    const placed = entry.read(used).map(({ path, component, pool, cost, column = -1, ...chosen }) => {
      const location = locations?.get(block)?.get(column);
      const host = location ? ilp.hosts.get(location.bin.slice(prefix))?.host : chosen.host;
      const fit = location && host ? pool.fitsOn(host.hardware)[location.way] : chosen.fit;
      if (!host || !fit) throw new Error(`the solver left ${pool.filter.implementation.name} without a host`);
      return { path, component, pool, cost, host, fit };
    });
    if (placed.length === 0) continue;
    placements.set(request, placed);
    if (!locations?.has(block)) stays.set(entry, { columns: used, placed });
  }
  return placements;
}
