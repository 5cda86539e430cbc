import { filter, firstValueFrom, mergeMap, Observable, ReplaySubject, Subject, tap } from "rxjs";
import { ModelError } from "../input/errors.js";
import type { Declarations } from "../language/declarations.js";
import { applyEvents } from "../model/events/apply.js";
import type { ModelEvent } from "../model/events/events.js";
import { declarationsOf, guard, type Model, onVersion, versionOf } from "../model/model.js";
import type { Plan } from "../plan/plan.js";
import { disposed, JobQueue } from "./job-queue.js";
import { type EngineOptions, engineSettings, type Progress, type Settings } from "./options.js";
import { type Job, Planner } from "./planner.js";
import { shielded } from "./shielded.js";

/** Solves a model again whenever it changes. */
export interface Engine {
  /**
   * A plan for each settled change, starting with the current one. An infeasible model is a plan like any other: the
   * stream fails only if the solver does, repeatedly.
   */
  readonly plans$: Observable<Plan>;
  /** How far the solve that is under way has come. */
  readonly progress$: Observable<Progress>;
  /** The first plan that includes every change made so far. */
  settled(): Promise<Plan>;
  /** The plan that these events would lead to, with its changes. The model and the streams are not touched. */
  whatIf(events: ModelEvent | readonly ModelEvent[]): Promise<Plan>;
  /** Completes the streams and frees the solver. */
  dispose(): Promise<void>;
}

/** Throws a `ModelError` for a model that the solver refuses. From then on, so does a change that would make it one. */
export function createEngine(model: Model, options: EngineOptions = {}): Engine {
  const settings = engineSettings(options);
  const planner = new Planner(declarationsOf(model), settings);
  const jobs = new JobQueue(planner);
  const state: EngineState = { model, settings };
  const plans$ = new ReplaySubject<Plan>(1);
  const progress$ = new Subject<Progress>();
  const onProgress = (progress: Progress): void => progress$.next(progress);
  const latest = (): Job => ({ version: versionOf(model), declarations: declarationsOf(model) });

  // model → ILP blocks, as each change is made
  const pipeline = versionsOf(model, (next) => planner.prepare(next))
    .pipe(
      // blocks → HiGHS → checked plan
      mergeMap(() => jobs.replan(() => ({ ...latest(), onProgress }))),
      tap((plan) => Object.assign(state, { plan })),
    )
    // plan → plans$
    .subscribe({ next: (plan) => plans$.next(plan), error: end });

  function end(error?: unknown): Promise<void> {
    const ending = jobs.end();
    pipeline.unsubscribe();
    progress$.complete();
    if (error === undefined) plans$.complete();
    else plans$.error(error);
    return ending;
  }

  const engine: Engine = {
    plans$: shielded(plans$),
    progress$: shielded(progress$),
    async settled() {
      const version = versionOf(model);
      const settled$ = plans$.pipe(filter((plan) => plan.version >= version));
      return (await firstValueFrom(settled$, { defaultValue: undefined })) ?? disposed();
    },
    async whatIf(events) {
      return jobs.suppose({ ...latest(), declarations: applyEvents(declarationsOf(model), events) });
    },
    dispose: () => end(),
  };
  states.set(engine, state);
  return Object.freeze(engine);
}

/** Emits at once, and then for each new version. A change that `check` throws for is refused. */
function versionsOf(model: Model, check: (next: Declarations) => void): Observable<void> {
  return new Observable((subscriber) => {
    subscriber.add(guard(model, check));
    subscriber.add(onVersion(model, () => subscriber.next()));
    subscriber.next();
  });
}

interface EngineState {
  readonly model: Model;
  readonly settings: Settings;
  plan?: Plan;
}

const states = new WeakMap<Engine, EngineState>();

export function stateOf(engine: Engine): Readonly<EngineState> {
  const state = states.get(engine);
  if (!state) throw new ModelError("expected an engine; createEngine(model) makes one");
  return state;
}
