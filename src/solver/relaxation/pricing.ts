import type { Mip } from "../problem/mip.js";
import { countLeaves, demanded, isLimit, type Prices, quantile, reducedCostOf, reducedCostsAt } from "./lagrangian.js";
import type { Duals } from "./restricted-master.js";

/** The columns of a restricted master. They only grow, so pricing ends. */
export class ColumnSet {
  /** Every column whose reduced cost was at most this at the last pricing is in the set. */
  width = 0;
  size = 0;
  readonly #problem: Mip;
  readonly #isMember: Uint8Array;
  /** Most columns are leaves, whose reduced costs are quicker to compute than to store. */
  readonly #leaves: number;

  constructor(problem: Mip) {
    this.#problem = problem;
    this.#isMember = new Uint8Array(problem.cost.length);
    this.#leaves = countLeaves(problem);
  }

  get columns(): Int32Array {
    const columns = new Int32Array(this.size + 1);
    const isMember = this.#isMember;
    for (let column = 0, size = 0; column < isMember.length; size += isMember[column++]) columns[size] = column;
    return columns.subarray(0, this.size);
  }

  /**
   * Adds about the `count` columns with the least reduced costs. Those include the cheapest supply of all that they
   * consume. Returns whether any was new.
   */
  price(prices: Prices, count: number): boolean {
    const [problem, leaves, isMember] = [this.#problem, this.#leaves, this.#isMember];
    const { ofRow, error } = prices;
    const entrances = demanded(problem);
    const others = reducedCostsAt(problem, prices, leaves, entrances);
    const reducedCostAt = (column: number): number =>
      column < leaves ? reducedCostOf(problem, ofRow, entrances, column) : others[column - leaves];
    this.width = quantile(isMember.length, reducedCostAt, count);
    const most = Math.min(this.width + error, Number.MAX_VALUE);
    const { starts, entryRows } = problem;
    const before = this.size;
    for (let column = 0; column < isMember.length; column++) {
      if (entrances[entryRows[starts[column]]] > most || isMember[column]) continue;
      if ((column < leaves ? reducedCostOf(problem, ofRow, entrances, column) : others[column - leaves]) > most)
        continue;
      isMember[column] = 1;
      this.size++;
    }
    return this.size > before;
  }
}

/**
 * Shadow prices to go on from. A host that is new, or cheaper than it was, would lower the price of every pool that it
 * can run, and so upset much of the basis. Its own price is raised instead, until it undercuts no balance in use.
 */
export function adjusted(problem: Mip, { ofRow, flows }: Duals): Float64Array {
  const { cost, upper, rowUpper, starts, entryRows, entryValues } = problem;
  const duals = new Float64Array(rowUpper.length);
  for (let row = 0; row < duals.length && row < ofRow.length; row++) duals[row] = Math.min(0, ofRow[row]);
  for (let column = 0; column < cost.length; column++) {
    const first = starts[column];
    if (starts[column + 1] !== first + 2 || entryValues[first + 1] !== 1) continue;
    const supplied = entryRows[first];
    const limit = entryRows[first + 1];
    if (supplied >= flows.length || flows[supplied] < rowUpper[limit] || upper[column] === 0) continue;
    const dual = cost[column] - ofRow[supplied];
    if (dual < duals[limit] - 1e-13 * Math.abs(ofRow[supplied]) && isLimit(problem, limit)) duals[limit] = dual;
  }
  return duals;
}

/** How many columns the cheapest trees have together: about as many as a solution has. */
export function treeSize({ starts, entryRows, entryValues, rowLower }: Mip, { cheapest }: Prices): number {
  const isCounted = new Uint8Array(rowLower.length);
  const rows: number[] = [];
  for (let row = 0; row < rowLower.length; row++) if (rowLower[row] > 0) rows.push(row);
  for (const row of rows) {
    for (let entry = starts[cheapest[row]] + 1; entry < starts[cheapest[row] + 1]; entry++) {
      if (entryValues[entry] > 0 || isCounted[entryRows[entry]]) continue;
      isCounted[entryRows[entry]] = 1;
      rows.push(entryRows[entry]);
    }
  }
  return rows.length;
}
