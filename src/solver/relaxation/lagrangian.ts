import type { Mip } from "../problem/mip.js";

/*
 * A problem is in *flow form* when it has two kinds of row:
 * - A *balance* is an equation. Each column's first entry supplies one unit to a balance, and its entries of -1 consume
 *   from others. All suppliers of a balance come before its consumers. Its right-hand side is the demand from outside.
 * - A *limit* has only an upper bound, and whole entries greater than 0.
 *
 * The Lagrangian relaxation charges a shadow price for each unit of a limit in place of enforcing it. What is left is a
 * shortest-tree problem, which one pass over the columns solves. Its optimum is a dual bound for any shadow prices, and
 * equals the LP's optimum for the LP's duals.
 */

export interface Prices {
  /** No solution costs less. */
  readonly bound: number;
  /** How far rounding may have moved `bound`. */
  readonly error: number;
  /** Duals: for a balance the cheapest supply of one unit, Infinity for none; for a limit, minus its shadow price. */
  readonly ofRow: Float64Array;
  /** For each balance, its cheapest supplier. */
  readonly cheapest: Int32Array;
}

export const isLimit = (problem: Mip, row: number): boolean => problem.rowLower[row] === -Infinity;

/** How many columns, from the first on, are *leaves*: they supply a balance that has no demand, for one unit of a limit. */
export function countLeaves({ cost, starts, entryRows, entryValues, rowLower }: Mip): number {
  let column = 0;
  for (let entry = 0; column < cost.length; column++, entry += 2) {
    if (starts[column + 1] !== entry + 2 || entryValues[entry + 1] !== 1 || rowLower[entryRows[entry]] !== 0) break;
  }
  return column;
}

/** `duals` are read for the limits alone. */
export function pricesAt(problem: Mip, duals?: Float64Array): Prices {
  const { rowUpper } = problem;
  const ofRow = new Float64Array(rowUpper.length);
  for (let row = 0; row < ofRow.length; row++) {
    if (!isLimit(problem, row)) ofRow[row] = Infinity;
    else if (rowUpper[row] === 0) ofRow[row] = -Infinity;
    else if (duals && row < duals.length) ofRow[row] = Math.min(0, duals[row]);
  }

  const cheapest = new Int32Array(ofRow.length).fill(-1);
  priceColumns(problem, ofRow, cheapest);

  let bound = 0;
  let magnitude = 0;
  for (let row = 0; row < ofRow.length; row++) {
    if (rowUpper[row] === 0) continue;
    bound += rowUpper[row] * ofRow[row];
    magnitude += Math.abs(rowUpper[row] * ofRow[row]);
  }
  return { bound, error: bound === Infinity ? 0 : 4 * Number.EPSILON * magnitude, ofRow, cheapest };
}

/** The prices at a multiple of these shadow prices. */
export function scaledPrices(problem: Mip, { ofRow }: Prices, factor: number): Prices {
  const duals = ofRow.map((dual) => factor * dual);
  return pricesAt(problem, duals);
}

/** What it costs to supply one unit through a column, with all that it consumes. */
export function priceOf(problem: Mip, ofRow: Float64Array, column: number): number {
  const { cost, upper, starts, entryRows, entryValues } = problem;
  // With the global `Infinity` as one branch, V8 would allocate a number for the other, and a pass take twice as long.
  let price = upper[column] > 0 ? cost[column] : Number.POSITIVE_INFINITY;
  const end = starts[column + 1];
  for (let entry = starts[column] + 1; entry < end; entry++) price -= entryValues[entry] * ofRow[entryRows[entry]];
  return price;
}

/** The pricing pass. It lowers each balance's price in `ofRow` to that of its cheapest supplier. */
function priceColumns(problem: Mip, ofRow: Float64Array, cheapest: Int32Array): void {
  const { cost, starts, entryRows } = problem;
  for (let column = 0; column < cost.length; column++) {
    const price = priceOf(problem, ofRow, column);
    const supplied = entryRows[starts[column]];
    if (price < ofRow[supplied]) {
      ofRow[supplied] = price;
      cheapest[supplied] = column;
    }
  }
}

/**
 * For each column, how much more than the bound a solution that uses it costs, at least: its own reduced cost plus the
 * least of those on a way to it from outside. Columns before `first` are left out, and the result starts with that one.
 */
export function reducedCostsAt(
  problem: Mip,
  { ofRow }: Prices,
  first = 0,
  entrances = demanded(problem),
): Float64Array {
  const { cost, starts, entryRows } = problem;
  const reducedCosts = new Float64Array(cost.length - first);
  for (let column = cost.length - 1; column >= first; column--) {
    const reducedCost = reducedCostOf(problem, ofRow, entrances, column);
    reducedCosts[column - first] = reducedCost;
    for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) {
      if (reducedCost < entrances[entryRows[entry]]) entrances[entryRows[entry]] = reducedCost;
    }
  }
  return reducedCosts;
}

/** `entrances` has, for each balance, the least reduced cost of a way to it from outside. */
export function reducedCostOf(problem: Mip, ofRow: Float64Array, entrances: Float64Array, column: number): number {
  const supplied = problem.entryRows[problem.starts[column]];
  const price = priceOf(problem, ofRow, column);
  return price === Infinity ? price : entrances[supplied] + (price - ofRow[supplied]);
}

/** The entrances before any column is known: 0 where a balance has a demand from outside. */
export const demanded = ({ rowLower }: Mip): Float64Array => rowLower.map((demand) => (demand > 0 ? 0 : Infinity));

/** The cheapest and the dearest way to meet a demand that is not free, without shadow prices, on average over the demands. */
export function priceRange(problem: Mip): { readonly cheap: number; readonly dear: number } {
  const { cost, starts, entryRows, rowLower } = problem;
  const { ofRow } = pricesAt(problem);
  const [least, most] = [new Float64Array(rowLower.length).fill(Infinity), new Float64Array(rowLower.length)];
  for (let column = 0; column < cost.length; column++) {
    const row = entryRows[starts[column]];
    const price = rowLower[row] > 0 ? Math.abs(priceOf(problem, ofRow, column)) : 0;
    if (price === 0 || price === Infinity) continue;
    least[row] = Math.min(least[row], price);
    most[row] = Math.max(most[row], price);
  }
  const rows = [...most.keys()].filter((row) => most[row] > 0);
  const mean = (prices: Float64Array): number => rows.reduce((sum, row) => sum + prices[row] / rows.length, 0) || 1;
  return { cheap: mean(least), dear: mean(most) };
}

/** Whether the duals are a Farkas certificate: with all costs 0, they give a bound above 0, so no solution exists. */
export function provesInfeasible(problem: Mip, duals: Float64Array): boolean {
  const { bound, error } = pricesAt({ ...problem, cost: new Float64Array(problem.cost.length) }, duals);
  return bound > 1e3 * error;
}

/** The least that `count` of the finite values do not exceed, from a sample; Infinity where there are no more than that. */
export function quantile(length: number, valueAt: (index: number) => number, count: number): number {
  const stride = Math.ceil(count / 200);
  const sample = new Float64Array(Math.ceil(length / stride)).map((_, k) => valueAt(k * stride));
  return sample.sort()[Math.ceil(count / stride)] ?? Infinity;
}
