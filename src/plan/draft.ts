import { addTo } from "../common/collections.js";
import { merged } from "../common/merged.js";
import type { Host } from "../evaluation/hosts/hardware.js";
import type { Pool } from "../evaluation/hosts/pools.js";
import type { Disruption } from "../ilp/block-builder.js";
import type { Chosen } from "../ilp/formulation.js";
import type { Ilp } from "../ilp/live-ilp.js";
import { type Deployed, fitAt, isStay, type Placed, type Running } from "../ilp/running.js";
import { offersIn } from "./offers.js";

/** By request; one that is shed is left out. */
export type Placements = ReadonlyMap<string, readonly Placed[]>;

/** A deployment whose host can still change. Only `Draft.move` changes it. */
export interface Movable {
  readonly request: string;
  readonly chosen: Chosen;
  /** What runs in its slot now. */
  readonly deployed?: Deployed;
  host?: Host;
  /** Where its request has relaxed choices: whether that would be valid with it on this host. */
  readonly allows?: (host: Host) => boolean;
}

export interface Vacancy {
  readonly host: Host;
  readonly cost: number;
}

/** A plan that is being edited, with the load of each host. Most requests are fixed, and only count toward loads. */
export class Draft {
  readonly ilp: Ilp;
  readonly fixed = new Map<string, readonly Placed[]>();
  readonly movable = new Map<string, readonly Movable[]>();
  /** By `Host.id`. */
  readonly #loads: Int32Array;
  /** How much of the hosts' capacity the loads take. */
  #taken = 0;
  readonly #occupants = new Map<Host, Movable[]>();

  constructor(ilp: Ilp) {
    this.ilp = ilp;
    this.#loads = new Int32Array(ilp.rowCount);
  }

  readonly findHost = (path: string): Host | undefined => this.ilp.hosts.get(path)?.host;

  hasRoom(host: Host): boolean {
    return this.#loads[host.id] < host.capacity;
  }

  isOverfull(host: Host): boolean {
    return this.#loads[host.id] > host.capacity;
  }

  /** Takes room on a host, or with -1 frees it, for a deployment that the caller keeps track of. */
  reserve({ id, capacity }: Host, count: 1 | -1): void {
    const before = this.#loads[id];
    this.#loads[id] += count;
    if (Math.max(before, before + count) <= capacity) this.#taken += count;
  }

  /** How many more deployments all hosts together have room for. */
  get room(): number {
    return offersIn(this.ilp).capacity - this.#taken;
  }

  /** The movable deployments on a host. */
  occupantsOf(host: Host): Movable[] {
    return [...(this.#occupants.get(host) ?? [])];
  }

  /** The cheapest host that has room for a new deployment of the pool. */
  vacancyFor(pool: Pool): Vacancy | undefined {
    const { hosts, openings, to } = offersIn(this.ilp);
    const { indexes, costs } = to(pool);
    const loads = this.#loads;
    let best = -1;
    let cost = Infinity;
    for (let k = 0; k < indexes.length; k++) {
      if (loads[indexes[k]] >= openings[indexes[k]] || costs[k] >= cost) continue;
      best = indexes[k];
      cost = costs[k];
    }
    return best < 0 ? undefined : { host: hosts[best], cost };
  }

  /** Adds a request, whether or not its hosts have room. */
  fix(request: string, placed: readonly Placed[]): void {
    this.fixed.set(request, placed);
    for (const { host } of placed) this.reserve(host, 1);
  }

  /** Adds a request, with each deployment on the host that it names, if any. */
  add(request: string, all: readonly Chosen[]): readonly Movable[] {
    const { running, choices } = this.ilp.requests.get(request) ?? {};
    const admits = choices?.admits;
    const deployments: readonly Movable[] = all.map((chosen, k) => ({
      request,
      chosen,
      deployed: deployedFor(chosen, running),
      allows:
        admits &&
        ((host) => {
          const moved = deployments.with(k, { ...deployments[k], host });
          return moved.every((one) => costOn(one, one.host) < Infinity) && admits(moved.map(placedOf));
        }),
    }));
    for (const deployment of deployments) this.move(deployment, deployment.chosen.host);
    this.movable.set(request, deployments);
    return deployments;
  }

  /** Takes a request out, and returns what `add` needs to put it back. */
  remove(request: string): readonly Chosen[] {
    const [fixed = [], movable = []] = [this.fixed.get(request), this.movable.get(request)];
    const removed = [...fixed, ...movable.map(({ chosen, host }) => merged(chosen, { host }))];
    for (const { host } of fixed) this.reserve(host, -1);
    for (const deployment of movable) this.move(deployment, undefined);
    this.fixed.delete(request);
    this.movable.delete(request);
    return removed;
  }

  move(deployment: Movable, to: Host | undefined): void {
    const from = deployment.host;
    deployment.host = to;
    if (from) {
      this.reserve(from, -1);
      const occupants = this.#occupants.get(from) ?? [];
      occupants.splice(occupants.lastIndexOf(deployment), 1);
    }
    if (to) {
      this.reserve(to, 1);
      addTo(this.#occupants, to, deployment);
    }
  }

  get placements(): Placements {
    const placements = new Map(this.fixed);
    for (const [request, deployments] of this.movable) placements.set(request, deployments.map(placedOf));
    return placements;
  }
}

/** What the host adds to its cost; Infinity where it cannot run there. */
export const costOn = ({ chosen, deployed }: Movable, host: Host | undefined): number =>
  (host && fitAt(chosen.pool, host, deployed)?.cost) ?? Infinity;

export const stays = ({ chosen, host, deployed }: Movable): boolean =>
  host !== undefined && isStay(chosen.pool, host, deployed);

/** What it does to a request that runs as `top` to serve it by these deployments, or by none. */
export function disruptionOf(top: Running | undefined, all: readonly Chosen[] = []): Required<Disruption> {
  let [moves, hostChanges] = [top?.size ?? 0, 0];
  for (const chosen of all) {
    const deployed = deployedFor(chosen, top);
    if (!deployed || !chosen.host) continue;
    if (chosen.host.path !== deployed.resourcePath) hostChanges++;
    else if (isStay(chosen.pool, chosen.host, deployed)) moves--;
  }
  return { isShed: all.length === 0, moves, hostChanges };
}

function deployedFor({ path, component }: Chosen, top: Running | undefined): Deployed | undefined {
  let running = top;
  for (const instance of path) running = running?.instances.get(instance);
  return running?.deployed.component === component ? running.deployed : undefined;
}

function placedOf({ chosen, host, deployed }: Movable): Placed {
  const fit = host && fitAt(chosen.pool, host, deployed);
  if (!fit) throw new Error(`the solver left ${chosen.pool.filter.implementation.name} without a host`);
  const { path, component, pool, cost } = chosen;
  return { path, component, pool, cost, host, fit };
}
