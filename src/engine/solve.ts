import { declarationsOf, type Model, versionOf } from "../model/model.js";
import type { Plan } from "../plan/plan.js";
import type { MipSolver } from "../solver/problem/mip.js";
import { type Progress, type Settings, type SolveOptions, solveSettings } from "./options.js";
import { Planner } from "./planner.js";

/** One plan for the model as it is now, proven optimal unless `gap` or `timeLimit` says otherwise. */
export async function solve(model: Model, options: SolveOptions = {}): Promise<Plan> {
  const settings = solveSettings(options);
  const { signal, onProgress } = options;
  signal?.throwIfAborted();
  const extras = { stop: signal, onProgress, isUnwanted: true };
  return solveUntil(model, settings, extras).finally(() => signal?.throwIfAborted());
}

export interface Extras {
  /** Ends the search with the best plan so far. */
  readonly stop?: AbortSignal;
  /** Whether, after `stop`, that plan is not worth waiting for. */
  readonly isUnwanted?: boolean;
  readonly onProgress?: (progress: Progress) => void;
  /** In place of HiGHS. */
  readonly solver?: MipSolver;
}

export async function solveUntil(model: Model, settings: Settings, extras: Extras = {}): Promise<Plan> {
  const { stop = new AbortController().signal, isUnwanted, onProgress, solver } = extras;
  const [declarations, version] = [declarationsOf(model), versionOf(model)];
  const planner = new Planner(declarations, settings, solver);
  const abandon = (): void => void planner.dispose();
  if (isUnwanted && settings.worker) stop.addEventListener("abort", abandon);
  try {
    const job = { version, declarations, onProgress: onProgress && harmless(onProgress), isLast: true };
    return (await planner.propose(job, stop)).plan;
  } finally {
    stop.removeEventListener("abort", abandon);
    await planner.dispose();
  }
}

/** A listener is called from inside the solver, so what it throws is logged instead. */
function harmless(listener: (progress: Progress) => void): (progress: Progress) => void {
  return (progress) => {
    try {
      listener(progress);
    } catch (error) {
      console.error("remapper: onProgress threw", error);
    }
  };
}
