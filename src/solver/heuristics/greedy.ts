import type { Mip } from "../problem/mip.js";
import { isLimit, type Prices, priceOf } from "../relaxation/lagrangian.js";
import type { Heuristic } from "./heuristic.js";

/** The last resort: it runs only where there is no solution yet, even once the time is up. */
export const greedy: Heuristic = ({ problem, prices }, state) => {
  if (state.cutoff < Infinity || state.done || state.isInterrupted) return;
  const solution = greedyTrees(problem, prices);
  if (solution) state.offer(solution);
};

/** Meets one demand after another with the cheapest suppliers that still have room. It can fail where a solution exists. */
function greedyTrees(problem: Mip, { ofRow }: Prices): number[] | undefined {
  const ofColumn = problem.cost.map((_, column) => priceOf(problem, ofRow, column));
  const { starts, entryRows, entryValues, rowLower } = problem;
  const room = problem.rowUpper.slice();
  const solution: number[] = [];
  /** By balance, the cheapest last. One that has failed is not tried again, which keeps the work linear. */
  const suppliers = Array.from(rowLower, (): number[] => []);
  ofColumn.forEach((price, column) => {
    if (price < Infinity) suppliers[entryRows[starts[column]]].push(column);
  });
  for (const columns of suppliers) columns.sort((a, b) => ofColumn[b] - ofColumn[a]);

  /** Returns whether the limits still hold. */
  function occupy(column: number, sign: number): boolean {
    let fits = true;
    for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) {
      room[entryRows[entry]] -= sign * entryValues[entry];
      fits &&= room[entryRows[entry]] >= 0;
    }
    return fits;
  }

  function supply(row: number): boolean {
    const mark = solution.length;
    for (const untried = suppliers[row]; untried.length > 0; untried.pop()) {
      const column = untried[untried.length - 1];
      const consumed = entryRows.subarray(starts[column] + 1, starts[column + 1]);
      solution.push(column);
      if (occupy(column, 1) && consumed.every((used) => isLimit(problem, used) || supply(used))) return true;
      for (const undone of solution.splice(mark)) occupy(undone, -1);
    }
    return false;
  }

  // Demands whose worst supplier costs the most go first.
  const demands = [...rowLower.keys()].flatMap((row) => new Array<number>(Math.max(0, rowLower[row])).fill(row));
  const worst = new Map(demands.map((row) => [row, ofColumn[suppliers[row][0]]]));
  return demands.sort((a, b) => (worst.get(b) ?? 0) - (worst.get(a) ?? 0)).every(supply) ? solution : undefined;
}
