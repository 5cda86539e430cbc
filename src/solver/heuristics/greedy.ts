import type { Mip } from "../problem/mip.js";
import { isLimit, type Prices } from "../relaxation/lagrangian.js";

/** Every demand met by its cheapest suppliers; undefined where together they exceed a limit. */
export function cheapestTrees(problem: Mip, { cheapest }: Prices): number[] | undefined {
  const { starts, entryRows, entryValues, rowLower } = problem;
  const room = problem.rowUpper.slice();
  const solution: number[] = [];
  const wanted: number[] = [];
  rowLower.forEach((demand, row) => {
    for (let unit = 0; unit < demand; unit++) wanted.push(row);
  });
  for (let row = wanted.pop(); row !== undefined; row = wanted.pop()) {
    const column = cheapest[row];
    solution.push(column);
    for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) {
      const used = entryRows[entry];
      room[used] -= entryValues[entry];
      if (!isLimit(problem, used)) wanted.push(used);
      else if (room[used] < 0) return undefined;
    }
  }
  return solution;
}

/** Meets one demand after another with the cheapest suppliers that still have room. It can fail where a solution exists. */
export function greedyTrees(problem: Mip, { ofColumn }: Prices): number[] | undefined {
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
  function book(column: number, sign: number): boolean {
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
      if (book(column, 1) && consumed.every((used) => isLimit(problem, used) || supply(used))) return true;
      for (const undone of solution.splice(mark)) book(undone, -1);
    }
    return false;
  }

  // Those with the most to lose go first.
  const demands = [...rowLower.keys()].flatMap((row) => new Array<number>(Math.max(0, rowLower[row])).fill(row));
  const worst = new Map(demands.map((row) => [row, ofColumn[suppliers[row][0]]]));
  return demands.sort((a, b) => (worst.get(b) ?? 0) - (worst.get(a) ?? 0)).every(supply) ? solution : undefined;
}
