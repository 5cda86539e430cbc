import type { Demand } from "../../evaluation/choices.js";
import type { Host } from "../../evaluation/hosts/hardware.js";
import type { Pool } from "../../evaluation/hosts/pools.js";
import type { Room } from "./room.js";

interface Tenant {
  readonly request: string;
  readonly component: string;
  readonly pool: Pool;
  host?: Host;
}

interface Pending {
  readonly demand: Demand;
  readonly rest?: Pending;
}

/** What one choice counts for against the effort, in looks at a host. It also bounds the depth of the recursion. */
const STEP = 100;

/** Fits requests into some room, whatever it costs: it backtracks over choices, and matches deployments to hosts. */
export class Packing {
  /** Where the last `add` ran into more deployments than room, and whose those were. */
  readonly contest = { hosts: new Set<Host>(), requests: new Set<string>(), components: new Set<string>() };
  readonly #room: Room;
  readonly #tenants = new Map<Host, Set<Tenant>>();
  #effort = 0;

  constructor(room: Room) {
    this.#room = room;
  }

  /** Whether it fits beside the choices made for earlier requests; undefined where the effort did not settle that. */
  add(request: string, root: Demand, effort: number): boolean | undefined {
    for (const set of Object.values(this.contest)) set.clear();
    this.#effort = effort;
    return this.#meet(request, { demand: root });
  }

  #meet(request: string, pending: Pending | undefined): boolean | undefined {
    if (!pending) return true;
    const component = pending.demand.slot.component.name;
    for (const { pool, demands } of this.#room.optionsFor(pending.demand)) {
      this.#effort -= STEP;
      if (this.#effort < 0) return undefined;
      const tenant = { request, component, pool };
      if (!this.#house(tenant)) continue;
      const next = demands.reduce<Pending | undefined>((rest, demand) => ({ demand, rest }), pending.rest);
      const fits = this.#meet(request, next);
      if (fits) return true;
      this.#move(tenant, undefined);
      if (fits === undefined) return undefined;
    }
    return false;
  }

  /** Breadth first along those who could make way. If none can, they and their hosts are a contest. */
  #house(newcomer: Tenant): boolean {
    const seekers = new Map([[newcomer.pool, newcomer]]);
    const wantedBy = new Map<Host, Tenant>();
    for (const seeker of seekers.values()) {
      for (const host of this.#room.hostsOf(seeker.pool)) {
        this.#effort--;
        if (wantedBy.has(host)) continue;
        wantedBy.set(host, seeker);
        const tenants = this.#tenants.get(host);
        if ((tenants?.size ?? 0) < this.#room.on(host)) {
          for (let free: Host | undefined = host; free; ) free = this.#move(wantedBy.get(free) ?? newcomer, free);
          return true;
        }
        for (const tenant of tenants ?? []) if (!seekers.has(tenant.pool)) seekers.set(tenant.pool, tenant);
      }
    }

    const rivals = [...wantedBy.keys()].flatMap((host) => [...(this.#tenants.get(host) ?? [])]);
    for (const host of wantedBy.keys()) this.contest.hosts.add(host);
    for (const { request, component } of [...rivals, newcomer]) {
      this.contest.requests.add(request);
      this.contest.components.add(component);
    }
    return false;
  }

  /** Returns the host that it leaves. */
  #move(tenant: Tenant, to: Host | undefined): Host | undefined {
    const from = tenant.host;
    if (from) this.#tenants.get(from)?.delete(tenant);
    if (to) this.#tenants.set(to, (this.#tenants.get(to) ?? new Set<Tenant>()).add(tenant));
    tenant.host = to;
    return from;
  }
}
