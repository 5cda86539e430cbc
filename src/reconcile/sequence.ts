import { nameOfSlot } from "../check/violation.js";
import { addTo } from "../common/collections.js";
import { Queue } from "../plan/changes/queue.js";
import { type Account, type Claims, fit, type Room, take } from "../plan/changes/room.js";
import { Agenda, type Task } from "./agenda.js";
import type { Instance } from "./instance.js";

/** How room becomes free on one account. */
interface Supply {
  /** The stops that no start has needed yet, in their order. */
  readonly stops: Queue<{ readonly task: Task; readonly amount: number }>;
  /** Done when all the others are. */
  freed?: Task;
}

/**
 * Takes steps in an order that is safe one at a time, and keeps of it only what matters: a step waits for those before
 * it in its own tree, and a start for as many stops as it needs room from. Whatever then runs side by side fits, since
 * each start is booked on top of all that came before it.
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

  /** A start that has begun. Its users wait for it only if it `provides` for them. */
  underWay(instance: Instance, provides: boolean): void {
    this.#noteStart(instance, this.agenda.add("start", instance, []), provides);
  }

  start(instance: Instance): void {
    const { slot, current } = instance;
    const claims = this.#room.claimsOf(current);
    this.#makeRoom(claims);
    take(claims);
    const isInTheWay = ({ step }: Task): boolean =>
      step?.kind === "stop" &&
      (step.instance.current.resourcePath === current.resourcePath || step.instance.current.replaced === "request");
    const task = this.agenda.add("start", instance, [
      ...(this.#providers.get(slot)?.values() ?? []),
      ...(this.#steps.get(slot)?.filter(isInTheWay) ?? []),
      ...[...claims.keys()].map((account) => this.#supplies.get(account)?.freed),
    ]);
    this.#noteStart(instance, task, true);
  }

  /** One that is to start again waits for its new providers too, so that it is down for no longer than it must be. */
  stop(instance: Instance, claims: Claims): void {
    const { slot } = instance;
    const predecessors = [
      ...(this.#steps.get(slot)?.filter(({ step }) => step?.kind === "start") ?? []),
      ...slotsAbove(instance).flatMap((above) => this.#steps.get(above) ?? []),
      ...(instance.isSound ? (this.#providers.get(slot)?.values() ?? []) : []),
    ];
    const task = this.agenda.add("stop", instance, instance.state === "stopping" ? [] : predecessors);
    addTo(this.#steps, slot, task);
    for (const [account, amount] of claims) {
      const supply = this.#supplies.get(account) ?? { stops: new Queue() };
      this.#supplies.set(account, supply);
      supply.stops.push({ task, amount });
    }
  }

  /** The new one starts before the old one stops, if there is room for both. */
  move(from: Instance, held: Claims, to: Instance): void {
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

  #noteStart(instance: Instance, task: Task, provides: boolean): void {
    addTo(this.#steps, instance.slot, task);
    for (const above of provides ? slotsAbove(instance) : []) {
      this.#providers.set(above, (this.#providers.get(above) ?? new Map<string, Task>()).set(instance.slot, task));
    }
  }
}

function slotsAbove({ current: { request, path } }: Instance): string[] {
  return path.map((_, depth) => nameOfSlot({ request, path: path.slice(0, depth) }));
}
