import { isLimit } from "../relaxation/lagrangian.js";
import type { Heuristic } from "./heuristic.js";

/** The solution of the Lagrangian relaxation, every demand met by its cheapest suppliers, if it keeps to the limits. */
export const cheapestTrees: Heuristic = ({ problem, prices }, state) => {
  const { starts, entryRows, entryValues, rowLower } = problem;
  const room = problem.rowUpper.slice();
  const solution: number[] = [];
  const wanted: number[] = [];
  rowLower.forEach((demand, row) => {
    for (let unit = 0; unit < demand; unit++) wanted.push(row);
  });
  for (let row = wanted.pop(); row !== undefined; row = wanted.pop()) {
    const column = prices.cheapest[row];
    solution.push(column);
    for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) {
      const used = entryRows[entry];
      room[used] -= entryValues[entry];
      if (!isLimit(problem, used)) wanted.push(used);
      else if (room[used] < 0) return;
    }
  }
  state.offer(solution);
};
