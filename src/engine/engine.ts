import { combineLatest, concatMap, filter, firstValueFrom, type Observable, ReplaySubject, Subject, timer } from "rxjs";
import { ModelError } from "../language/errors.js";
import { applyEvents } from "../model/apply-events.js";
import type { ModelEvent } from "../model/events.js";
import { declarationsOf, guard, type Model, onVersion, versionOf } from "../model/model.js";
import type { Plan } from "../plan/plan.js";
import { type EngineOptions, engineSettings, type Progress, type Settings } from "./options.js";
import { Planner } from "./planner.js";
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

/** How long a solve may go on once its version is outdated. It doubles while no plan comes out, so one does in the end. */
const PATIENCE_MILLISECONDS = 250;

/** Throws a `ModelError` for a model that the solver refuses. From then on, so does a change that would make it one. */
export function createEngine(model: Model, options: EngineOptions = {}): Engine {
  const settings = engineSettings(options);
  const planner = new Planner(declarationsOf(model), settings);
  const state: EngineState = { model, settings };
  const versions$ = new Subject<void>();
  const jobs$ = new Subject<() => Promise<void>>();
  const plans$ = new ReplaySubject<Plan>(1);
  const progress$ = new Subject<Progress>();
  let patience = PATIENCE_MILLISECONDS;
  let isDue = false;
  let ending: Promise<void> | undefined;

  // versions → one job at a time → blocks → values → checked plan → plans$
  jobs$.pipe(concatMap((job) => job())).subscribe({ error: end });
  versions$.subscribe(schedule);
  const detachments = [guard(model, (next) => planner.prepare(next)), onVersion(model, () => versions$.next())];
  schedule();

  /** However many changes come before the job starts, they share it. */
  function schedule(): void {
    if (isDue) return;
    isDue = true;
    jobs$.next(replan);
  }

  async function replan(): Promise<void> {
    await nextTick();
    if (ending) return;
    isDue = false;
    const outdated = new AbortController();
    const impatience = combineLatest([versions$, timer(patience)]).subscribe(() => outdated.abort());
    const job = { version: versionOf(model), declarations: declarationsOf(model), stop: outdated.signal };
    const proposal = await planner
      .propose({ ...job, onProgress: (progress) => progress$.next(progress) })
      .finally(() => impatience.unsubscribe());
    if (ending) return;

    const { plan } = proposal;
    if (outdated.signal.aborted && plan.gap === null && plan.status !== "infeasible") {
      patience *= 2;
      planner.discard(proposal);
      return;
    }
    patience = PATIENCE_MILLISECONDS;
    planner.adopt(proposal);
    state.plan = plan;
    plans$.next(plan);
  }

  function end(error?: unknown): Promise<void> {
    if (ending) return ending;
    ending = planner.dispose();
    for (const detach of detachments) detach();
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
      const job = {
        version: versionOf(model),
        declarations: applyEvents(declarationsOf(model), events),
        isSupposed: true,
      };
      if (ending) disposed();
      const suppose = async (): Promise<Plan> =>
        ending ? disposed() : (await planner.propose({ ...job, stop: new AbortController().signal })).plan;
      return new Promise((resolve, reject) => jobs$.next(() => nextTick().then(suppose).then(resolve, reject)));
    },
    dispose: () => end(),
  };
  states.set(engine, state);
  return Object.freeze(engine);
}

function disposed(): never {
  throw new Error("the engine is disposed");
}

/** After this turn of the event loop. Browsers lack the quicker of the two. */
function nextTick(): Promise<void> {
  return new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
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
