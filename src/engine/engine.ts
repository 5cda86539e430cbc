import {
  BehaviorSubject,
  filter,
  firstValueFrom,
  map,
  mergeMap,
  mergeWith,
  Observable,
  ReplaySubject,
  Subject,
  tap,
} from "rxjs";
import { ModelError } from "../input/errors.js";
import { validate } from "../input/validation.js";
import type { Declarations } from "../language/declarations.js";
import type { Solution } from "../language/solution.js";
import { applyEvents } from "../model/events/apply.js";
import type { ModelEvent } from "../model/events/events.js";
import { declarationsOf, guard, type Model, onVersion, versionOf } from "../model/model.js";
import { type Baseline, baselineFrom, carriedOver, runTheSame } from "../plan/baseline.js";
import type { Plan } from "../plan/plan.js";
import { runningSchema } from "../plan/seed.js";
import { disposed, JobQueue } from "./job-queue.js";
import {
  type Configuration,
  type EngineOptions,
  engineSettings,
  type Progress,
  reconfigured,
  type Settings,
} from "./options.js";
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
  /** The first plan that includes every change, observation and configuration made so far. */
  settled(): Promise<Plan>;
  /** The plan that these events would lead to, with its changes. The model and the streams are not touched. */
  whatIf(events: ModelEvent | readonly ModelEvent[]): Promise<Plan>;
  /** Changes options, and plans again. A plan that was on its way under the old ones is dropped. */
  configure(options: Configuration): void;
  /** Says what really runs, in any form that `from` takes. The changes of the next plan start from there. */
  observe(running: Solution | null): void;
  /** Completes the streams and frees the solver. */
  dispose(): Promise<void>;
}

/** Throws a `ModelError` for a model that the solver refuses. From then on, so does a change that would make it one. */
export function createEngine(model: Model, options: EngineOptions = {}): Engine {
  const planner = new Planner(declarationsOf(model), engineSettings(options));
  const jobs = new JobQueue(planner);
  const answers$ = new ReplaySubject<Answer>(1);
  const progress$ = new Subject<Progress>();
  const observed$ = new BehaviorSubject(planner.baseline);
  const revisions$ = new Subject<void>();
  const onProgress = (progress: Progress): void => progress$.next(progress);
  const latest = (): Job => ({ version: versionOf(model), declarations: declarationsOf(model) });
  /** Counts the calls of `configure` and `observe`, as the model's version counts its changes. */
  let revision = 0;
  let answered: Answer | undefined;
  let hasEnded = false;

  // model → ILP blocks, as each change is made
  const pipeline = versionsOf(model, (next) => planner.prepare(next))
    .pipe(
      mergeWith(revisions$),
      // blocks → solver → checked plan
      mergeMap(() => {
        let asked = revision;
        const plan$ = jobs.replan(() => {
          asked = revision;
          return { ...latest(), onProgress };
        });
        return plan$.pipe(map((plan) => ({ plan, declarations: planner.baseline.declarations, revision: asked })));
      }),
      tap((answer) => (answered = answer)),
    )
    // plan → plans$
    .subscribe({ next: (answer) => answers$.next(answer), error: end });

  function replan(): void {
    revision += 1;
    revisions$.next();
  }

  const isSettled = (): boolean => answered?.revision === revision && answered.plan.version === versionOf(model);

  function startFrom(baseline: Baseline): void {
    if (runTheSame(carriedOver(planner.baseline, baseline.declarations), baseline)) {
      // A plan that is on its way starts from there already.
      if (isSettled()) replan();
      return;
    }
    assume(baseline);
    jobs.overtake();
    replan();
  }

  const assume = (baseline: Baseline): void => planner.revise(declarationsOf(model), { baseline });

  function end(error?: unknown): Promise<void> {
    hasEnded = true;
    const ending = jobs.end();
    pipeline.unsubscribe();
    progress$.complete();
    if (error === undefined) answers$.complete();
    else answers$.error(error);
    return ending;
  }

  const members: Engine = {
    plans$: shielded(answers$.pipe(map(({ plan }) => plan))),
    progress$: shielded(progress$),
    async settled() {
      const [version, asked] = [versionOf(model), revision];
      const settled$ = answers$.pipe(filter((answer) => answer.plan.version >= version && answer.revision >= asked));
      return (await firstValueFrom(settled$, { defaultValue: undefined }))?.plan ?? disposed();
    },
    async whatIf(events) {
      return jobs.suppose({ ...latest(), declarations: applyEvents(declarationsOf(model), events) });
    },
    configure(changes) {
      if (hasEnded) disposed();
      planner.revise(declarationsOf(model), { settings: reconfigured(planner.settings, changes) });
      jobs.overtake();
      replan();
    },
    observe(running) {
      if (hasEnded) disposed();
      const solution = running === null ? { assignments: [] } : validate(runningSchema, running, "the observation");
      const baseline = baselineFrom(solution, declarationsOf(model), "the observation");
      startFrom(baseline);
      observed$.next(baseline);
    },
    dispose: () => end(),
  };
  const engine = Object.freeze(Object.assign(new EngineInstance(), members));
  states.set(engine, () => ({
    model,
    settings: planner.settings,
    baseline: planner.baseline,
    isSettled: isSettled(),
    feedback: { answers$, observed$, startFrom, assume },
  }));
  return engine;
}

/** A MobX store keeps an instance of a class as it is, where it would copy a plain object. */
class EngineInstance {}

/** Emits at once, and then for each new version. A change that `check` throws for is refused. */
function versionsOf(model: Model, check: (next: Declarations) => void): Observable<void> {
  return new Observable((subscriber) => {
    subscriber.add(guard(model, check));
    subscriber.add(onVersion(model, () => subscriber.next()));
    subscriber.next();
  });
}

/** What `reconcile` needs of an engine, beyond what every caller has. */
export interface Feedback {
  readonly answers$: Observable<Answer>;
  /** What a caller last said is running: at first, the option `from`. */
  readonly observed$: BehaviorSubject<Baseline>;
  /** Plans again, from there. */
  readonly startFrom: (baseline: Baseline) => void;
  /** Has the next plan start from there, without asking for one. */
  readonly assume: (baseline: Baseline) => void;
}

export interface Answer {
  readonly plan: Plan;
  /** The version of the model that it answers. */
  readonly declarations: Declarations;
  readonly revision: number;
}

interface EngineState {
  readonly model: Model;
  readonly settings: Settings;
  readonly baseline: Baseline;
  /** False while a plan is on its way. */
  readonly isSettled: boolean;
  readonly feedback: Feedback;
}

const states = new WeakMap<Engine, () => EngineState>();

export function stateOf(engine: Engine): EngineState {
  const state = states.get(engine);
  if (!state) throw new ModelError("expected an engine; createEngine(model) makes one");
  return state();
}
