import { PRICED } from "../problem/block.js";
import type { BlockMip, Solution } from "../problem/block-mip.js";
import { type Callbacks, type Minimize, SearchState, type SolveParameters } from "../problem/search-state.js";
import type { Outcome, Report, Task } from "../problem/task.js";
import { bottleneckOf, minimizeBottleneck } from "./bottleneck.js";
import {
  type Attempt,
  amountsOf,
  excessOver,
  pricedAmountOf,
  settle,
  withCharge,
  withoutPenalties,
} from "./penalties.js";
import { breakTies } from "./ties.js";

/** Minimizes the penalties rank by rank, then the bottleneck if asked, then the cost, and then breaks ties. */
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

  // Most problems have a solution without any ranked penalty, and then one minimization is enough.
  const reserve = ranked.length > 0 && task.seconds < Infinity ? task.seconds / 2 : 0;
  const unpenalized = {
    stage: "unpenalized",
    gap,
    reserve,
    warmStart: warmStart?.penalties.every(({ rank }) => rank === PRICED) ? warmStart : undefined,
  };
  const ideal = await finish(withoutPenalties(whole, ranked), unpenalized, attempt);
  if (ideal.best || ranked.length === 0) return ideal;

  let [problem, proven, contender] = [whole, true, warmStart];
  let solution: Solution | undefined;
  let follows: string | undefined;
  for (const rank of [...new Set(ranked.map((penalty) => penalty.rank))].sort((a, b) => a - b)) {
    const penalties = ranked.filter((penalty) => penalty.rank === rank);
    const settled = await settle(problem, penalties, { start: solution, warmStart: contender }, attempt);
    if (settled instanceof SearchState) return warmStart ? unproven("warm start") : settled.outcome;
    ({ problem, solution, stage: follows } = settled);
    proven &&= settled.proven;

    const excess = contender ? excessOver(contender, penalties, settled) : 0n;
    if (excess > 0n) return unproven("warm start");
    if (excess < 0n) contender = undefined;
  }
  const outcome = await finish(
    problem,
    { stage: "penalized", follows, gap, start: solution, warmStart: contender },
    attempt,
  );
  return proven ? outcome : unproven(outcome.best);
}

const unproven = (best: Outcome<Solution>["best"]): Outcome<Solution> => ({ best, absoluteGap: Infinity });

async function minimizeCost(
  problem: BlockMip,
  parameters: SolveParameters,
  attempt: Attempt,
): Promise<Outcome<Solution>> {
  const priced = problem.penalties.filter(({ rank }) => rank === PRICED);
  const solve = async (last: BlockMip, changes: Partial<SolveParameters>): Promise<Outcome<Solution>> =>
    breakTies(last, await attempt(last, { ...parameters, ...changes }), attempt);
  if (priced.length === 0) return solve(problem, {});

  const { warmStart } = parameters;
  const price = priced[0].weight;
  let spread = 0;
  for (let column = 0; column < problem.cost.length && spread < price; column++) {
    spread += Math.abs(problem.cost[column]) * problem.upper[column];
  }
  if (price <= spread) {
    const cost = amountsOf(problem, priced, () => price);
    for (let column = 0; column < cost.length; column++) cost[column] += problem.cost[column];
    const charged = warmStart && withCharge(warmStart, price * pricedAmountOf(warmStart));
    return solve({ ...problem, cost }, { objective: problem.cost, warmStart: charged });
  }

  // No saving pays for one more penalty, and adding so large a price would drown the costs.
  const settled = await settle(problem, priced, parameters, attempt);
  if (settled instanceof SearchState) return warmStart ? unproven("warm start") : settled.outcome;
  const excess = warmStart ? excessOver(warmStart, priced, settled) : 0n;
  if (excess > 0n) return unproven("warm start");
  const outcome = await solve(settled.problem, {
    start: settled.solution,
    warmStart: excess < 0n ? undefined : warmStart,
  });
  return settled.proven ? outcome : unproven(outcome.best);
}

function attemptWith(minimize: Minimize, callbacks: Callbacks, isBottleneck: boolean): Attempt {
  return async (problem, parameters, share = 1) => {
    const spared = callbacks.seconds() < Infinity ? callbacks.seconds() * (1 - share) : 0;
    const { refineSeconds } = parameters;
    const deadline = performance.now() + 1000 * (refineSeconds ?? Infinity);
    const state: SearchState = new SearchState(problem.cost, parameters, {
      interrupted: callbacks.interrupted,
      seconds: () =>
        Math.min(callbacks.seconds() - (state.solution ? spared : 0), (deadline - performance.now()) / 1000),
      report: (report) => refineSeconds ?? callbacks.report(inCallersTerms(report)),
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
