import type { Highs } from "highs";
import { solveMip } from "../backends/highs.js";
import { type BlockMip, solutionOf } from "../problem/block-mip.js";
import { withColumns } from "../problem/extend.js";
import { largestOf, type Mip } from "../problem/mip.js";
import type { SearchState } from "../problem/search-state.js";
import { columnsWhere, subproblem } from "../problem/subproblem.js";
import { isLimit, type Prices, priceOf, pricesAt, quantile, reducedCostsAt } from "../relaxation/lagrangian.js";

/** Duals so large that their rounding is this share of a solution's cost are of no use for a proof. */
const IMPRECISE = 1e-10;
/** Up to this many columns, a proof takes no longer than closing a gap. */
const TINY = 500;

/** Solutions that cost this much need not be looked at. */
export const cutoffFor = ({ cost }: Mip, state: SearchState): number =>
  cost.length <= TINY ? state.proof : state.cutoff;

/**
 * Branch and bound on a core problem: the columns whose reduced cost is at most some width. A solution with any other
 * column costs more than the bound plus that width, so the core grows until reduced-cost fixing rules those out.
 */
export function search(highs: Highs, problem: BlockMip, first: Prices, size: number, state: SearchState): void {
  let prices = first;
  let reducedCosts = reducedCostsAt(problem, prices);
  state.report("search");

  for (let count = size; !state.over; count *= 3) {
    if (prices === first && prices.error > IMPRECISE * state.magnitude && !state.parameters.whole) {
      prices = pricesAt(problem);
      reducedCosts = reducedCostsAt(problem, prices);
    }
    const { bound: base, error } = prices;
    const cutoff = cutoffFor(problem, state);
    const limit = cutoff - base + error;
    if (limit <= 2 * error) {
      state.raiseBound(cutoff);
      return;
    }
    const width = Math.min(
      limit,
      quantile(reducedCosts.length, (column) => reducedCosts[column], count),
    );
    const columns = columnsWhere(
      problem,
      (column) => reducedCosts[column] < Infinity && reducedCosts[column] <= width + error,
    );
    const mip = coreProblemOf(problem, prices, columns, width + error);
    // HiGHS's tolerances are relative to the largest cost, so its bound counts only if that is near the incumbent's.
    const isSharp = (): boolean =>
      state.parameters.whole || largestOf(mip.cost) <= 100 * (state.cost - base + state.magnitude);
    // Turns a bound for the core into one for the whole problem.
    const overall = (inCore: number): number =>
      Math.min(inCore, width) >= limit ? cutoff : base + Math.min(inCore, width) - error;

    const { values, bound, proven, failed } = solveMip(highs, mip, {
      gap: 0,
      cutoff: limit,
      resolution: state.resolution,
      seconds: state.seconds,
      onSolution(found) {
        state.offer(solutionOf(found, columns));
        state.report();
      },
      shouldStop(_cost, inCore) {
        if (limit < Infinity) state.raiseBound(Math.min(state.cost, overall(inCore)));
        return state.over || (limit === Infinity && state.solution !== undefined);
      },
    });
    if (values) state.offer(solutionOf(values, columns));
    // A larger core is another problem, on which HiGHS may succeed.
    if (failed && width >= limit) return;
    if (failed || !isSharp()) continue;
    state.raiseBound(Math.min(state.cost, overall(proven ? Infinity : bound)));
    state.report();
  }
}

/**
 * The problem over these columns, with costs that count from the bound: reduced costs, and the shadow price of
 * each limit's slack. They are all small, so HiGHS tells them apart however large the costs that they came from.
 */
function coreProblemOf(problem: BlockMip, { ofRow }: Prices, columns: readonly number[], width: number): Mip {
  const { mip, rows } = subproblem(problem, columns);
  columns.forEach((column, k) => {
    mip.cost[k] = priceOf(problem, ofRow, column) - ofRow[problem.entryRows[problem.starts[column]]];
  });
  const places = new Map(rows.map((row, place) => [row, place]));
  const unused = [...ofRow.keys()]
    .filter((row) => isLimit(problem, row) && ofRow[row] < 0 && problem.rowUpper[row] > 0)
    .map((row) => ({ place: places.get(row), shadowPrice: -ofRow[row], room: problem.rowUpper[row] }));
  for (const { place, room } of unused) if (place !== undefined) mip.rowLower[place] = room;
  return withColumns(
    mip,
    unused.flatMap(({ place, shadowPrice, room }) => {
      const upper = Math.min(room, Math.floor(width / shadowPrice));
      return place === undefined || upper === 0 ? [] : { cost: shadowPrice, upper, entries: [[place, 1]] };
    }),
  );
}
