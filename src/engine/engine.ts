import {
  combineLatest,
  concatMap,
  filter,
  firstValueFrom,
  type Observable,
  of,
  ReplaySubject,
  Subject,
  timer,
} from "rxjs";
import { nextTick } from "../common/ticks.js";
import { ModelError } from "../input/errors.js";
import { applyEvents } from "../model/events/apply.js";
import type { ModelEvent } from "../model/events/events.js";
import { declarationsOf, guard, type Model, onVersion, versionOf } from "../model/model.js";
import type { Plan } from "../plan/plan.js";
import { type EngineOptions, engineSettings, type Progress, type Settings } from "./options.js";
import { type Job, Planner, type Proposal } from "./planner.js";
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
  jobs$.pipe(concatMap((job) => nextTick().then(job).catch(end))).subscribe();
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
    if (ending) return;
    isDue = false;
    const onProgress = (progress: Progress): void => progress$.next(progress);
    const job = { version: versionOf(model), declarations: declarationsOf(model), onProgress };
    const { proposal, isUsable } = await attempt(job, patience);
    if (ending) return;

    patience = isUsable ? PATIENCE_MILLISECONDS : 2 * patience;
    if (!isUsable) return planner.discard(proposal);
    await planner.adopt(proposal);
    if (ending) return;
    state.plan = proposal.plan;
    plans$.next(proposal.plan);
  }

  /** It makes way for a change to the model, and then has another turn. */
  function suppose(job: Omit<Job, "stop">, milliseconds: number): Promise<Plan> {
    const turn = async (): Promise<Attempt> =>
      ending ? disposed() : attempt(job, milliseconds).catch((error) => (ending ? disposed() : Promise.reject(error)));
    return new Promise<Attempt>((resolve, reject) => jobs$.next(() => turn().then(resolve, reject))).then(
      ({ proposal, isUsable }) => (isUsable ? proposal.plan : suppose(job, 2 * milliseconds)),
    );
  }

  /** Ends the search once it has had its time and a change is waiting. */
  async function attempt(job: Omit<Job, "stop">, milliseconds: number): Promise<Attempt> {
    const outdated = new AbortController();
    const waiting$ = isDue ? of(undefined) : versions$;
    const impatience = combineLatest([waiting$, timer(milliseconds)]).subscribe(() => outdated.abort());
    const proposal = await planner.propose({ ...job, stop: outdated.signal }).finally(() => impatience.unsubscribe());
    const { gap, status } = proposal.plan;
    return { proposal, isUsable: !outdated.signal.aborted || gap !== null || status === "infeasible" };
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
      const declarations = applyEvents(declarationsOf(model), events);
      return suppose({ version: versionOf(model), declarations, isSupposed: true }, PATIENCE_MILLISECONDS);
    },
    dispose: () => end(),
  };
  states.set(engine, state);
  return Object.freeze(engine);
}

interface Attempt {
  readonly proposal: Proposal;
  /** False where it was interrupted before anything was proven: such a plan could shed or stop requests for nothing. */
  readonly isUsable: boolean;
}

function disposed(): never {
  throw new Error("the engine is disposed");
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
