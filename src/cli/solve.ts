import { type EngineOptions, type Progress, type Settings, solveSettings } from "../engine/options.js";
import { type Extras, solveUntil } from "../engine/solve.js";
import { printSolution } from "../language/print/solution.js";
import { declarationsOf, type Model } from "../model/model.js";
import type { Plan } from "../plan/plan.js";
import { loadWorkerSupport } from "../solver/session/worker-connection.js";
import { readBytes, requireOneStandardInput } from "./files.js";
import { readSolution } from "./inputs.js";
import { Interruption } from "./interruption.js";
import { modelIn } from "./model-file.js";
import { NO_VALID_PLAN, print, tell } from "./output.js";
import { describeOutcome, showProgress } from "./progress.js";
import { printTables } from "./table.js";

interface SolveFlags extends Omit<EngineOptions, "from"> {
  readonly from?: string;
  readonly json?: boolean;
  readonly table?: boolean;
  readonly solver?: "highs" | "glpsol" | "cbc";
}

/** A model of up to this many bytes is tried in the main thread, for this long: a worker takes a while to start. */
const SMALL_MODEL = 256 * 1024;
const QUICK_SECONDS = 0.5;

export async function solveCommand(modelPath: string, flags: SolveFlags): Promise<void> {
  const { json, table, solver: solverName = "highs", from, ...options } = flags;
  requireOneStandardInput(modelPath, from);
  const bytes = await readBytes(modelPath);
  const model = modelIn(bytes, modelPath);
  const solver =
    solverName === "highs"
      ? undefined
      : (await import("../solver/backends/external/external-solver.js")).externalSolver(solverName);
  const running = from === undefined ? undefined : await readSolution(from);
  const settings = solveSettings({ ...options, from: running, worker: !solver && (options.worker ?? true) });
  const tryQuickly = settings.worker && options.worker === undefined && bytes.length <= SMALL_MODEL;
  if (settings.worker && !tryQuickly) await loadWorkerSupport();

  const interruption = new Interruption();
  const progress = showProgress();
  const onProgress = (latest: Progress): void => {
    // Work in the main thread keeps a handler from running, and so Ctrl-C from ending the process. That is HiGHS
    // without a worker, and formulating, which is over by the first report.
    if (settings.worker || solver) interruption.listen();
    progress?.update(latest);
  };
  const extras = { stop: interruption.signal, onProgress, solver };
  const plan = await (tryQuickly ? solveSmall : solveUntil)(model, settings, extras).finally(() => {
    progress?.end();
    interruption.end();
  });

  if (plan.objective === null) process.exitCode = NO_VALID_PLAN;
  if (table) return print(printTables(declarationsOf(model), plan, interruption.signal.aborted));
  if (json) await print(JSON.stringify(plan));
  else if (plan.objective !== null) await print(printSolution(plan));
  const notable = plan.status !== "optimal" || plan.unserved.length > 0;
  if (notable || process.stderr.isTTY) await tell(describeOutcome(plan, interruption.signal.aborted));
}

async function solveSmall(model: Model, settings: Settings, extras: Extras): Promise<Plan> {
  const timeLimit = Math.min(settings.timeLimit ?? Infinity, QUICK_SECONDS);
  const first = await solveUntil(model, { ...settings, timeLimit, worker: false }, extras);
  const decided = first.status === "infeasible" || first.status === "optimal" || gapOf(first) <= settings.gap;
  if (decided || timeLimit === settings.timeLimit || extras.stop?.aborted) return first;
  const rest = settings.timeLimit === undefined ? undefined : settings.timeLimit - timeLimit;
  const second = await solveUntil(model, { ...settings, timeLimit: rest }, extras);
  return second.status === "timeout" || gapOf(first) < gapOf(second) ? first : second;
}

function gapOf(plan: Plan): number {
  return plan.gap ?? Infinity;
}
