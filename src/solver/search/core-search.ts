import type { Highs } from "highs";
import { solveMip } from "../backends/highs.js";
import { type BlockMip, solutionOf } from "../problem/block-mip.js";
import { withColumns } from "../problem/extend.js";
import { largestOf, type Mip } from "../problem/mip.js";
import type { SearchState } from "../problem/search-state.js";
import { columnsWhere, subproblem } from "../problem/subproblem.js";
import { isLimit, type Prices, pricesAt, quantile, reducedCostsAt } from "../relaxation/lagrangian.js";

/** Rents so large that their rounding is this share of a solution's cost are of no use for a proof. */
const IMPRECISE = 1e-10;
const TINY = 500;

/**
 * Branch and bound on a window: the columns whose detour is at most some width. All other solutions cost more than the
 * bound plus that width, so the window grows until it reaches the best solution.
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
    // A search that is this small ends as soon with a proof as with a gap.
    const needed = problem.cost.length <= TINY ? state.proof : state.needed;
    const cutoff = needed - base + error;
    if (cutoff <= 2 * error) {
      state.raiseBound(needed);
      return;
    }
    const width = Math.min(cutoff, quantile(reducedCosts, count));
    const columns = columnsWhere(
      problem,
      (column) => reducedCosts[column] < Infinity && reducedCosts[column] <= width + error,
    );
    const mip = coreProblemOf(problem, prices, columns, width + error);
    // Its tolerances are relative to its largest cost, which only a known solution keeps in proportion.
    const isSharp = (): boolean =>
      state.parameters.whole || largestOf(mip.cost) <= 100 * (state.cost - base + state.magnitude);
    // What a bound within the window says of all solutions.
    const overall = (inCore: number): number =>
      Math.min(inCore, width) >= cutoff ? needed : base + Math.min(inCore, width) - error;

    const { values, bound, proven } = solveMip(highs, mip, {
      gap: 0,
      cutoff,
      resolution: state.resolution,
      seconds: state.seconds,
      onSolution(found) {
        state.offer(solutionOf(found, columns));
        state.report();
      },
      shouldStop(_cost, inCore) {
        if (cutoff < Infinity) state.raiseBound(Math.min(state.cost, overall(inCore)));
        return state.over || (cutoff === Infinity && state.solution !== undefined);
      },
    });
    if (values) state.offer(solutionOf(values, columns));
    if (!isSharp()) continue;
    state.raiseBound(Math.min(state.cost, overall(proven ? Infinity : bound)));
    state.report();
  }
}

/**
 * The problem over these columns, with costs that count from the bound: reduced costs, and rent for the room that a
 * limit leaves unused. They are all small, so HiGHS tells them apart however large the costs that they came from.
 */
function coreProblemOf(problem: BlockMip, { ofRow, ofColumn }: Prices, columns: readonly number[], width: number): Mip {
  const { mip, rows } = subproblem(problem, columns);
  columns.forEach((column, k) => {
    mip.cost[k] = ofColumn[column] - ofRow[problem.entryRows[problem.starts[column]]];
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
