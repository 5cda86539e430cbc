import { type BlockMip, solutionOf } from "../problem/block-mip.js";
import type { SearchState } from "../problem/search-state.js";
import { isLimit, pricesAt } from "../relaxation/lagrangian.js";
import { priceIn } from "../relaxation/pricing.js";
import { type LpSolution, type RestrictedMaster, TOLERANCE } from "../relaxation/restricted-master.js";
import type { Heuristic } from "./heuristic.js";

interface Restriction {
  readonly column: number;
  readonly lower?: number;
  readonly upper?: number;
}

/** Rounds fractional values and solves again, until all are whole. It can fail where a solution exists. */
export const dive: Heuristic = ({ problem, lp }, state) => {
  if (lp) diveFrom(lp.master, problem, lp.solution, state);
};

function diveFrom(master: RestrictedMaster, problem: BlockMip, start: LpSolution, state: SearchState): void {
  /** Takes the restrictions back where they leave no solution. */
  function solveWith(restrictions: readonly Restriction[]): LpSolution | undefined {
    if (restrictions.length === 0) return undefined;
    const before = restrictions.map(({ column }) => ({ column, ...master.boundsOf(column) }));
    for (const { column, ...bounds } of restrictions) master.restrict(column, bounds);
    let relaxed = master.solve(state);
    while (relaxed?.isArtificial && priceIn(master, problem, relaxed, pricesAt(problem, relaxed.duals))) {
      relaxed = master.solve(state);
    }
    if (relaxed && !relaxed.isArtificial) return relaxed;
    for (const { column, ...bounds } of before) master.restrict(column, bounds);
    return undefined;
  }

  function round(relaxed: LpSolution, nearest: number): LpSolution | undefined {
    const { columns, values } = relaxed;
    const tree = likeliestShed(problem, relaxed) ?? likeliestTree(problem, relaxed);
    const branch = tree.find((index) => values[index] < 1 - TOLERANCE) ?? nearest;
    return (
      solveWith(tree.map((index) => ({ column: columns[index], lower: 1 }))) ??
      solveWith([{ column: columns[branch], lower: Math.ceil(values[branch]) }]) ??
      solveWith([{ column: columns[branch], upper: Math.floor(values[branch]) }])
    );
  }

  let relaxed: LpSolution | undefined = start;
  while (relaxed && relaxed.cost < state.cost) {
    const index = nearestBelowWhole(relaxed.values);
    if (index < 0) {
      state.offer(solutionOf(relaxed.values, relaxed.columns));
      return;
    }
    if (relaxed === start) state.report("dive");
    relaxed = round(relaxed, index);
  }
}

/** The index of the value with the largest fractional part; -1 where all are whole. */
function nearestBelowWhole(values: readonly number[]): number {
  let [nearest, largest] = [-1, TOLERANCE];
  values.forEach((value, index) => {
    const fraction = value % 1;
    if (fraction > largest && fraction < 1 - TOLERANCE) [nearest, largest] = [index, fraction];
  });
  return nearest;
}

/**
 * The largest fractional column that meets a demand by itself, as one that sheds a request does. These are rounded
 * first: while the LP can shed fractions of many demands, it fills every limit, and no whole tree fits.
 */
function likeliestShed(problem: BlockMip, { columns, values }: LpSolution): [number] | undefined {
  const { starts, entryRows, rowLower } = problem;
  let [likeliest, largest] = [-1, TOLERANCE];
  columns.forEach((column, index) => {
    const isLarger = values[index] > largest && values[index] < 1 - TOLERANCE;
    if (!isLarger || rowLower[entryRows[starts[column]]] <= 0 || balancesOf(problem, column).length > 0) return;
    [likeliest, largest] = [index, values[index]];
  });
  return likeliest < 0 ? undefined : [likeliest];
}

const balancesOf = (problem: BlockMip, column: number): Int32Array =>
  problem.entryRows
    .subarray(problem.starts[column] + 1, problem.starts[column + 1])
    .filter((row) => !isLimit(problem, row));

/**
 * Of the demands that are split over several trees of suppliers, the one whose main tree has the largest share; that
 * tree without its leaves, as indexes from the top down. Rounding it column by column would take a solve for each.
 */
function likeliestTree(problem: BlockMip, { columns, values }: LpSolution): number[] {
  const { starts, entryRows, rowLower } = problem;
  const mainSupplier = new Int32Array(rowLower.length).fill(-1);
  columns.forEach((column, index) => {
    const row = entryRows[starts[column]];
    if (mainSupplier[row] < 0 || values[index] > values[mainSupplier[row]]) mainSupplier[row] = index;
  });

  function treeBelow(row: number, tree: number[]): number[] {
    const index = mainSupplier[row];
    if (index < 0) return tree;
    const balances = balancesOf(problem, columns[index]);
    if (balances.length > 0) tree.push(index);
    for (const balance of balances) treeBelow(balance, tree);
    return tree;
  }

  let [likeliest, largest] = [[] as number[], 0];
  rowLower.forEach((demand, row) => {
    if (demand <= 0) return;
    const tree = treeBelow(row, []);
    const share = tree.reduce((least, index) => Math.min(least, values[index]), 1);
    if (share > largest && share < 1 - TOLERANCE) [likeliest, largest] = [tree, share];
  });
  return likeliest;
}
