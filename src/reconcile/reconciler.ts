import { type Observable, Subject, Subscription, skip } from "rxjs";
import { nameOfSlot } from "../check/violation.js";
import { type Answer, type Engine, type Feedback, stateOf } from "../engine/engine.js";
import { shielded } from "../engine/shielded.js";
import { ModelError } from "../input/errors.js";
import { validate } from "../input/validation.js";
import type { Deployment } from "../language/solution.js";
import { declarationsOf, type Model, onVersion } from "../model/model.js";
import { type Baseline, baselineOf } from "../plan/baseline.js";
import type { Assignment, Plan } from "../plan/plan.js";
import { runningSchema } from "../plan/seed.js";
import { isCordonedOff, isStillAdmissible } from "./admission.js";
import type { Agenda, StepKind } from "./agenda.js";
import { Attempt, after, type Outcome } from "./attempt.js";
import { Cordons } from "./cordons.js";
import type { Goal, Incarnation } from "./incarnation.js";
import { Inventory } from "./inventory.js";
import { route, standStill } from "./route.js";
import type { Executor, Loop, LoopEvent, ReconcileOptions } from "./types.js";

/** The pause after a failure doubles from the first of these to the second. */
const [FIRST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS] = [0.1, 60];

const inCharge = new WeakSet<Engine>();

/**
 * Each handler only records what has changed, and schedules a turn. A turn brings the agenda up to date and begins the
 * steps that are ready, so no listener or executor that calls back finds the loop half way through a change.
 */
export class Reconciler implements Loop {
  readonly events$: Observable<LoopEvent>;
  readonly #events$ = new Subject<LoopEvent>();
  readonly #engine: Engine;
  readonly #model: Model;
  readonly #feedback: Feedback;
  readonly #executor: Executor;
  readonly #options: Required<ReconcileOptions>;
  readonly #inventory: Inventory;
  readonly #cordons: Cordons;
  readonly #subscription = new Subscription();
  readonly #attempts = new Set<Attempt>();
  readonly #waiting: { resolve: (plan: Plan) => void; reject: (error: unknown) => void }[] = [];
  /** The latest plan. Undefined while one is awaited that starts from what the engine has just been told. */
  #answer?: Answer;
  #goal: Goal = new Map();
  /** Undefined where it has to be worked out anew. */
  #agenda?: Agenda;
  #isTurnDue = false;
  #ending?: { readonly reason: unknown; readonly done: Promise<void> };

  constructor(engine: Engine, executor: Executor, options: Required<ReconcileOptions>) {
    const { model, feedback, isSettled } = stateOf(engine);
    if (inCharge.has(engine)) throw new ModelError("this engine has a loop already; dispose of that one first");
    inCharge.add(engine);
    [this.#engine, this.#model, this.#feedback] = [engine, model, feedback];
    [this.#executor, this.#options] = [executor, options];
    this.events$ = shielded(this.#events$);
    this.#inventory = new Inventory(feedback.observed$.value);
    this.#cordons = new Cordons(model, options.cooldown, (event) => this.#events$.next(event));
    this.#subscription.add(onVersion(model, () => this.#askForTurn()));
    this.#subscription.add(feedback.observed$.pipe(skip(1)).subscribe((baseline) => this.#observed(baseline)));
    this.#subscription.add(
      feedback.answers$.subscribe({
        next: (answer) => this.#aimAt(answer),
        error: (error) => this.#end(error),
        complete: () => this.#end(new Error("the engine is disposed")),
      }),
    );
    // Subscribing replays the last plan. Where a newer one is being solved, wait for that instead.
    if (!isSettled) this.#answer = undefined;
  }

  get running(): readonly Assignment[] {
    return this.#inventory.running(this.#goal, declarationsOf(this.#model));
  }

  // These three are bound, so that they can be passed on as callbacks, like the members of an engine.
  readonly lost = (assignments: readonly Deployment[]): void => {
    const lost = validate(runningSchema, { assignments }, "lost").assignments;
    if (this.#inventory.lose(lost, declarationsOf(this.#model))) this.#reroute();
  };

  readonly settled = (): Promise<Plan> => {
    if (this.#ending) return Promise.reject(this.#ending.reason);
    this.#askForTurn();
    return new Promise((resolve, reject) => this.#waiting.push({ resolve, reject }));
  };

  readonly dispose = (): Promise<void> => this.#end(new Error("the loop is disposed"));

  #aimAt(answer: Answer): void {
    this.#answer = answer;
    this.#goal = new Map(answer.plan.assignments.map((one) => [nameOfSlot(one), one]));
    this.#reroute();
  }

  #observed(baseline: Baseline): void {
    this.#inventory.adopt(baseline);
    this.#answer = undefined;
    this.#reroute();
  }

  #reroute(): void {
    this.#agenda = undefined;
    this.#askForTurn();
  }

  #askForTurn(): void {
    if (this.#isTurnDue) return;
    this.#isTurnDue = true;
    queueMicrotask(() => {
      this.#isTurnDue = false;
      this.#guarded(() => this.#turn());
    });
  }

  /** A fault of the loop's own ends it, and reaches those who wait for it. */
  #guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (this.#waiting.length === 0) console.error("remapper: the loop has failed", error);
      void this.#end(error);
    }
  }

