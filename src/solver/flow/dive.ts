import { type Program, picksOf } from "../program.js";
import type { Standing } from "../standing.js";
import { admitImproving } from "./admit.js";
import { isLimit, pricesAt } from "./prices.js";
import { type Relaxed, TOLERANCE, type WorkingLp } from "./working-lp.js";

interface Restriction {
  readonly column: number;
  readonly lower?: number;
  readonly upper?: number;
}

/** Rounds fractional values and solves again, until all are whole. It can fail where a solution exists. */
export function dive(lp: WorkingLp, program: Program, start: Relaxed, standing: Standing): void {
  /** Takes the restrictions back where they leave no solution. */
  function solveWith(restrictions: readonly Restriction[]): Relaxed | undefined {
    if (restrictions.length === 0) return undefined;
    const before = restrictions.map(({ column }) => ({ column, ...lp.boundsOf(column) }));
    for (const { column, ...bounds } of restrictions) lp.restrict(column, bounds);
    let relaxed = lp.solve(standing);
    while (relaxed?.overbooked && admitImproving(lp, program, relaxed, pricesAt(program, relaxed.duals))) {
      relaxed = lp.solve(standing);
    }
    if (relaxed && !relaxed.overbooked) return relaxed;
    for (const { column, ...bounds } of before) lp.restrict(column, bounds);
    return undefined;
  }

  function round(relaxed: Relaxed, nearest: number): Relaxed | undefined {
    const { columns, values } = relaxed;
    const tree = likeliestWaiver(program, relaxed) ?? likeliestTree(program, relaxed);
    const branch = tree.find((index) => values[index] < 1 - TOLERANCE) ?? nearest;
    return (
      solveWith(tree.map((index) => ({ column: columns[index], lower: 1 }))) ??
      solveWith([{ column: columns[branch], lower: Math.ceil(values[branch]) }]) ??
      solveWith([{ column: columns[branch], upper: Math.floor(values[branch]) }])
    );
  }

  let relaxed: Relaxed | undefined = start;
  while (relaxed && relaxed.cost < standing.cost) {
    const index = nearestBelowWhole(relaxed.values);
    if (index < 0) {
      standing.offer(picksOf(relaxed.values, relaxed.columns));
      return;
    }
    if (relaxed === start) standing.report("dive");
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
 * The largest fractional column that meets a demand and needs nothing. These go first: while the LP can waive a sliver
 * of many demands it fills the limits to the brim, and no tree fits whole.
 */
function likeliestWaiver(program: Program, { columns, values }: Relaxed): [number] | undefined {
  const { starts, entryRows, rowLower } = program;
  let [likeliest, largest] = [-1, TOLERANCE];
  columns.forEach((column, index) => {
    const isLarger = values[index] > largest && values[index] < 1 - TOLERANCE;
    if (!isLarger || rowLower[entryRows[starts[column]]] <= 0 || balancesOf(program, column).length > 0) return;
    [likeliest, largest] = [index, values[index]];
  });
  return likeliest < 0 ? undefined : [likeliest];
}

const balancesOf = (program: Program, column: number): Int32Array =>
  program.entryRows
    .subarray(program.starts[column] + 1, program.starts[column + 1])
    .filter((row) => !isLimit(program, row));

/**
 * Of the demands that are split over several trees of suppliers, the one whose main tree has the largest share; that
 * tree without its leaves, as indexes from the top down. Rounding it column by column would take a solve for each.
 */
function likeliestTree(program: Program, { columns, values }: Relaxed): number[] {
  const { starts, entryRows, rowLower } = program;
  const mainSupplier = new Int32Array(rowLower.length).fill(-1);
  columns.forEach((column, index) => {
    const row = entryRows[starts[column]];
    if (mainSupplier[row] < 0 || values[index] > values[mainSupplier[row]]) mainSupplier[row] = index;
  });

  function treeBelow(row: number, tree: number[]): number[] {
    const index = mainSupplier[row];
    if (index < 0) return tree;
    const balances = balancesOf(program, columns[index]);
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
