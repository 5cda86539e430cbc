import type { Choice, Demand } from "../evaluation/choices.js";
import type { Host } from "../evaluation/hosts/hardware.js";
import type { Fit, Pool } from "../evaluation/hosts/pools.js";
import type { Implementation } from "../language/declarations.js";

/** A deployment that is running now. */
export interface Deployed {
  readonly path: readonly string[];
  readonly component: string;
  readonly implementation: string;
  readonly resourcePath: string;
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
  const nodes = new Map<string, Running>();
  const sorted = deployments.toSorted((a, b) => a.path.length - b.path.length);
  const parentOf = ({ path }: Deployed): Running | undefined =>
    path.length > 0 ? nodes.get(path.slice(0, -1).join(".")) : undefined;
  for (const deployed of sorted) {
    const node: Running = { deployed, instances: new Map(), size: 1 };
    nodes.set(deployed.path.join("."), node);
    parentOf(deployed)?.instances.set(deployed.path[deployed.path.length - 1], node);
  }
  for (const node of [...nodes.values()].reverse()) {
    const parent = parentOf(node.deployed);
    if (parent) parent.size += node.size;
  }
  return nodes.get("");
}

/** What runs now in the place of each of an implementation's instances. */
export function runningBelow(running: Running | undefined, { instances }: Implementation): (Running | undefined)[] {
  return instances.map(({ name, component }) => {
    const below = running?.instances.get(name);
    return below?.deployed.component === component.name ? below : undefined;
  });
}

/** The running deployment as this choice, where it is one. */
export function stayOf(
  { implementation, pool, cost }: Choice,
  { deployed }: Running,
  findHost: FindHost,
): Placed | undefined {
  const host = implementation.name === deployed.implementation ? findHost(deployed.resourcePath) : undefined;
  const fit = host && host.capacity > 0 ? pool.fitOn(host.hardware) : undefined;
  return host && fit && { path: deployed.path, component: deployed.component, pool, cost, host, fit };
}

const costOfAll = (placed: readonly Placed[]): number =>
  placed.reduce((sum, { cost, fit }) => sum + cost + fit.cost, 0);

/** A request served by just what runs for it now, with the best bindings; undefined where that is no longer valid. */
export function keptAsIs(root: Demand, top: Running, findHost: FindHost): readonly Placed[] | undefined {
  const known = new Map<Demand, Placed[] | undefined>();

  function keep(demand: Demand, running: Running | undefined): Placed[] | undefined {
    if (running?.deployed.component !== demand.slot.component.name) return undefined;
    if (known.has(demand)) return known.get(demand);
    let best: Placed[] | undefined;
    for (const choice of demand.accepted) {
      const stay = stayOf(choice, running, findHost);
      if (!stay) continue;
      const below = runningBelow(running, choice.implementation).map((one, k) => keep(choice.demands[k], one));
      if (below.includes(undefined)) continue;
      const all = [stay, ...below.flatMap((placed) => placed ?? [])];
      if (!best || costOfAll(all) < costOfAll(best)) best = all;
    }
    known.set(demand, best);
    return best;
  }

  const kept = keep(root, top);
  return kept?.length === top.size ? kept : undefined;
}
