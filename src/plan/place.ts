import type { Host } from "../evaluation/hosts/hardware.js";
import type { Pool } from "../evaluation/hosts/pools.js";
import { hostBlockName, requestBlockName } from "../ilp/formulation.js";
import type { Ilp } from "../ilp/live-ilp.js";
import type { Locations } from "../solver/problem/bin.js";
import { Draft, type Movable, type Placements } from "./draft.js";
import { undoNeedlessChanges } from "./needless.js";

export type { Placements };

type Columns = ReadonlyMap<string, readonly number[]>;

/**
 * Reads a solution's columns as deployments on hosts. Where it makes no difference, each keeps the host that it has,
 * and each request the deployments that it has in `repaired`. `locations` has the hosts that the solver chose itself.
 */
export function place(ilp: Ilp, columns: Columns, repaired?: Placements, locations?: Locations): Placements {
  const draft = new Draft(ilp);
  const room = roomIn(ilp, columns);
  const take = (pool: Pool, host: Host | undefined): Host | undefined => {
    const hosts = room.get(pool);
    const left = host && hosts?.get(host);
    if (!left) return undefined;
    if (left > 1) hosts?.set(host, left - 1);
    else hosts?.delete(host);
    return host;
  };

  const unplaced: Movable[] = [];
  for (const [name, { read }] of ilp.requests) {
    const located = locations?.get(requestBlockName(name));
    const chosen = read(columns.get(requestBlockName(name)) ?? []).map((one) => {
      const block = located?.get(one.column ?? -1)?.bin;
      return block ? { ...one, host: draft.findHost(block.slice(hostBlockName("").length)) } : one;
    });
    for (const one of chosen.length > 0 ? draft.add(name, chosen) : []) if (!one.host) unplaced.push(one);
  }
  // Those that can stay as they are come first, and then those that can keep their host.
  for (const mustStay of [true, false]) {
    for (const one of unplaced) {
      const { deployed, chosen } = one;
      if (one.host || !deployed || (mustStay && deployed.implementation !== chosen.pool.filter.implementation.name))
        continue;
      draft.move(one, take(chosen.pool, draft.findHost(deployed.resourcePath)));
    }
  }
  for (const one of unplaced) {
    if (!one.host) draft.move(one, take(one.chosen.pool, room.get(one.chosen.pool)?.keys().next().value));
  }
  undoNeedlessChanges(draft, repaired);
  return draft.placements;
}

/** How much room each pool was given on each host. */
function roomIn({ hosts }: Ilp, columns: Columns): Map<Pool, Map<Host, number>> {
  const offers = new Map<Pool, Map<Host, number>>();
  const prefix = hostBlockName("");
  for (const [name, used] of columns) {
    const block = name.startsWith(prefix) ? hosts.get(name.slice(prefix.length)) : undefined;
    if (!block) continue;
    for (const column of used) {
      const room = offers.get(block.pools[column]) ?? new Map<Host, number>();
      offers.set(block.pools[column], room.set(block.host, (room.get(block.host) ?? 0) + 1));
    }
  }
  return offers;
}
