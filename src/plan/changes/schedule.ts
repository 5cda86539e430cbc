import type { Assignment, Change, Placement } from "../plan.js";
import { Queue } from "./queue.js";
import { destinationOf, originOf, predecessorOf, type Step } from "./steps.js";

interface Host {
  /** Negative while it is overfull. */
  room: number;
  /** Whether some move ends here. */
  wanted: boolean;
  readonly stopping: Queue<Step>;
  readonly movingOut: Queue<Step>;
  /** Steps that lack nothing but room here. */
  readonly waiting: Lanes;
}

/** Steps that make room for a move go first: a start that took the last free place could close a cycle of full hosts. */
type Lanes = readonly [urgent: Queue<Step>, other: Queue<Step>];

const takeFrom = ([urgent, other]: Lanes): Step | undefined => urgent.shift() ?? other.shift();

/**
 * Carries out steps as their predecessors finish and their hosts have room. Capacity is never broken; where all the
 * steps that are left wait for each other, the order of dependencies gives way, or a move is split in two.
 */
export class Schedule {
  readonly #changes: Change[] = [];
  readonly #hosts = new Map<string, Host>();
  readonly #ready: Lanes = [new Queue(), new Queue()];
  /** Holds every unsettled step, with those of the latest deadlock on top, so that no long chain is followed twice. */
  readonly #suspects: Step[];
  readonly #capacityOf: (resourcePath: string) => number;

  constructor(steps: readonly Step[], running: readonly Assignment[], capacityOf: (resourcePath: string) => number) {
    this.#capacityOf = capacityOf;
    this.#suspects = steps.toReversed();
    for (const step of steps) {
      const origin = this.#host(originOf(step));
      const destination = this.#host(destinationOf(step));
      if (origin) (destination ? origin.movingOut : origin.stopping).push(step);
      if (origin && destination) destination.wanted = true;
    }
    for (const { resourcePath } of running) {
      const host = this.#hosts.get(resourcePath);
      if (host) host.room--;
    }
    for (const step of steps) if (!predecessorOf(step)) this.#enqueue(this.#ready, step);
  }

  run(): Change[] {
    for (;;) {
      for (let step = takeFrom(this.#ready); step; step = takeFrom(this.#ready)) {
        const full = this.#fullDestination(step);
        if (full) this.#enqueue(full.waiting, step);
        else this.#carryOut(step);
      }
      while (this.#suspects.at(-1)?.settled) this.#suspects.pop();
      const suspect = this.#suspects.at(-1);
      if (!suspect) return this.#changes;
      this.#break(this.#deadlockBehind(suspect));
    }
  }

  #carryOut(step: Step): void {
    const { request, path, from, to } = step;
    const kind = from && to ? "move" : from ? "stop" : "start";
    this.#changes.push({
      kind,
      request,
      path,
      ...(from && { from: placement(from) }),
      ...(to && { to: placement(to) }),
    });
    const destination = this.#host(destinationOf(step));
    if (destination) destination.room--;
    this.#leave(step);
    step.to = undefined;
    if (!predecessorOf(step)) this.#settle(step);
  }

  #leave(step: Step): void {
    if (!step.from) return;
    const origin = this.#host(originOf(step));
    step.from = undefined;
    for (const stop of step.used) if (stop.from) this.#enqueue(this.#ready, stop);
    const next = origin && ++origin.room > 0 ? takeFrom(origin.waiting) : undefined;
    if (next) this.#enqueue(this.#ready, next);
  }

  #settle(step: Step): void {
    step.settled = true;
    const { dependant } = step;
    if (!dependant || predecessorOf(dependant)) return;
    if (dependant.to) this.#enqueue(this.#ready, dependant);
    else this.#settle(dependant);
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
    const full = this.#fullDestination(step);
    const blocker = full ? (full.stopping.first(isRunning) ?? full.movingOut.first(isRunning)) : predecessorOf(step);
    if (!blocker) throw new Error(`the new plan overfills "${step.to?.resource}"`);
    return blocker;
  }

  /** By the least harm: stop an old provider early, else move ahead of a new provider, else split a move. */
  #break(cycle: readonly Step[]): void {
    const stop = cycle.find(({ user }) => user?.to);
    const move = cycle.find(
      (step, index) => !this.#fullDestination(step) && this.#fullDestination(cycle[(index || cycle.length) - 1]),
    );
    if (stop) {
      stop.user = undefined;
      this.#carryOut(stop);
    } else if (move) {
      this.#carryOut(move);
    } else {
      const [step] = cycle.toSorted(dependantsFirst);
      this.#changes.push({
        kind: "stop",
        request: step.request,
        path: step.path,
        from: step.from && placement(step.from),
      });
      this.#leave(step);
    }
  }

  #enqueue([urgent, other]: Lanes, step: Step): void {
    (!step.to || this.#host(originOf(step))?.wanted ? urgent : other).push(step);
  }

  #fullDestination(step: Step): Host | undefined {
    const destination = this.#host(destinationOf(step));
    return destination && destination.room <= 0 ? destination : undefined;
  }

  #host(path: string | undefined): Host | undefined {
    if (path === undefined) return undefined;
    const host = this.#hosts.get(path) ?? {
      room: this.#capacityOf(path),
      wanted: false,
      stopping: new Queue(),
      movingOut: new Queue(),
      waiting: [new Queue(), new Queue()],
    };
    this.#hosts.set(path, host);
    return host;
  }
}

const isRunning = ({ from }: Step): boolean => from !== undefined;

/** The split step starts last, which suits one that waits for its providers anyway. */
const dependantsFirst = (a: Step, b: Step): number =>
  Number(!predecessorOf(a)) - Number(!predecessorOf(b)) || a.path.length - b.path.length;

const placement = ({ implementation, resource }: Assignment): Placement => ({ implementation, resource });
