import { nameOfSlot } from "../check/violation.js";
import { addTo } from "../common/collections.js";
import { Queue } from "../plan/changes/queue.js";
import { type Account, type Claims, fit, type Room, take } from "../plan/changes/room.js";
import { Agenda, type Task } from "./agenda.js";
import type { Incarnation } from "./incarnation.js";

/** How room becomes free on one account. */
interface Supply {
  /** The stops that no start has needed yet, in their order. */
  readonly stops: Queue<{ readonly task: Task; readonly amount: number }>;
  /** A barrier behind the stops that starts have needed so far. */
  freed?: Task;
}

/**
 * Turns a safe serial order of steps into a dependency graph, so that independent steps can run side by side. A step
 * waits for the earlier ones of its own request's tree. A start also waits for the stops whose room it needs. No host
 * is overfilled in any interleaving, since each start is booked on top of all that came before it.
 */
export class Sequence {
  readonly agenda = new Agenda();
  readonly #room: Room;
  readonly #supplies = new Map<Account, Supply>();
  /** The steps so far, by slot. */
  readonly #steps = new Map<string, Task[]>();
  /** By slot, the last start so far in each slot below it. */
  readonly #providers = new Map<string, Map<string, Task>>();

  /** All that holds room now is booked in `room`. */
  constructor(room: Room) {
    this.#room = room;
  }

  /** Adds a start that has begun. The deployments that require its slot wait for it only if `provides` is true. */
  underWay(incarnation: Incarnation, provides: boolean): void {
    this.#noteStart(incarnation, this.agenda.add("start", incarnation, []), provides);
  }

  start(incarnation: Incarnation): void {
    const { slot, current } = incarnation;
    const claims = this.#room.claimsOf(current);
    this.#makeRoom(claims);
    take(claims);
    const isInTheWay = ({ step }: Task): boolean =>
      step?.kind === "stop" &&
      (step.incarnation.current.resourcePath === current.resourcePath ||
        step.incarnation.current.replaced === "request");
    const task = this.agenda.add("start", incarnation, [
      ...(this.#providers.get(slot)?.values() ?? []),
      ...(this.#steps.get(slot)?.filter(isInTheWay) ?? []),
      ...[...claims.keys()].map((account) => this.#supplies.get(account)?.freed),
    ]);
    this.#noteStart(incarnation, task, true);
  }

  /** One that is to start again waits for its new providers too, so that it is down for no longer than it must be. */
  stop(incarnation: Incarnation, claims: Claims): void {
    const { slot } = incarnation;
    const predecessors = [
      ...(this.#steps.get(slot)?.filter(({ step }) => step?.kind === "start") ?? []),
      ...slotsAbove(incarnation).flatMap((above) => this.#steps.get(above) ?? []),
      ...(incarnation.isKeepable ? (this.#providers.get(slot)?.values() ?? []) : []),
    ];
    const task = this.agenda.add("stop", incarnation, incarnation.state === "stopping" ? [] : predecessors);
    addTo(this.#steps, slot, task);
    for (const [account, amount] of claims) {
      const supply = this.#supplies.get(account) ?? { stops: new Queue() };
      this.#supplies.set(account, supply);
      supply.stops.push({ task, amount });
    }
  }

  /** The new one starts before the old one stops, if there is room for both. */
  move(from: Incarnation, held: Claims, to: Incarnation): void {
    const claims = this.#room.claimsOf(to.current);
    this.#makeRoom(claims);
    if (fit(claims)) {
      this.start(to);
      this.stop(from, held);
    } else {
      this.stop(from, held);
      this.start(to);
    }
  }

  #makeRoom(claims: Claims): void {
    for (const [account, need] of claims) {
      const supply = this.#supplies.get(account);
      while (supply && !account.hasRoomFor(need)) {
        const stop = supply.stops.shift();
        if (!stop) break;
        account.book(-stop.amount);
        supply.freed = this.agenda.join(supply.freed, stop.task);
      }
    }
  }

  #noteStart(incarnation: Incarnation, task: Task, provides: boolean): void {
    addTo(this.#steps, incarnation.slot, task);
    for (const above of provides ? slotsAbove(incarnation) : []) {
      this.#providers.set(above, (this.#providers.get(above) ?? new Map<string, Task>()).set(incarnation.slot, task));
    }
  }
}

function slotsAbove({ current: { request, path } }: Incarnation): string[] {
  return path.map((_, depth) => nameOfSlot({ request, path: path.slice(0, depth) }));
}
