import { merged } from "../common/merged.js";
import type { Host } from "../evaluation/hosts/hardware.js";
import type { Pool } from "../evaluation/hosts/pools.js";
import { type Chosen, hostBlockName, requestBlockName } from "../ilp/formulation.js";
import type { Ilp } from "../ilp/live-ilp.js";
import type { Placed } from "../ilp/running.js";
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

  /** Most requests are served just as they run. If the solution has the room for that, it is taken. */
  const takeAsKept = (chosen: readonly Chosen[], kept: readonly Placed[]): boolean => {
    const isSame = ({ pool, cost, host }: Chosen, k: number): boolean =>
      pool === kept[k].pool &&
      cost === kept[k].cost &&
      (host ? host === kept[k].host : room.get(pool)?.has(kept[k].host) === true);
    if (chosen.length !== kept.length || !chosen.every(isSame)) return false;
    const taken = kept.filter(({ pool, host }, k) => !chosen[k].host && take(pool, host));
    if (taken.length === chosen.filter(({ host }) => !host).length) return true;
    // Two of them wanted the same place.
    for (const { pool, host } of taken) give(room, pool, host);
    return false;
  };

  const unplaced: Movable[] = [];
  for (const [name, { read, kept }] of ilp.requests) {
    const located = locations?.get(requestBlockName(name));
    const chosen = read(columns.get(requestBlockName(name)) ?? []).map((one) => {
      const block = located?.get(one.column ?? -1)?.bin;
      return block ? merged(one, { host: draft.findHost(block.slice(hostBlockName("").length)) }) : one;
    });
    if (kept && !located && takeAsKept(chosen, kept)) draft.fix(name, kept);
    else for (const one of chosen.length > 0 ? draft.add(name, chosen) : []) if (!one.host) unplaced.push(one);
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
    for (const column of used) give(offers, block.pools[column], block.host);
  }
  return offers;
}

function give(offers: Map<Pool, Map<Host, number>>, pool: Pool, host: Host): void {
  const room = offers.get(pool) ?? new Map<Host, number>();
  offers.set(pool, room.set(host, (room.get(host) ?? 0) + 1));
}
