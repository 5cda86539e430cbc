import { Heap } from "../../common/heap.js";
import { Queue } from "./queue.js";
import { type Account, type Claims, NO_CLAIMS, type Room, release, take } from "./room.js";
import { type Difference, isProvidedFor, predecessorOf, type Step, type Transition, usersFirst } from "./steps.js";

/** The steps that take from one account, or give back to it. */
interface Traffic {
  /** Whether some move needs room here. */
  isWanted: boolean;
  readonly stopping: Queue<Step>;
  readonly movingOut: Queue<Step>;
  /** Steps that wait for room here, the smallest need first. */
  readonly waiting: Lanes<Heap<Waiter>>;
}

interface Waiter {
  readonly step: Step;
  readonly need: number;
  /** Among equal needs, the first to come is the first to go. */
  readonly serial: number;
}

/** What a step holds in its old place until it leaves, and what it will hold in the new one. */
interface Load {
  held: Claims;
  readonly wanted: Claims;
}

/** Steps that make room for a move go first: a start that took the last free room could close a cycle of full hosts. */
type Lanes<Lane> = readonly [urgent: Lane, other: Lane];

/**
 * Carries out steps as their predecessors finish and there is room for them. No step adds to what is full; where all
 * the steps that are left wait for each other, the order of dependencies gives way, or a move is split in two.
 */
export class Schedule {
  readonly #transitions: Transition[] = [];
  readonly #loads = new Map<Step, Load>();
  readonly #traffic = new Map<Account, Traffic>();
  /** Steps to try, each with the account that woke it. */
  readonly #ready: Lanes<Queue<{ readonly step: Step; readonly account?: Account }>> = [new Queue(), new Queue()];
  /** Holds every unsettled step, with those of the latest deadlock on top, so that no long chain is followed twice. */
  readonly #suspects: Step[];
  readonly #isStrict: boolean;
  #serial = 0;

  /** Where `isStrict`, nothing arrives while a provider of its is down, or on what is overfull, even to take less. */
  constructor({ steps, staying }: Difference, room: Room, isStrict: boolean) {
    this.#isStrict = isStrict;
    this.#suspects = steps.toReversed();
    for (const step of steps) {
      const load = { held: room.claimsOf(step.from), wanted: room.claimsOf(step.to) };
      this.#loads.set(step, load);
      take(load.held);
      for (const account of load.held.keys()) {
        if (needOf(load, account) < 0) this.#at(account)[step.to ? "movingOut" : "stopping"].push(step);
      }
      for (const account of step.from ? load.wanted.keys() : []) {
        if (needOf(load, account) > 0) this.#at(account).isWanted = true;
      }
    }
    room.occupy(staying);
    for (const step of steps) if (!predecessorOf(step)) this.#enqueue(step);
  }

  run(): Transition[] {
    const [urgent, other] = this.#ready;
    for (;;) {
      for (let next = urgent.shift() ?? other.shift(); next; next = urgent.shift() ?? other.shift()) {
        const full = this.#fullAccount(next.step);
        if (full) this.#wait(next.step, full);
        else this.#carryOut(next.step);
        // What is left there may do for another.
        if (next.account) this.#wake(next.account);
      }
      while (this.#suspects.at(-1)?.settled) this.#suspects.pop();
      const suspect = this.#suspects.at(-1);
      if (!suspect) return this.#transitions;
      this.#break(this.#deadlockBehind(suspect));
    }
  }

  #carryOut(step: Step): void {
    this.#transitions.push({ from: step.from, to: step.to });
    take(this.#loadOf(step).wanted);
    step.to = undefined;
    this.#leave(step);
    if (!predecessorOf(step)) this.#settle(step);
  }

  #leave(step: Step): void {
    if (!step.from) return;
    const load = this.#loadOf(step);
    const { held } = load;
    [step.from, load.held] = [undefined, NO_CLAIMS];
    release(held);
    for (const stop of step.used) if (stop.from) this.#enqueue(stop);
    for (const account of held.keys()) this.#wake(account);
  }

