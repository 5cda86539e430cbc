import type { Demand } from "../../evaluation/choices.js";
import type { Host } from "../../evaluation/hosts/hardware.js";
import type { Pool } from "../../evaluation/hosts/pools.js";
import type { Room } from "./room.js";

interface Occupant {
  readonly request: string;
  readonly component: string;
  readonly pool: Pool;
  host?: Host;
}

interface Pending {
  readonly demand: Demand;
  readonly rest?: Pending;
}

/** The effort of trying one choice, where testing one host is 1. It also bounds the depth of the recursion. */
const STEP = 100;

/** Fits requests into some room, whatever it costs: it backtracks over choices, and matches deployments to hosts. */
export class Matching {
  /** The hosts on which the last `add` found more deployments than room, and whose deployments those were. */
  readonly conflict = { hosts: new Set<Host>(), requests: new Set<string>(), components: new Set<string>() };
  readonly #room: Room;
  readonly #occupants = new Map<Host, Set<Occupant>>();
  #effort = 0;

  constructor(room: Room) {
    this.#room = room;
  }

  /** Whether it fits beside the choices made for earlier requests; undefined where the effort did not settle that. */
  add(request: string, root: Demand, effort: number): boolean | undefined {
    for (const set of Object.values(this.conflict)) set.clear();
    this.#effort = effort;
    return this.#meet(request, { demand: root });
  }

  #meet(request: string, pending: Pending | undefined): boolean | undefined {
    if (!pending) return true;
    const component = pending.demand.slot.component.name;
    for (const { pool, demands } of this.#room.optionsFor(pending.demand)) {
      this.#effort -= STEP;
      if (this.#effort < 0) return undefined;
      const occupant = { request, component, pool };
      if (!this.#augment(occupant)) continue;
      const next = demands.reduce<Pending | undefined>((rest, demand) => ({ demand, rest }), pending.rest);
      const fits = this.#meet(request, next);
      if (fits) return true;
      this.#move(occupant, undefined);
      if (fits === undefined) return undefined;
    }
    return false;
  }

  /** Searches breadth first for an augmenting path. Without one, all that it reached is recorded in `conflict`. */
  #augment(newcomer: Occupant): boolean {
    const seekers = new Map([[newcomer.pool, newcomer]]);
    const wantedBy = new Map<Host, Occupant>();
    for (const seeker of seekers.values()) {
      for (const host of this.#room.hostsOf(seeker.pool)) {
        this.#effort--;
        if (wantedBy.has(host)) continue;
        wantedBy.set(host, seeker);
        const occupants = this.#occupants.get(host);
        if ((occupants?.size ?? 0) < this.#room.on(host)) {
          for (let free: Host | undefined = host; free; ) free = this.#move(wantedBy.get(free) ?? newcomer, free);
          return true;
        }
        for (const occupant of occupants ?? []) if (!seekers.has(occupant.pool)) seekers.set(occupant.pool, occupant);
      }
    }

    const competitors = [...wantedBy.keys()].flatMap((host) => [...(this.#occupants.get(host) ?? [])]);
    for (const host of wantedBy.keys()) this.conflict.hosts.add(host);
    for (const { request, component } of [...competitors, newcomer]) {
      this.conflict.requests.add(request);
      this.conflict.components.add(component);
    }
    return false;
  }

  /** Returns the host that it leaves. */
  #move(occupant: Occupant, to: Host | undefined): Host | undefined {
    const from = occupant.host;
    if (from) this.#occupants.get(from)?.delete(occupant);
    if (to) this.#occupants.set(to, (this.#occupants.get(to) ?? new Set<Occupant>()).add(occupant));
    occupant.host = to;
    return from;
  }
}
