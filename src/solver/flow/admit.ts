import { columnsWhere } from "../excerpt.js";
import type { Program } from "../program.js";
import { anneal } from "./anneal.js";
import { detoursAt, isLimit, type Prices, priceRange, pricesAt, quantile } from "./prices.js";
import type { Relaxed, WorkingLp } from "./working-lp.js";

/** Columns that annealing sends less through are left for pricing to find. */
const LIKELY_FLOW = 0.005;
/** About how many columns one round of pricing adds. */
const ROUND_SIZE = 500;

/** Adds these columns, the cheapest supply of all that they consume, and that of each demand. True if any was new. */
export function admit(
  lp: WorkingLp,
  program: Program,
  { cheapest, ofColumn }: Prices,
  columns: readonly number[],
): boolean {
  const { starts, entryRows, rowLower } = program;
  const fresh = new Set<number>();
  const isSupplied = new Uint8Array(rowLower.length);

  function include(column: number): void {
    if (!lp.has(column)) fresh.add(column);
    for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) supply(entryRows[entry]);
  }

  function supply(row: number): void {
    if (isSupplied[row] || isLimit(program, row)) return;
    isSupplied[row] = 1;
    include(cheapest[row]);
  }

  for (let row = 0; row < rowLower.length; row++) if (rowLower[row] > 0) supply(row);
  for (const column of columns) if (ofColumn[column] < Infinity) include(column);
  if (fresh.size > 0) lp.add([...fresh]);
  return fresh.size > 0;
}

/** The columns that an optimum is likely to use, and the prices that go with them. */
export function likelyColumns(program: Program): { readonly columns: number[]; readonly prices: Prices } {
  const { cheap, dear } = priceRange(program);
  const { duals, flows } = anneal(program, 0.2 * dear, 2e-5 * cheap);
  return { columns: columnsWhere(program, (column) => flows[column] > LIKELY_FLOW), prices: pricesAt(program, duals) };
}

/** Adds columns that would lower the LP's cost. True if there were any. */
export function admitImproving(lp: WorkingLp, program: Program, { columns, duals }: Relaxed, prices: Prices): boolean {
  // A detour that starts where the LP pays more than the cheapest supply has that much to its credit.
  const entrances = new Float64Array(duals.length).fill(Infinity);
  for (const column of columns) {
    const row = program.entryRows[program.starts[column]];
    if (prices.ofRow[row] < Infinity) entrances[row] = prices.ofRow[row] - duals[row];
  }
  const detours = detoursAt(program, prices, entrances);
  for (let column = 0; column < detours.length; column++) {
    if (detours[column] >= -prices.error || lp.has(column)) detours[column] = Infinity;
  }
  const longest = Math.min(0, quantile(detours, ROUND_SIZE));
  return admit(
    lp,
    program,
    prices,
    columnsWhere(program, (column) => detours[column] <= longest),
  );
}