  #turn(): void {
    if (this.#ending) return;
    this.#inventory.review(declarationsOf(this.#model));
    this.#cordons.forgetLifted();
    this.#agenda ??= this.#route();
    // A step may call back as it begins, and then this turn leaves the rest to the next.
    while (!this.#isTurnDue && !this.#ending && this.#attempts.size < this.#options.concurrency) {
      const step = this.#agenda?.take();
      if (!step) break;
      if (this.#admits(step.kind, step.incarnation)) this.#begin(step.kind, step.incarnation);
    }
    if (this.#isTurnDue || !this.#answer || !this.#agenda?.isDone || !stateOf(this.#engine).isSettled) return;
    for (const { resolve } of this.#waiting.splice(0)) resolve(this.#answer.plan);
  }

  #route(): Agenda {
    const [answer, inventory, goal] = [this.#answer, this.#inventory, this.#goal];
    inventory.broken.clear();
    if (!answer) return standStill(inventory.holding());
    const paused = inventory.retrying(goal);
    if (answer.plan.objective === null) {
      // The engine takes such a plan to have stopped everything.
      this.#feedback.assume(this.#baseline());
    } else if (inventory.missing(goal).some((wanted) => isCordonedOff(wanted, answer.declarations))) {
      // The plan has it there only because the engine thinks that it runs already.
      this.#tellEngine();
    } else return route(inventory.holding(), paused, goal, answer.declarations);
    return standStill(inventory.holding());
  }

  /** Whether a step that is ready may begin. One that is held back stays on the agenda until the next plan. */
  #admits(kind: StepKind, incarnation: Incarnation): boolean {
    if (incarnation.state === "stopping") return true;
    const planned = this.#answer?.declarations;
    if (!planned || this.#inventory.broken.has(incarnation.current.request)) return false;
    const wanted = kind === "start" || incarnation.isKeepable ? this.#goal.get(incarnation.slot) : undefined;
    return !wanted || isStillAdmissible(wanted, planned, declarationsOf(this.#model));
  }

  #begin(kind: StepKind, incarnation: Incarnation): void {
    this.#inventory.begin(kind, incarnation);
    if (kind === "stop" && this.#inventory.isUnreachable(incarnation)) {
      this.#emit("begin", kind, incarnation);
      this.#succeeded(kind, incarnation);
      return;
    }
    const attempt = new Attempt(
      (signal) => {
        this.#emit("begin", kind, incarnation);
        return this.#executor[kind](incarnation.started, signal);
      },
      this.#options.timeout,
      () => this.#inventory.succeedLate(kind, incarnation) && this.#reroute(),
    );
    incarnation.attempt = attempt;
    this.#attempts.add(attempt);
    if (incarnation.isDoubtful && incarnation.isHostGoneIn(declarationsOf(this.#model))) attempt.hurry();
    if (this.#ending) attempt.abort();
    const agenda = this.#agenda;
    void attempt.outcome.then((outcome) => {
      // A newer agenda took this step to be under way, and does not know what a second attempt has to wait for.
      if (!outcome.isDone && this.#agenda !== agenda) this.#reroute();
      incarnation.attempt = undefined;
      this.#attempts.delete(attempt);
      this.#guarded(() => this.#ended(kind, incarnation, outcome));
    });
  }

  #ended(kind: StepKind, incarnation: Incarnation, outcome: Outcome): void {
    this.#askForTurn();
    this.#inventory.review(declarationsOf(this.#model));
    if (outcome.isDone) this.#succeeded(kind, incarnation);
    else if (kind === "start") this.#startFailed(incarnation, outcome.error);
    else this.#stopFailed(incarnation, outcome.error);
  }

  #succeeded(kind: StepKind, incarnation: Incarnation): void {
    const attempt = incarnation.failures + 1;
    this.#inventory.finish(kind, incarnation);
    this.#agenda?.finish(kind, incarnation);
    if (incarnation.hasCordoned) this.#cordons.lift(incarnation.current.resourcePath);
    this.#events$.next({ kind: "end", step: kind, assignment: incarnation.started, attempt });
  }

  #startFailed(incarnation: Incarnation, error: unknown): void {
    const wasWanted = incarnation.isKeepable && incarnation.isIn(this.#goal);
    const isHostToBlame = !incarnation.isHostGoneIn(declarationsOf(this.#model)) && !this.#ending;
    incarnation.state = "planned";
    this.#emit("fail", "start", incarnation, { error });
    const isLast = ++incarnation.failures > this.#options.retries;
    if (wasWanted && !isLast) {
      this.#pause("start", incarnation);
      return;
    }
    this.#inventory.forget(incarnation);
    this.#reroute();
    if (!isLast || !isHostToBlame) return;
    this.#cordons.impose(incarnation.current.resourcePath);
    this.#tellEngine();
  }

  /** Nothing but a stop frees the room, so it is tried for as long as its host is there and it is known to run. */
  #stopFailed(incarnation: Incarnation, error: unknown): void {
    const { resourcePath } = incarnation.current;
    const isGone = incarnation.isHostGoneIn(declarationsOf(this.#model));
    const isLast = incarnation.failures >= this.#options.retries;
    if (isGone) this.#inventory.noteUnreachable(incarnation);
    if (isGone || (isLast && incarnation.isDoubtful)) {
      this.#succeeded("stop", incarnation);
      return;
    }
    this.#emit("fail", "stop", incarnation, { error });
    incarnation.failures++;
    this.#pause("stop", incarnation);
    if (!isLast || this.#ending || !this.#agenda?.isToStartOn(resourcePath)) return;
    // What waits for this room can go elsewhere in the meantime.
    incarnation.hasCordoned = this.#cordons.impose(resourcePath) || incarnation.hasCordoned;
    this.#tellEngine();
  }

  #pause(kind: StepKind, incarnation: Incarnation): void {
    if (this.#ending) return;
    const first = Math.min(FIRST_PAUSE_SECONDS, this.#options.timeout);
    incarnation.cancelPause = after(Math.min(first * 2 ** (incarnation.failures - 1), LONGEST_PAUSE_SECONDS), () => {
      incarnation.cancelPause = undefined;
      this.#agenda?.resume(kind, incarnation);
      this.#askForTurn();
    });
  }

  #tellEngine(): void {
    if (this.#ending) return;
    this.#feedback.startFrom(this.#baseline());
    this.#answer = undefined;
    this.#reroute();
  }

  #baseline(): Baseline {
    const declarations = declarationsOf(this.#model);
    this.#inventory.review(declarations);
    return baselineOf(this.#inventory.deployments(this.#goal), declarations);
  }

  #emit(
    kind: "begin" | "fail",
    step: StepKind,
    { started, failures }: Incarnation,
    details?: { error: unknown },
  ): void {
    this.#events$.next({ kind, step, assignment: started, attempt: failures + 1, ...details });
  }

  #end(reason: unknown): Promise<void> {
    // Set before anything is aborted, since an executor may call back.
    this.#ending ??= { reason, done: Promise.resolve().then(() => this.#windDown(reason)) };
    return this.#ending.done;
  }

  async #windDown(reason: unknown): Promise<void> {
    this.#subscription.unsubscribe();
    for (const { reject } of this.#waiting.splice(0)) reject(reason);
    this.#inventory.cancelPauses();
    for (const attempt of this.#attempts) attempt.abort();
    await Promise.all([...this.#attempts].map(({ outcome }) => outcome));
    this.#cordons.liftAll();
    // A later loop on this engine begins from what runs now.
    this.#feedback.observed$.next(this.#baseline());
    inCharge.delete(this.#engine);
    this.#events$.complete();
  }
}
