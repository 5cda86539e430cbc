import type { Highs, HighsCallbackMap, Model } from "highs";
import { messageOf } from "../../common/wording.js";
import { largestOf, type Mip, type MipLimits, type MipResult, scaleFor, solveEmpty } from "../problem/mip.js";

let loading: Promise<Highs> | undefined;

/** One WebAssembly instance for each thread. */
export function loadHighs(): Promise<Highs> {
  loading ??= instantiate().catch(explain);
  return loading;
}

async function instantiate(): Promise<Highs> {
  // With nothing in its event loop, Node would wait for the optimizing compiler too before it ran another timer.
  const pending = setInterval(() => {}, 60_000);
  try {
    // The package's types describe its CommonJS build, where the loader is one level further down.
    return await ((await import("#highs")).default as unknown as () => Promise<Highs>)();
  } finally {
    clearInterval(pending);
  }
}

function explain(cause: unknown): never {
  const remedy =
    'a bundle for Node must leave the package external, as with esbuild\'s "--external:remapper", and a site must serve highs.wasm';
  throw new Error(`HiGHS could not be loaded; ${remedy}. The cause: ${messageOf(cause)}`, { cause });
}

/** After a C++ exception the instance is unusable: the next load makes a new one. */
export function forgetHighs(): void {
  loading = undefined;
}

export const STATUS = {
  optimal: 7,
  infeasible: 8,
  unboundedOrInfeasible: 9,
  cutoff: 11,
  timeLimit: 13,
  interrupted: 17,
} as const;
export const CALLBACK = { simplexInterrupt: 1, improvingSolution: 4, mipInterrupt: 6 } as const;
const FEASIBLE_SOLUTION = 2;
/** A presolve rule that ends in an error on some infeasible problems. */
const ENUMERATION = 1 << 16;
/** Presolve seldom looks at the clock. It is left out unless there is this much time for each coefficient. */
const PRESOLVE_SECONDS = 5e-6;

/**
 * Runs a model, and returns its status. After a numerical failure it runs once more, without the old basis and without
 * presolve. Undefined where that fails too: the model then has no solution to read, but can be changed and run again.
 */
export function runGuarded(model: Model, callbacks?: HighsCallbackMap): number | undefined {
  const status = tryRun(model, callbacks);
  if (status !== undefined) return status;
  const presolve = model.options.get("presolve");
  model.options.set("presolve", "off");
  const second = tryRun(model, callbacks);
  model.options.set("presolve", presolve);
  return second;
}

function tryRun(model: Model, callbacks?: HighsCallbackMap): number | undefined {
  try {
    const { modelStatus } = model.run(callbacks);
    if (Object.values<number>(STATUS).includes(modelStatus)) return modelStatus;
  } catch (error) {
    // `run` throws where HiGHS returns an error status. Anything else, such as an abort, has ruined the instance.
    if ((error as Error | undefined)?.name !== "HighsError") throw error;
  }
  model.clearSolver();
  return undefined;
}

function createModel(highs: Highs, mip: Mip): Model {
  const [numCols, numRows] = [mip.cost.length, mip.rowLower.length];
  const model = highs.createModel();
  model.options.set("output_flag", false);
  model.passModel({
    numCols,
    numRows,
    colCost: mip.cost,
    colLower: new Float64Array(numCols),
    colUpper: mip.upper,
    rowLower: mip.rowLower,
    rowUpper: mip.rowUpper,
    matrix: { format: "csc", numRows, numCols, starts: mip.starts, indices: mip.entryRows, values: mip.entryValues },
    integrality: new Int32Array(numCols).fill(1),
  });
  return model;
}

export interface HighsLimits extends MipLimits {
  /** Solutions that cost more are of no interest. */
  readonly cutoff?: number;
  /** The least difference in cost that matters. */
  readonly resolution?: number;
}

/** Branch and bound, in a model of its own. */
export function solveMip(highs: Highs, mip: Mip, limits: HighsLimits): MipResult {
  if (mip.cost.length === 0) return solveEmpty(mip);
  const started = performance.now();
  const { cutoff = Infinity } = limits;
  const largest = largestOf(mip.cost);
  // HiGHS takes costs within 1e-6 for equal.
  const size = limits.resolution === undefined ? 1e5 : 1e-6 * (largest / limits.resolution);
  const scale = scaleFor(largest, Math.max(1e4, Math.min(1e9, size)));
  const model = createModel(highs, { ...mip, cost: mip.cost.map((cost) => cost * scale) });
  try {
    model.options.set({
      mip_rel_gap: limits.gap / (1 + limits.gap),
      mip_abs_gap: 0,
      mip_heuristic_run_feasibility_jump: false,
      presolve_rule_off: ENUMERATION,
    });
    const seconds = limits.seconds - (performance.now() - started) / 1000;
    if (seconds < Infinity) model.options.set("time_limit", Math.max(0, seconds));
    if (seconds < PRESOLVE_SECONDS * mip.entryRows.length) model.options.set("presolve", "off");
    if (cutoff < Infinity) model.options.set("objective_bound", cutoff * scale);
    const modelStatus = runGuarded(model, {
      [CALLBACK.improvingSolution]({ data }) {
        if (data.mip_solution) limits.onSolution?.(data.mip_solution);
      },
      [CALLBACK.mipInterrupt](event) {
        const { mip_primal_bound: cost = Infinity, mip_dual_bound: bound = -Infinity } = event.data;
        if (limits.shouldStop(cost / scale, Math.min(cutoff, bound / scale))) event.interrupt();
      },
    });
    if (modelStatus === undefined) return { bound: -Infinity, proven: false, failed: true };
    const hasSolution = model.info.get("primal_solution_status") === FEASIBLE_SOLUTION;
    const values = hasSolution ? model.getSolution().colValue : undefined;
    if (
      modelStatus === STATUS.infeasible ||
      modelStatus === STATUS.unboundedOrInfeasible ||
      modelStatus === STATUS.cutoff
    ) {
      return { values, bound: cutoff, proven: true };
    }
    const bound = Number(model.info.get("mip_dual_bound"));
    const isClosed = limits.gap === 0 || bound >= model.getObjectiveValue();
    const proven = modelStatus === STATUS.optimal && isClosed;
    return { values, bound: Number.isFinite(bound) ? Math.min(cutoff, bound / scale) : -Infinity, proven };
  } finally {
    model.dispose();
  }
}
