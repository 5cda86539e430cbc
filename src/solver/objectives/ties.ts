import { type BlockMip, type Solution, totalOf } from "../problem/block-mip.js";
import { withRow } from "../problem/extend.js";
import { largestOf } from "../problem/mip.js";
import type { SearchState } from "../problem/search-state.js";
import type { Outcome } from "../problem/task.js";
import { type Attempt, amountsOf, withCharge } from "./penalties.js";

/** An outcome whose ties are broken. */
export interface Refined extends Outcome<Solution> {
  readonly cost: number;
  /** The least difference in cost that counts. */
  readonly resolution: number;
  /** The totals of `BlockMip.ties`, by rank. */
  readonly ties: readonly number[];
}

/** The first and the last weight to try for a tie-breaker, as shares of the cost. Solvers can still see the last. */
const WEIGHT = { first: 1e-6, last: 1e-11 };
/** For each solve. Where the cost is not proven optimal, these proofs would be as hard, and are worth less. */
const SECONDS = { proven: 1, unproven: 0.1 };

/**
 * Among the solutions that cost no more than the one in `state`, finds the best by `problem.ties`, rank by rank.
 *
 * A row that holds the cost would break flow form, and be at the mercy of tolerances. So each tie-breaker is added to
 * the cost with a small weight. An optimum of that sum which costs no more is the answer; one that costs more shows
 * that the weight was too large.
 */
export async function breakTies(whole: BlockMip, state: SearchState, attempt: Attempt): Promise<Refined> {
  const { warmStart, resolution, outcome } = state;
  const cost = warmStart?.cost ?? state.cost;
  const ranks = [...new Set(whole.ties.map(({ rank }) => rank))].sort((a, b) => a - b);
  const amountsBy = (rank: number): Float64Array => amountsOf(whole, whole.ties, (tie) => (tie.rank === rank ? 1 : 0));
  let { best } = outcome;
  const totalBy = (rank: number): number =>
    typeof best === "object" ? totalOf(best, amountsBy(rank)) : (warmStart?.ties[rank] ?? 0);

  let problem = whole;
  const refineSeconds = state.proven ? SECONDS.proven : SECONDS.unproven;
  for (const rank of best && ranks.some(totalBy) ? ranks : []) {
    const amounts = amountsBy(rank);
    const size = state.magnitude || largestOf(whole.cost) || 1;
    for (let weight = WEIGHT.first * size; weight >= WEIGHT.last * size && !state.isCutShort; weight /= 8) {
      const total = totalBy(rank);
      if (total === 0) break;
      const weighted = await attempt(
        { ...problem, cost: problem.cost.map((own, column) => own + weight * amounts[column]) },
        {
          stage: `tie ${rank}`,
          gap: 0,
          refineSeconds,
          ...(typeof best === "object"
            ? { start: best }
            : { warmStart: warmStart && withCharge(warmStart, weight * total) }),
        },
      );
      const found = weighted.outcome.best;
      if (typeof found !== "object" || totalOf(found, amounts) >= total) break;
      if (totalOf(found, problem.cost) > cost + resolution) continue;
      best = found;
      break;
    }
    problem = withRow(problem, amounts, -Infinity, totalBy(rank));
  }
  return { best, absoluteGap: outcome.absoluteGap, cost, resolution, ties: ranks.map(totalBy) };
}

export function isBetter(a: Refined, b: Refined): boolean {
  if (Math.abs(a.cost - b.cost) > a.resolution) return a.cost < b.cost;
  const rank = a.ties.findIndex((total, k) => total !== b.ties[k]);
  return rank >= 0 && a.ties[rank] < b.ties[rank];
}
