import type { BlockMip } from "../problem/block-mip.js";
import type { SearchState } from "../problem/search-state.js";
import { columnsWhere } from "../problem/subproblem.js";
import { explore } from "../relaxation/branching.js";
import { type Prices, quantile, reducedCostsAt } from "../relaxation/lagrangian.js";
import { type Basis, RestrictedMaster } from "../relaxation/restricted-master.js";
import { strongestBranch } from "../relaxation/strong-branching.js";
import { cutoffFor } from "./core-search.js";

/** A larger tree needs the cuts of HiGHS. */
const MOST_LEAVES = 300;

/**
 * Branch and bound, with strong branching, on a growing core problem, from the LP's basis. Most gaps close within a few nodes, in less
 * time than HiGHS takes to set up.
 */
export function quickSearch(problem: BlockMip, prices: Prices, basis: Basis | undefined, state: SearchState): void {
  const { bound: base, error } = prices;
  const reducedCosts = reducedCostsAt(problem, prices);
  const cutoff = (): number => cutoffFor(problem, state);
  let left = MOST_LEAVES;
  for (
    let count = 1000 + 1.5 * columnsWhere(problem, (j) => reducedCosts[j] <= error).length;
    !state.over;
    count *= 2
  ) {
    const limit = cutoff() - base + 2 * error;
    const width = Math.min(
      limit,
      quantile(reducedCosts.length, (j) => reducedCosts[j], count),
    );
    const columns = columnsWhere(problem, (j) => reducedCosts[j] < Infinity && reducedCosts[j] <= width + error);
    // No solution with a column outside the core costs less than this.
    let bound = base + width - error;
    const master = new RestrictedMaster(problem, columns, prices.ofRow, basis);
    const isComplete = explore(master, state, {
      cutoff: () => Math.min(cutoff(), base + 2 * width + error),
      choose: strongestBranch,
      mayBacktrack: () => left-- > 0,
      onLeaf(proven) {
        bound = Math.min(bound, proven());
      },
    });
    if (!isComplete) return;
    state.raiseBound(Math.min(bound, state.cost));
    if (width >= limit) return;
  }
}
