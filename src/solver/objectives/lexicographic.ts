import { PRICED } from "../problem/block.js";
import type { BlockMip, Solution } from "../problem/block-mip.js";
import { type Callbacks, type Minimize, SearchState, type SolveParameters } from "../problem/search-state.js";
import type { Outcome, Report, Task } from "../problem/task.js";
import { bottleneckOf, minimizeBottleneck } from "./bottleneck.js";
import { type Attempt, amountsOf, exactly, exactTotal, settle, withoutPenalties } from "./penalties.js";

/** Minimizes the penalties rank by rank, then the bottleneck if asked, then the cost. */
export async function optimize(
  whole: BlockMip,
  task: Task,
  minimize: Minimize,
  callbacks: Callbacks,
): Promise<Outcome<Solution>> {
  const { gap, warmStart } = task;
  const attempt = attemptWith(minimize, callbacks, task.bottleneck);
  const finish = task.bottleneck ? minimizeBottleneck : minimizeCost;
  const ranked = whole.penalties.filter(({ rank }) => rank !== PRICED);
  const unproven = (best: Outcome<Solution>["best"]): Outcome<Solution> => ({ best, absoluteGap: Infinity });

  // Most problems have a solution without any ranked penalty, and then one minimization is enough.
  const reserve = ranked.length > 0 && task.seconds < Infinity ? task.seconds / 2 : 0;
  const unpenalized = {
    stage: "unpenalized",
    gap,
    reserve,
    warmStart: warmStart?.penalties.length === 0 ? warmStart : undefined,
  };
  const ideal = await finish(withoutPenalties(whole, ranked), unpenalized, attempt);
  if (ideal.best || ranked.length === 0) return ideal;

  let [problem, proven, contender] = [whole, true, warmStart];
  let solution: Solution | undefined;
  for (const rank of [...new Set(ranked.map((penalty) => penalty.rank))].sort((a, b) => a - b)) {
    const penalties = ranked.filter((penalty) => penalty.rank === rank);
    const settled = await settle(problem, penalties, solution, attempt);
    if (settled instanceof SearchState) return warmStart ? unproven("warm start") : settled.outcome;
    ({ problem, solution } = settled);
    proven &&= settled.proven;

    const warmStartPenalties = contender?.penalties.filter((penalty) => penalty.rank === rank) ?? [];
    const lead =
      exactTotal(penalties, solution) - warmStartPenalties.reduce((total, { weight }) => total + exactly(weight), 0n);
    if (contender && lead > 0n) return unproven("warm start");
    if (lead < 0n) contender = undefined;
  }
  const outcome = await finish(problem, { stage: "penalized", gap, start: solution, warmStart: contender }, attempt);
  return proven ? outcome : unproven(outcome.best);
}

async function minimizeCost(
  problem: BlockMip,
  parameters: SolveParameters,
  attempt: Attempt,
): Promise<Outcome<Solution>> {
  const priced = problem.penalties.filter(({ rank }) => rank === PRICED);
  if (priced.length === 0) return (await attempt(problem, parameters)).outcome;

  const spread = problem.cost.reduce((sum, cost, column) => sum + Math.abs(cost) * problem.upper[column], 0);
  if (priced[0].weight <= spread) {
    const cost = amountsOf(problem, priced, ({ weight }) => weight).map(
      (price, column) => price + problem.cost[column],
    );
    return (await attempt({ ...problem, cost }, { ...parameters, objective: problem.cost })).outcome;
  }

  // No saving pays for one more penalty, and adding so large a price would drown the costs.
  const settled = await settle(problem, priced, parameters.start, attempt);
  if (settled instanceof SearchState)
    return parameters.warmStart ? { best: "warm start", absoluteGap: Infinity } : settled.outcome;
  if (parameters.warmStart && exactTotal(priced, settled.solution) > 0n)
    return { best: "warm start", absoluteGap: Infinity };
  const { outcome } = await attempt(settled.problem, { ...parameters, start: settled.solution });
  return settled.proven ? outcome : { best: outcome.best, absoluteGap: Infinity };
}

function attemptWith(minimize: Minimize, callbacks: Callbacks, isBottleneck: boolean): Attempt {
  return async (problem, parameters, share = 1) => {
    const spared = callbacks.seconds() < Infinity ? callbacks.seconds() * (1 - share) : 0;
    const state: SearchState = new SearchState(problem.cost, parameters, {
      interrupted: callbacks.interrupted,
      seconds: () => callbacks.seconds() - (state.solution ? spared : 0),
      report: (report) => callbacks.report(inCallersTerms(report)),
    });
    const inCallersTerms = ({ phase, value, absoluteGap }: Report): Report => {
      if (isBottleneck)
        return { phase, value: state.solution && bottleneckOf(problem, state.solution), absoluteGap: Infinity };
      return parameters.whole ? { phase, absoluteGap: Infinity } : { phase, value, absoluteGap };
    };
    if (!state.done) await minimize(problem, state);
    return state;
  };
}
