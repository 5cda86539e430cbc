import type { BlockMip } from "../problem/block-mip.js";
import type { SearchState } from "../problem/search-state.js";
import { columnsWhere } from "../problem/subproblem.js";
import { type Prices, pricesAt, provesInfeasible, quantile, reducedCostsAt } from "./lagrangian.js";
import { addColumns, likelyColumns, priceIn } from "./pricing.js";
import type { LpSolution, RestrictedMaster } from "./restricted-master.js";

export interface Relaxation {
  /** Those that gave the best bound. */
  readonly prices: Prices;
  /** Undefined where the LP was not solved. */
  readonly relaxed?: LpSolution;
}

/** Up to this many columns, choosing among them takes longer than solving with them all. */
const FEW_COLUMNS = 3000;
/** After this many rounds of pricing, the problem is too far from the last one for its restricted master to be of use. */
const ROUNDS_BEFORE_ANNEALING = 8;

/** How much of the allowed gap the LP may use up; the rest is for rounding its solution. */
const GAP_SHARE = 0.05;

/** Solves the LP over all columns, by pricing those that it lacks into the restricted master. */
export function relax(master: RestrictedMaster, problem: BlockMip, known: Prices, state: SearchState): Relaxation {
  let best = known;
  function consider(prices: Prices): Prices {
    if (prices.bound - prices.error >= best.bound - best.error) best = prices;
    state.raiseBound(best.bound - best.error);
    return prices;
  }

  const isSmall = problem.cost.length <= FEW_COLUMNS;
  // A small LP is solved even where the old duals would do: it takes no time, and mostly turns a gap into a proof.
  const clock = {
    get over(): boolean {
      return isSmall ? state.proven || state.isCutShort : state.over;
    },
  };
  if (clock.over) return { prices: best };
  master.follow(problem);
  const annealingRound = isSmall ? -1 : master.size === 0 ? 0 : ROUNDS_BEFORE_ANNEALING;
  if (annealingRound !== 0)
    addColumns(master, problem, best, isSmall ? columnsWhere(problem, (column) => !master.has(column)) : []);

  for (let round = 0; ; round++) {
    if (round === annealingRound) {
      const { prices, columns } = likelyColumns(problem);
      if (provesInfeasible(problem, consider(prices).ofRow)) {
        state.raiseBound(Infinity);
        return { prices };
      }
      addColumns(master, problem, prices, columns);
    }
    const relaxed = master.solve(clock);
    if (!relaxed) return { prices: best };
    const prices = consider(pricesAt(problem, relaxed.duals));
    if (round === 0 && master.isBloated) master.prune(isSmall ? () => false : idleIn(master, problem, best));
    if (relaxed.isArtificial && provesInfeasible(problem, relaxed.duals)) state.raiseBound(Infinity);
    if (state.done) return { prices: best };

    const slack =
      isSmall || relaxed.isArtificial ? 0 : GAP_SHARE * Math.min(1, state.parameters.gap) * Math.abs(relaxed.cost);
    const isOptimal = relaxed.cost - best.bound <= Math.max(slack, 100 * best.error);
    if (!isOptimal && priceIn(master, problem, relaxed, prices)) continue;
    if (!relaxed.isArtificial) return { prices: best, relaxed };
    if (!master.raiseBigM()) return { prices: best };
  }
}

/** A test for the half of the master's columns that have the greatest reduced costs. */
function idleIn(master: RestrictedMaster, problem: BlockMip, prices: Prices): (column: number) => boolean {
  const reducedCosts = reducedCostsAt(problem, prices).map((reducedCost, column) =>
    master.has(column) ? reducedCost : Infinity,
  );
  const median = quantile(reducedCosts, master.size / 2);
  return (column) => reducedCosts[column] > median;
}
