import { combineLatest, concatMap, EMPTY, filter, from, type Observable, of, Subject, timer } from "rxjs";
import { nextTick } from "../common/ticks.js";
import type { Plan } from "../plan/plan.js";
import type { Job, Planner, Proposal } from "./planner.js";

/** How long a search may go on while a change waits. It doubles while no plan comes out, so one does in the end. */
const PATIENCE_MILLISECONDS = 250;

interface Turn {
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
  #patience = PATIENCE_MILLISECONDS;
  #ending?: Promise<void>;

  constructor(planner: Planner) {
    this.#planner = planner;
    this.#queue$.pipe(concatMap((turn) => nextTick().then(turn))).subscribe();
  }

  /** The next running plan. Changes that come before their turn starts share it, and only the first gets its plan. */
  replan(latest: () => Job): Observable<Plan> {
    this.#changes$.next();
    if (this.#isChangeWaiting) return EMPTY;
    this.#isChangeWaiting = true;
    const plan = this.#inTurn(async () => {
      this.#isChangeWaiting = false;
      const { proposal, isUsable } = await this.#take(latest(), this.#patience);
      this.#patience = isUsable ? PATIENCE_MILLISECONDS : 2 * this.#patience;
      await (isUsable ? this.#planner.adopt(proposal) : this.#planner.discard(proposal));
      return isUsable ? proposal.plan : undefined;
    });
    return from(plan).pipe(filter((one) => one !== undefined));
  }

  /** A plan that will not run. It makes way for a change, and then has another turn. */
  async suppose(job: Job, patience = PATIENCE_MILLISECONDS): Promise<Plan> {
    const { proposal, isUsable } = await this.#inTurn(() => this.#take({ ...job, isSupposed: true }, patience));
    return isUsable ? proposal.plan : this.suppose(job, 2 * patience);
  }

  /** Frees the planner. Jobs that are not done by then fail. */
  end(): Promise<void> {
    this.#ending ??= this.#planner.dispose();
    return this.#ending;
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const turn = async (): Promise<Result> => (this.#ending ? disposed() : work());
    return new Promise<Result>((resolve, reject) => this.#queue$.next(() => turn().then(resolve, reject))).catch(
      (error) => (this.#ending ? disposed() : Promise.reject(error)),
    );
  }

  async #take(job: Job, patience: number): Promise<Turn> {
    const outdated = new AbortController();
    const waiting$ = this.#isChangeWaiting ? of(undefined) : this.#changes$;
    const impatience = combineLatest([waiting$, timer(patience)]).subscribe(() => outdated.abort());
    const proposal = await this.#planner.propose(job, outdated.signal).finally(() => impatience.unsubscribe());
    const { gap, status } = proposal.plan;
    return { proposal, isUsable: !outdated.signal.aborted || gap !== null || status === "infeasible" };
  }
}

export function disposed(): never {
  throw new Error("the engine is disposed");
}
