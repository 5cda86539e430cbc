import { combineLatest, concatMap, EMPTY, Observable, of, Subject, timer } from "rxjs";
import { nextTick } from "../common/ticks.js";
import type { Plan } from "../plan/plan.js";
import type { Job, Planner, Proposal } from "./planner.js";

/** How long a search may go on while a change waits. It doubles while no plan comes out, so one does in the end. */
const GRACE_MILLISECONDS = 250;

/** For how long plans may be dropped, one after another, because they were overtaken. Then one is let through. */
const LONGEST_SILENCE_MILLISECONDS = 2000;

interface Attempt {
  readonly proposal: Proposal;
  /** False where it was interrupted before anything was proven: such a plan could shed or stop requests for nothing. */
  readonly isUsable: boolean;
}

/** Gives a planner one job at a time, and cuts a job short when a change to the model is waiting. */
export class JobQueue {
  readonly #planner: Planner;
  readonly #queue$ = new Subject<() => Promise<void>>();
  readonly #changes$ = new Subject<void>();
  #isChangeWaiting = false;
  #grace = GRACE_MILLISECONDS;
  /** Aborted when the job that is under way is overtaken by new options or an observation. */
  #current?: AbortController;
  /** When the first plan was dropped since one was emitted. */
  #overtakenSince?: number;
  #ending?: Promise<void>;

  constructor(planner: Planner) {
    this.#planner = planner;
    this.#queue$.pipe(concatMap((job) => nextTick().then(job))).subscribe();
  }

  /** The next running plan. Changes that come before its job starts share that job, and only the first gets its plan. */
  replan(latest: () => Job): Observable<Plan> {
    this.#changes$.next();
    if (this.#isChangeWaiting) return EMPTY;
    this.#isChangeWaiting = true;
    return new Observable((subscriber) => {
      // A plan is adopted and emitted in one step, so that no observation can fall between the two.
      this.#enqueue(() => this.#plan(latest(), (plan) => subscriber.next(plan))).then(
        () => subscriber.complete(),
        (error) => subscriber.error(error),
      );
    });
  }

  /** The options have changed, or something else runs than was thought: the plan that is on its way is of no use. */
  overtake(): void {
    if (performance.now() - (this.#overtakenSince ?? Infinity) < LONGEST_SILENCE_MILLISECONDS) this.#current?.abort();
  }

  /** A plan that will not run. It makes way for a change, and is then queued again. */
  async suppose(job: Job, grace = GRACE_MILLISECONDS): Promise<Plan> {
    const { proposal, isUsable } = await this.#enqueue(() => this.#run({ ...job, isSupposed: true }, grace));
    return isUsable ? proposal.plan : this.suppose(job, 2 * grace);
  }

  /** Frees the planner. Jobs that are not done by then fail. */
  end(): Promise<void> {
    this.#ending ??= this.#planner.dispose();
    return this.#ending;
  }

  #enqueue<Result>(work: () => Promise<Result>): Promise<Result> {
    const job = async (): Promise<Result> => (this.#ending ? disposed() : work());
    return new Promise<Result>((resolve, reject) => this.#queue$.next(() => job().then(resolve, reject))).catch(
      (error) => (this.#ending ? disposed() : Promise.reject(error)),
    );
  }

  async #plan(job: Job, emit: (plan: Plan) => void): Promise<void> {
    const planner = this.#planner;
    const { baseline } = planner;
    const overtaken = new AbortController();
    this.#current = overtaken;
    this.#isChangeWaiting = false;
    const { proposal, isUsable } = await this.#run(job, this.#grace, overtaken.signal);
    if (isUsable && !overtaken.signal.aborted) await planner.anticipate(proposal);

    if (overtaken.signal.aborted) this.#overtakenSince ??= performance.now();
    else this.#grace = isUsable ? GRACE_MILLISECONDS : 2 * this.#grace;
    if (overtaken.signal.aborted || !isUsable) return planner.discard(proposal);
    this.#overtakenSince = undefined;
    const adopted = planner.baseline === baseline ? proposal : planner.rebased(proposal);
    planner.adopt(adopted);
    emit(adopted.plan);
  }

  async #run(job: Job, grace: number, overtaken?: AbortSignal): Promise<Attempt> {
    const outdated = new AbortController();
    overtaken?.addEventListener("abort", () => outdated.abort());
    const waiting$ = this.#isChangeWaiting ? of(undefined) : this.#changes$;
    const deadline = combineLatest([waiting$, timer(grace)]).subscribe(() => outdated.abort());
    const proposal = await this.#planner.propose(job, outdated.signal).finally(() => deadline.unsubscribe());
    const { gap, status } = proposal.plan;
    return { proposal, isUsable: !outdated.signal.aborted || gap !== null || status === "infeasible" };
  }
}

export function disposed(): never {
  throw new Error("the engine is disposed");
}
