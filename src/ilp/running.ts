import type { Choice, Choices, Demand } from "../evaluation/choices.js";
import { passes } from "../evaluation/hosts/compile.js";
import { resolveBindings } from "../evaluation/hosts/fits.js";
import type { Hardware, Host } from "../evaluation/hosts/hardware.js";
import type { Fit, Pool } from "../evaluation/hosts/pools.js";
import type { Implementation } from "../language/declarations.js";
import type { Binding } from "../language/solution.js";
import { arePlacedWell, shortagesAmong } from "./bins/footprint.js";

/** A deployment that is running now. */
export interface Deployed {
  readonly path: readonly string[];
  readonly component: string;
  readonly implementation: string;
  readonly resourcePath: string;
  readonly parts: readonly Binding[];
}

/** A running deployment with all that runs for it. */
export interface Running {
  readonly deployed: Deployed;
  readonly instances: Map<string, Running>;
  /** How many deployments that is. */
  size: number;
}

/** A deployment of the next plan. */
export interface Placed {
  readonly path: readonly string[];
  readonly component: string;
  readonly pool: Pool;
  /** What it costs apart from the host. */
  readonly cost: number;
  readonly host: Host;
  readonly fit: Fit;
}

export type FindHost = (path: string) => Host | undefined;

/** The tree of one request's deployments. Those that do not hang together with the root are left out. */
export function treeOf(deployments: readonly Deployed[]): Running | undefined {
  let top: Running | undefined;
  for (const deployed of deployments.toSorted((a, b) => a.path.length - b.path.length)) {
    const { path } = deployed;
    const node: Running = { deployed, instances: new Map(), size: 1 };
    if (path.length === 0) top = node;
    let parent = top;
    for (let depth = 0; depth < path.length - 1; depth++) parent = parent?.instances.get(path[depth]);
    if (path.length > 0) parent?.instances.set(path[path.length - 1], node);
  }
  if (top) measure(top);
  return top;
}

function measure(running: Running): number {
  for (const below of running.instances.values()) running.size += measure(below);
  return running.size;
}

/** What runs now in the place of each of an implementation's instances. */
export function runningBelow(running: Running | undefined, { instances }: Implementation): (Running | undefined)[] {
  return instances.map(({ name, component }) => {
    const below = running?.instances.get(name);
    return below?.deployed.component === component.name ? below : undefined;
  });
}

/** Whether a deployment of the pool on the host would be the one that runs. */
export const isStay = (pool: Pool, host: Host, deployed: Deployed | undefined): deployed is Deployed =>
  host.path === deployed?.resourcePath && pool.filter.implementation.name === deployed.implementation;

/** How a pool runs on a host in the place of `deployed`. A cordon keeps out all but the deployment that is there. */
export function fitAt(pool: Pool, host: Host, deployed?: Deployed): Fit | undefined {
  if (host.capacity === 0) return undefined;
  if (!isStay(pool, host, deployed)) return host.cordoned ? undefined : pool.fitOn(host.hardware);
  if (!hasCordonedPart(host.hardware) && pool.amounts.consuming.length === 0) return pool.fitOn(host.hardware);
  const fits = pool
    .fitsOn(host.hardware, deployed.parts)
    .filter((fit) => shortagesAmong([{ pool, host, fit }]).length === 0);
  return fits.reduce((best, fit) => (fit.cost < best.cost ? fit : best), fits[0]);
}

export const hasCordon = (host: Host): boolean => host.cordoned || hasCordonedPart(host.hardware);

const hasCordonedPart = ({ parts }: Hardware): boolean => parts.some((part) => part.cordoned || hasCordonedPart(part));

/** This choice on the host of what runs in its slot, where it can run there. */
export function inPlaceOf({ pool, cost }: Choice, { deployed }: Running, findHost: FindHost): Placed | undefined {
  const host = findHost(deployed.resourcePath);
  const fit = host && fitAt(pool, host, deployed);
  return host && fit && { path: deployed.path, component: deployed.component, pool, cost, host, fit };
}

/** The running deployment as this choice, where it is one. */
function stayOf(choice: Choice, running: Running, findHost: FindHost): Placed | undefined {
  return choice.implementation.name === running.deployed.implementation
    ? inPlaceOf(choice, running, findHost)
    : undefined;
}

const isPackedWell = (placed: readonly Placed[]): boolean =>
  placed.length === 1 || (arePlacedWell(placed) && shortagesAmong(placed).length === 0);

const costOfAll = (placed: readonly Placed[]): number =>
  placed.reduce((sum, { cost, fit }) => sum + cost + fit.cost, 0);

/** How a plan placed the deployments that now run for a request, and from which choices. */
export interface Origin {
  readonly choices: Choices;
  readonly placed: readonly Placed[];
}

/** Whether neither the choices nor the hosts have changed since, so that the request can be kept just as it was placed. */
export const isIntact = ({ choices, placed }: Origin, current: Choices, findHost: FindHost): boolean =>
  choices === current && !choices.admits && placed.every(({ host }) => findHost(host.path) === host);

/** A request served by just what runs for it now, with the best bindings; undefined where that is no longer valid. */
export function keptAsIs({ root, admits }: Choices, top: Running, findHost: FindHost): readonly Placed[] | undefined {
  const cheapest = keptWhere(root, top, findHost, () => true);
  if (!cheapest || !admits || admits(cheapest)) return cheapest;
  // A cheaper part may be too slow for a budget, which relaxed choices do not know.
  const asBound = keptWhere(root, top, findHost, isBoundAsDeployed);
  return asBound && admits(asBound) ? asBound : undefined;
}

function isBoundAsDeployed({ pool: { filter }, host }: Placed, { parts }: Deployed): boolean {
  const bound = resolveBindings(filter.implementation.parts, host.hardware, parts).filter(
    (resource) => resource !== undefined,
  );
  return bound.length === filter.shape.length && passes(filter.tests, bound);
}

function keptWhere(
  root: Demand,
  top: Running,
  findHost: FindHost,
  test: (stay: Placed, deployed: Deployed) => boolean,
): readonly Placed[] | undefined {
  const known = new Map<Demand, Placed[] | undefined>();

  function keep(demand: Demand, running: Running | undefined): Placed[] | undefined {
    if (running?.deployed.component !== demand.slot.component.name) return undefined;
    if (known.has(demand)) return known.get(demand);
    let best: Placed[] | undefined;
    for (const choice of demand.accepted) {
      const stay = stayOf(choice, running, findHost);
      if (!stay || !test(stay, running.deployed)) continue;
      const below = runningBelow(running, choice.implementation).map((one, k) => keep(choice.demands[k], one));
      if (below.includes(undefined)) continue;
      const all = [stay, ...below.flatMap((placed) => placed ?? [])];
      if (!best || costOfAll(all) < costOfAll(best)) best = all;
    }
    known.set(demand, best);
    return best;
  }

  const kept = keep(root, top);
  const fits = ({ host }: Placed): boolean =>
    host.capacity >= top.size || (kept ?? []).filter((other) => other.host === host).length <= host.capacity;
  return kept?.length === top.size && kept.every(fits) && isPackedWell(kept) ? kept : undefined;
}
