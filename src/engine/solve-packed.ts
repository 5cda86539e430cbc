import { type Ilp, LiveIlp } from "../ilp/live-ilp.js";
import type { Baseline } from "../plan/baseline.js";
import { placePacked } from "../plan/packed.js";
import { undoNeedlessHostChanges } from "../plan/packed-needless.js";
import type { Placements } from "../plan/place.js";
import type { WarmStartPlan } from "../plan/warm-start.js";
import type { Answer } from "../solver/problem/task.js";
import { type Problem, Solver } from "../solver/session/solver.js";
import { FORMULATIONS } from "./formulations.js";
import type { Settings } from "./options.js";

/** Seconds for each plan where `timeLimit` is not given, for models on which a proof is mostly out of reach. */
export const DEFAULT_BUDGET = 10;

/** Solves an ILP whose hosts are bins. `ask` puts a problem to the planner's solver. */
export async function solvePacked(
  ilp: Ilp,
  settings: Settings,
  baseline: Baseline,
  ask: (problem: Problem) => Promise<Answer>,
): Promise<Pick<Answer, "absoluteGap" | "priorityGap"> & { readonly placements?: Placements }> {
  const first = ilp.flow ? undefined : await bestFitFor(ilp, settings, baseline);
  const answer = await ask({ ...problemOf(ilp, settings), warmStart: first?.warmStart });
  const { best, locations, absoluteGap, priorityGap } = answer;
  if (typeof best === "object")
    return { placements: undoNeedlessHostChanges(ilp, placePacked(ilp, best, locations)), absoluteGap, priorityGap };
  // A worker that was given up may not have got as far as its own best fit.
  const fallback = absoluteGap > 0 && ilp.flow ? await bestFitFor(ilp, settings, baseline) : first;
  return { placements: fallback?.placements, absoluteGap };
}

function problemOf(
  { blocks, rowCount, flow, declarations }: Ilp,
  { gap, timeLimit = DEFAULT_BUDGET }: Settings,
): Problem {
  const bottleneck = declarations.catalogue.objective.aggregate === "maximum";
  return { blocks, rowCount, flow, packed: true, bottleneck, gap, seconds: timeLimit };
}

/** The repaired running plan, made on this thread. Best fit needs pools, so the paper's ILP is formulated again with them. */
async function bestFitFor(given: Ilp, settings: Settings, { running }: Baseline): Promise<WarmStartPlan | undefined> {
  let ilp = given;
  if (!given.flow) {
    const live = new LiveIlp(given.declarations, FORMULATIONS.pooled, settings);
    for (const [request, deployments] of running) live.setRunning(request, deployments);
    ilp = live.of(given.declarations);
  }
  const solver = new Solver("thread");
  try {
    const { best, locations, summary } = await solver.solve(
      { ...problemOf(ilp, settings), seconds: 0 },
      () => {},
      new AbortController().signal,
    );
    return typeof best === "object" && summary
      ? { placements: undoNeedlessHostChanges(ilp, placePacked(ilp, best, locations)), warmStart: summary }
      : undefined;
  } finally {
    await solver.close();
  }
}
