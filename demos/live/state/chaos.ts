import { action, makeObservable, observableRef } from "mobx";
import type { ModelEvent } from "remapper";
import { seededRandom } from "../../random.js";
import type { Fleet, Host } from "./fleet.js";
import type { Roster } from "./roster.js";

/** What chaos reads and changes. */
interface Target {
  readonly requests: readonly { readonly name: string }[];
  readonly fleet: Fleet;
  readonly roster: Roster;
  readonly solving: boolean;
  apply(change: () => ModelEvent[]): unknown;
}

/** Long enough to follow a glide. */
const PAUSE_MS = 1500;
/** Of hosts that it has failed, and of requests that it has sent, at one time. */
const MOST = 3;

/** Keeps changing a model. It waits for each plan, so from the same state a seed always gives the same run. */
export class Chaos {
  seed = 1;
  running = false;
  readonly #target: Target;
  #timer: ReturnType<typeof setInterval> | undefined;
  #failed: Host[] = [];
  #sent: string[] = [];

  constructor(target: Target) {
    this.#target = target;
    makeObservable(this, { seed: observableRef, running: observableRef, start: action, stop: action, reseed: action });
  }

  start(): void {
    this.stop();
    const random = seededRandom(this.seed);
    const strike = (): void => {
      const events = this.#target.solving ? [] : this.#draw(random);
      if (events.length > 0) this.#target.apply(() => events);
    };
    this.running = true;
    this.#timer = setInterval(strike, PAUSE_MS);
    strike();
  }

  stop(): void {
    clearInterval(this.#timer);
    this.running = false;
  }

  reseed(seed: number): void {
    this.seed = seed;
    if (this.running) this.start();
  }

  #draw(random: () => number): ModelEvent[] {
    const below = (limit: number): number => Math.floor(random() * limit);
    const { requests, fleet } = this.#target;
    // The audience may have undone some of it.
    this.#failed = this.#failed.filter((host) => host.failed && fleet.hosts.includes(host));
    this.#sent = this.#sent.filter((sent) => requests.some(({ name }) => name === sent));
    return random() < 0.6 ? this.#failOrRestore(below) : this.#sendOrRemove(below);
  }

  #failOrRestore(below: (limit: number) => number): ModelEvent[] {
    const used = this.#target.fleet.hosts.filter(({ occupants }) => occupants.length > 0);
    if (used.length === 0 || below(MOST) < this.#failed.length) return this.#failed.shift()?.toggle() ?? [];
    const host = used[below(used.length)];
    this.#failed.push(host);
    return host.toggle();
  }

  #sendOrRemove(below: (limit: number) => number): ModelEvent[] {
    const { roster } = this.#target;
    if (below(MOST) < this.#sent.length) {
      return this.#sent.splice(0, 1).map((request) => ({ type: "request.remove", request }));
    }
    if (!roster.canAdd) return [];
    const arrival = roster.arrival(below(2 ** 16));
    this.#sent.push(arrival.name);
    return [arrival];
  }
}
