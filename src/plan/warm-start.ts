import type { Host } from "../evaluation/hosts/hardware.js";
import { RANK } from "../ilp/block-builder.js";
import type { Ilp } from "../ilp/live-ilp.js";
import type { Placed } from "../ilp/running.js";
import type { WarmStart } from "../solver/problem/task.js";
import type { Certified } from "./certify.js";
import type { Placements } from "./place.js";

export interface WarmStartPlan {
  readonly placements: Placements;
  readonly warmStart: WarmStart;
}

interface Situation {
  /** The names of the requests that something runs for. */
  readonly running: { has(request: string): boolean };
  readonly canShed: boolean;
  /** The running plan, where its deployments may be moved at no cost. */
  readonly movable?: Certified;
}

/**
 * The running plan under a new version of the model. Where it only lost hosts, the same plan with the cheapest free
 * ones in their place: often that is within the gap, and then little moves and no LP is solved. Otherwise undefined.
 */
export function warmStartIn(ilp: Ilp, { running, canShed, movable }: Situation): WarmStartPlan | undefined {
  const placements = new Map<string, readonly Placed[]>();
  const penalties: WarmStart["penalties"][number][] = [];
  const broken = new Map<string, readonly Placed[]>();
  for (const request of ilp.declarations.requests.values()) {
    const kept = ilp.requests.get(request.name)?.kept;
    const before = movable?.requests.get(request.name);
    if (kept) placements.set(request.name, kept);
    else if (before?.request === request && !request.pinned) broken.set(request.name, before.placed);
    else if (canShed && !running.has(request.name)) penalties.push({ rank: RANK.priority, weight: request.priority });
    else return undefined;
  }

  const loads = new Loads();
  for (const kept of placements.values()) if (!kept.every(({ host }) => loads.take(host))) return undefined;
  const staying = [...broken].map(([name, before]) => ({
    name,
    before,
    stays: before.map((one) => stay(one, ilp, loads)),
  }));
  if (staying.flatMap(({ stays }) => stays).filter((one) => !one).length > MOST_MOVES) return undefined;
  for (const { name, before, stays } of staying) {
    const mended = before.flatMap((one, k) => stays[k] ?? move(one, ilp, loads) ?? []);
    if (mended.length < before.length) return undefined;
    placements.set(name, mended);
  }
  return placements.size > 0 ? { placements, warmStart: summaryOf(placements, penalties, broken.size > 0) } : undefined;
}

/** Each move scans all hosts, and a repair with more is unlikely to be within the gap. */
const MOST_MOVES = 8;

class Loads {
  readonly #counts = new Map<Host, number>();

  hasRoom(host: Host): boolean {
    return (this.#counts.get(host) ?? 0) < host.capacity;
  }

  take(host: Host): boolean {
    if (!this.hasRoom(host)) return false;
    this.#counts.set(host, (this.#counts.get(host) ?? 0) + 1);
    return true;
  }
}

function stay(placed: Placed, { hosts }: Ilp, loads: Loads): Placed | undefined {
  return placeOn(hosts.get(placed.host.path)?.host, placed, loads);
}

function move(placed: Placed, { hosts }: Ilp, loads: Loads): Placed | undefined {
  let [cheapest, least]: [Host | undefined, number] = [undefined, Infinity];
  for (const { host, pools, block } of hosts.values()) {
    const column = loads.hasRoom(host) ? pools.indexOf(placed.pool) : -1;
    if (column >= 0 && block.cost[column] < least) [cheapest, least] = [host, block.cost[column]];
  }
  return placeOn(cheapest, placed, loads);
}

function placeOn(host: Host | undefined, placed: Placed, loads: Loads): Placed | undefined {
  const fit = host && placed.pool.fitOn(host.hardware);
  return fit && loads.take(host) ? { ...placed, host, fit } : undefined;
}

function summaryOf(placements: Placements, penalties: WarmStart["penalties"], isRepaired: boolean): WarmStart {
  const warmStart = { cost: 0, magnitude: 0, bottleneck: -Infinity, penalties, isRepaired };
  for (const placed of placements.values()) {
    for (const { cost, fit } of placed) {
      warmStart.cost += cost + fit.cost;
      warmStart.magnitude += Math.abs(cost) + Math.abs(fit.cost);
      warmStart.bottleneck = Math.max(warmStart.bottleneck, fit.cost);
    }
  }
  return warmStart;
}