  #settle(step: Step): void {
    step.settled = true;
    const { dependant } = step;
    if (!dependant || predecessorOf(dependant)) return;
    if (dependant.to) this.#enqueue(dependant);
    else this.#settle(dependant);
  }

  #enqueue(step: Step, account?: Account): void {
    this.#ready[this.#laneOf(step)].push({ step, account });
  }

  #wait(step: Step, account: Account): void {
    const waiter = { step, need: needOf(this.#loadOf(step), account), serial: this.#serial++ };
    this.#at(account).waiting[this.#laneOf(step)].push(waiter);
  }

  #wake(account: Account): void {
    const lane = this.#traffic.get(account)?.waiting.find((lane) => {
      const waiter = lane.peek();
      return waiter && !this.#leaverBlocking(account, waiter.need);
    });
    const waiter = lane?.pop();
    if (waiter) this.#enqueue(waiter.step, account);
  }

  /** A cycle of steps, each of which waits for the next. */
  #deadlockBehind(suspect: Step): Step[] {
    const trail = new Set<Step>();
    let step = suspect;
    for (; !trail.has(step); step = this.#blockerOf(step)) {
      trail.add(step);
      this.#suspects.push(step);
    }
    const steps = [...trail];
    return steps.slice(steps.indexOf(step));
  }

  #blockerOf(step: Step): Step {
    const full = this.#fullAccount(step);
    const blocker = full ? this.#firstLeaver(full) : predecessorOf(step);
    if (!blocker) throw new Error(`a change of "${step.request}" waits for nothing, which is a bug in remapper`);
    return blocker;
  }

  /** By the least harm: stop an old provider early, else move ahead of a new provider, else split a move. */
  #break(cycle: readonly Step[]): void {
    const stop = cycle.find(({ user }) => user?.to);
    const move = cycle.find(
      (step, index) =>
        step.to &&
        !this.#fullAccount(step) &&
        this.#fullAccount(cycle[(index || cycle.length) - 1]) &&
        (!this.#isStrict || isProvidedFor(step)),
    );
    if (stop) {
      stop.user = undefined;
      this.#carryOut(stop);
    } else if (move) {
      this.#carryOut(move);
    } else {
      const [step] = cycle.filter(isRunning).sort(dependantsFirst);
      this.#transitions.push({ from: step.from });
      this.#leave(step);
    }
  }

  #laneOf(step: Step): 0 | 1 {
    const load = this.#loadOf(step);
    const isMakingRoom = (account: Account): boolean => needOf(load, account) < 0 && this.#at(account).isWanted;
    return !step.to || [...load.held.keys()].some(isMakingRoom) ? 0 : 1;
  }

  /** An account that keeps the step from arriving. */
  #fullAccount(step: Step): Account | undefined {
    if (!step.to) return undefined;
    const load = this.#loadOf(step);
    for (const account of load.wanted.keys()) if (this.#leaverBlocking(account, needOf(load, account))) return account;
    return undefined;
  }

  /** Once nobody is left to leave, there is room, since the new plan fits: no rounding can keep a step out for good. */
  #leaverBlocking(account: Account, need: number): Step | undefined {
    return (need <= 0 && !this.#isStrict) || account.hasRoomFor(need) ? undefined : this.#firstLeaver(account);
  }

  #firstLeaver(account: Account): Step | undefined {
    const traffic = this.#traffic.get(account);
    return traffic?.stopping.first(isRunning) ?? traffic?.movingOut.first(isRunning);
  }

  #loadOf(step: Step): Load {
    return this.#loads.get(step) ?? { held: NO_CLAIMS, wanted: NO_CLAIMS };
  }

  #at(account: Account): Traffic {
    let traffic = this.#traffic.get(account);
    if (!traffic) {
      const waiting = [new Heap(smallestFirst), new Heap(smallestFirst)] as const;
      traffic = { isWanted: false, stopping: new Queue(), movingOut: new Queue(), waiting };
      this.#traffic.set(account, traffic);
    }
    return traffic;
  }
}

/** A move gives back what it held as it arrives, so within one host it needs only the difference. */
const needOf = ({ held, wanted }: Load, account: Account): number =>
  (wanted.get(account) ?? 0) - (held.get(account) ?? 0);

const smallestFirst = (a: Waiter, b: Waiter): number => a.need - b.need || a.serial - b.serial;

const isRunning = ({ from }: Step): boolean => from !== undefined;

/** The split step starts last, which suits one that waits for its providers anyway. */
const dependantsFirst = (a: Step, b: Step): number =>
  Number(!predecessorOf(a)) - Number(!predecessorOf(b)) || usersFirst(a, b);
