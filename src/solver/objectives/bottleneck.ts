import { PRICED } from "../problem/block.js";
import type { BlockMip, Solution } from "../problem/block-mip.js";
import { withRow } from "../problem/extend.js";
import type { SearchState, SolveParameters } from "../problem/search-state.js";
import type { Outcome } from "../problem/task.js";
import { type Attempt, amountsOf, pricedAmountOf } from "./penalties.js";
import { breakTies, isBetter, type Refined } from "./ties.js";

interface Candidate {
  readonly solution: Solution;
  readonly bottleneck: number;
  /** The total amount of the penalties of rank `PRICED`. */
  readonly penalty: number;
  readonly score: number;
}

export function bottleneckOf({ bottlenecks }: BlockMip, solution: Solution): number {
  const bottleneck = solution.reduce(
    (greatest, column) => Math.max(greatest, bottlenecks?.[column] ?? -Infinity),
    -Infinity,
  );
  return bottleneck === -Infinity ? 0 : bottleneck;
}

/** Minimizes the bottleneck plus the priced penalties, by bisection over the values that it can take; then the cost. */
export async function minimizeBottleneck(
  problem: BlockMip,
  parameters: SolveParameters,
  attempt: Attempt,
): Promise<Outcome<Solution>> {
  const priced = problem.penalties.filter(({ rank }) => rank === PRICED);
  const price = priced[0]?.weight ?? 0;
  const penalty = amountsOf(problem, priced, () => 1);
  const ceilings = distinct(problem.bottlenecks ?? new Float64Array());
  const under = (ceiling: number): BlockMip => ({
    ...problem,
    upper: problem.upper.map((upper, column) => ((problem.bottlenecks?.[column] ?? ceiling) <= ceiling ? upper : 0)),
  });

  const candidates: Candidate[] = [];
  async function probe(ceiling: number, given: Partial<SolveParameters> = {}): Promise<[SearchState, Candidate?]> {
    const state = await (price > 0
      ? attempt(
          { ...under(ceiling), cost: penalty },
          { ...given, stage: `${parameters.stage} priced`, gap: 0, whole: true, surrogate: problem.cost },
        )
      : attempt(under(ceiling), { ...given, stage: parameters.stage, gap: Infinity }));
    const { solution } = state;
    if (!solution) return [state];
    const [bottleneck, amount] = [bottleneckOf(problem, solution), price > 0 ? state.cost : 0];
    candidates.push({ solution, bottleneck, penalty: amount, score: bottleneck + price * amount });
    return [state, candidates.at(-1)];
  }
  const bestScore = (): number => Math.min(...candidates.map(({ score }) => score));

  const [first, top] = await probe(Infinity, { start: parameters.start, reserve: parameters.reserve });
  if (!top) return parameters.warmStart ? { best: "warm start", absoluteGap: Infinity } : first.outcome;

  // Earlier ranks may leave only solutions that deploy nothing.
  const isEmpty = top.solution.every((column) => !Number.isFinite(problem.bottlenecks?.[column]));
  if (isEmpty) return { best: top.solution, absoluteGap: first.done ? 0 : Infinity };

  // Ranges of ceilings still to try, each with a lower bound on the priced penalties of any solution in it.
  const open = [{ low: 0, high: ceilings.indexOf(top.bottleneck) - 1, least: top.penalty }];
  let floor = first.done ? Infinity : ceilings[0];
  for (let range = open.pop(); range; range = open.pop()) {
    const { low, high, least } = range;
    if (low > high || ceilings[low] + price * least > bestScore()) continue;
    const middle = (low + high) >> 1;
    const [state, found] = floor === Infinity ? await probe(ceilings[middle]) : [];
    if (!state?.done) floor = Math.min(floor, ceilings[low] + price * least);
    else open.push({ low: middle + 1, high, least });
    if (state?.done && found) open.push({ low, high: ceilings.indexOf(found.bottleneck) - 1, least: found.penalty });
  }

  const score = bestScore();
  floor = Math.min(floor, score);
  const { warmStart } = parameters;
  const warmScore = warmStart ? warmStart.bottleneck + price * pricedAmountOf(warmStart) : Infinity;
  if (warmStart && (warmScore < score || (warmScore > score && isWithin(parameters.gap, warmScore, score)))) {
    // One that deploys nothing can be below the floor: the paper's ILP admits deployments that nothing needs.
    return { best: "warm start", absoluteGap: Math.max(0, warmScore - floor) };
  }

  let best: Refined | undefined;
  let isProven = true;
  for (const { solution, bottleneck, penalty: amount } of candidates.filter((candidate) => candidate.score === score)) {
    const tied = price > 0 ? withRow(under(bottleneck), penalty, -Infinity, amount) : under(bottleneck);
    const contender = warmScore === score ? warmStart : undefined;
    const state = await attempt(tied, { ...parameters, start: solution, warmStart: contender });
    const refined = await breakTies(tied, state, attempt);
    isProven &&= refined.absoluteGap === 0;
    if (!best || isBetter(refined, best)) best = refined;
  }
  // The smallest positive gap says that the bottleneck is optimal, and the cost that breaks its ties may not be.
  return { best: best?.best, absoluteGap: score - floor || (isProven ? 0 : Number.MIN_VALUE) };
}

const isWithin = (gap: number, a: number, b: number): boolean => a - b <= gap * Math.min(Math.abs(a), Math.abs(b));

function distinct(values: Float64Array): Float64Array {
  return values.toSorted().filter((value, index, sorted) => value > -Infinity && value !== sorted[index - 1]);
}
