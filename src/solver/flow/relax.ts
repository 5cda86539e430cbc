import type { Program } from "../program.js";
import type { Standing } from "../standing.js";
import { detoursAt, isLimit, type Prices, pricesAt, provesInfeasible, quantile } from "./prices.js";
import type { Relaxed, WorkingLp } from "./working-lp.js";

export interface Relaxation {
  /** Those that gave the best bound. */
  readonly prices: Prices;
  /** Undefined where the LP was not solved. */
  readonly relaxed?: Relaxed;
}

/** Solves the LP over all columns, by pricing those that it lacks into the working set. */
export function relax(lp: WorkingLp, program: Program, standing: Standing): Relaxation {
  let prices = pricesAt(program);
  standing.raise(prices.bound - prices.error);
  if (standing.done) return { prices };
  lp.follow(program);
  const isCold = lp.size === 0;
  admit(lp, program, prices, isCold ? detoursAt(program, prices) : undefined, Infinity);

  for (;;) {
    const relaxed = lp.solve(standing);
    if (!relaxed) return { prices };
    const current = pricesAt(program, relaxed.duals);
    if (current.bound - current.error >= prices.bound - prices.error) prices = current;
    standing.raise(prices.bound - prices.error);
    if (globalThis.process?.env.TRACE)
      console.error("lp", performance.now().toFixed(1), lp.size, relaxed.cost, current.bound, relaxed.overbooked);
    if (relaxed.overbooked && provesInfeasible(program, relaxed.duals)) standing.raise(Infinity);
    if (standing.done) return { prices };

    const isOptimal = relaxed.cost - current.bound <= 100 * current.error;
    if (!isOptimal && priceIn(lp, program, relaxed, current)) continue;
    if (!relaxed.overbooked) return { prices, relaxed };
    if (!lp.raisePenalty()) return { prices };
  }
}

/** Adds columns that would lower the LP's cost, and says whether there were any. */
export function priceIn(lp: WorkingLp, program: Program, { columns, duals }: Relaxed, prices: Prices): boolean {
  // A detour that starts where the LP pays more than the cheapest supply has that much to its credit.
  const entrances = new Float64Array(duals.length).fill(Infinity);
  for (const column of columns) {
    const row = program.entryRows[program.starts[column]];
    if (prices.ofRow[row] < Infinity) entrances[row] = prices.ofRow[row] - duals[row];
  }
  return admit(lp, program, prices, detoursAt(program, prices, entrances), -prices.error);
}

/** Adds the cheapest tree for each demand, and the columns with the shortest detours below `longest`. */
function admit(
  lp: WorkingLp,
  program: Program,
  prices: Prices,
  detours: Float64Array | undefined,
  longest: number,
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
    include(prices.cheapest[row]);
  }

  for (let row = 0; row < rowLower.length; row++) if (rowLower[row] > 0) supply(row);
  if (detours) {
    for (let column = 0; column < detours.length; column++) {
      if (detours[column] >= longest || lp.has(column)) detours[column] = Infinity;
    }
    const last = quantile(detours, Math.max(2000, lp.size / 2));
    for (let column = 0; column < detours.length; column++) {
      if (detours[column] < Infinity && detours[column] <= last) include(column);
    }
  }
  if (fresh.size > 0) lp.add([...fresh]);
  return fresh.size > 0;
}
