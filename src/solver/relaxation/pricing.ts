import type { BlockMip } from "../problem/block-mip.js";
import { columnsWhere } from "../problem/subproblem.js";
import { anneal } from "./anneal.js";
import { isLimit, type Prices, priceRange, pricesAt, quantile, reducedCostsAt } from "./lagrangian.js";
import type { LpSolution, RestrictedMaster } from "./restricted-master.js";

/** Columns that annealing sends less through are left for pricing to find. */
const LIKELY_FLOW = 0.005;
/** About how many columns one round of pricing adds. */
const ROUND_SIZE = 500;

/** Adds these columns, the cheapest supply of all that they consume, and that of each demand. True if any was new. */
export function addColumns(
  master: RestrictedMaster,
  problem: BlockMip,
  { cheapest, ofColumn }: Prices,
  columns: readonly number[],
): boolean {
  const { starts, entryRows, rowLower } = problem;
  const fresh = new Set<number>();
  const isSupplied = new Uint8Array(rowLower.length);

  function include(column: number): void {
    if (!master.has(column)) fresh.add(column);
    for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) supply(entryRows[entry]);
  }

  function supply(row: number): void {
    if (isSupplied[row] || isLimit(problem, row)) return;
    isSupplied[row] = 1;
    include(cheapest[row]);
  }

  for (let row = 0; row < rowLower.length; row++) if (rowLower[row] > 0) supply(row);
  for (const column of columns) if (ofColumn[column] < Infinity) include(column);
  if (fresh.size > 0) master.add([...fresh]);
  return fresh.size > 0;
}

/** The columns that an optimum is likely to use, and the prices that go with them. */
export function likelyColumns(problem: BlockMip): { readonly columns: number[]; readonly prices: Prices } {
  const { cheap, dear } = priceRange(problem);
  const { duals, flows } = anneal(problem, 0.2 * dear, 2e-5 * cheap);
  return { columns: columnsWhere(problem, (column) => flows[column] > LIKELY_FLOW), prices: pricesAt(problem, duals) };
}

/** Adds columns that would lower the LP's cost. True if there were any. */
export function priceIn(
  master: RestrictedMaster,
  problem: BlockMip,
  { columns, duals }: LpSolution,
  prices: Prices,
): boolean {
  // Where the LP's dual of a balance exceeds its cheapest supply, every path from there gains the difference.
  const entrances = new Float64Array(duals.length).fill(Infinity);
  for (const column of columns) {
    const row = problem.entryRows[problem.starts[column]];
    if (prices.ofRow[row] < Infinity) entrances[row] = prices.ofRow[row] - duals[row];
  }
  const reducedCosts = reducedCostsAt(problem, prices, entrances);
  for (let column = 0; column < reducedCosts.length; column++) {
    if (reducedCosts[column] >= -prices.error || master.has(column)) reducedCosts[column] = Infinity;
  }
  const threshold = Math.min(0, quantile(reducedCosts, ROUND_SIZE));
  return addColumns(
    master,
    problem,
    prices,
    columnsWhere(problem, (column) => reducedCosts[column] <= threshold),
  );
}
