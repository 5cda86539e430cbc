import type { SearchState } from "../problem/search-state.js";
import type { RestrictedMaster } from "./restricted-master.js";

const INTEGRALITY = 1e-6;

export interface TreeLimits {
  /** Nodes that cost this much are pruned. */
  readonly cutoff: () => number;
  /** Asked before each step back up the tree; false ends the search. */
  readonly mayBacktrack: () => boolean;
  /** Called at each leaf, with a way to prove a dual bound for it. */
  readonly onLeaf?: (bound: () => number) => void;
}

/**
 * Depth-first branch and bound on a master that is at its optimum, rounding up first. It offers `state` the solutions
 * that it meets, and returns whether it saw the whole tree.
 */
export function explore(master: RestrictedMaster, state: SearchState, limits: TreeLimits): boolean {
  const { simplex } = master;
  const isOver = (): boolean => state.isCutShort || state.bound >= limits.cutoff();
  const open: (() => void)[] = [];
  for (let status = simplex.run({ isOver }); status !== "stopped" && !isOver(); ) {
    const branch = status === "optimal" ? branchOf(master) : undefined;
    if (branch) {
      const { column, floor } = branch;
      const [lower, upper] = [simplex.lower[column], simplex.upper[column]];
      const parent = simplex.save();
      open.push(() => {
        simplex.restore(parent);
        simplex.restrict(column, lower, floor);
      });
      simplex.restrict(column, floor + 1, upper);
    } else {
      if (status === "optimal") state.offer(master.solution);
      const isInfeasible = status === "infeasible";
      limits.onLeaf?.(() => master.provenBound(isInfeasible));
      if (open.length === 0) return true;
      if (isOver() || !limits.mayBacktrack()) return false;
      open.pop()?.();
    }
    // A little above the cutoff, so that the bound still reaches it after rounding.
    const cutoff = limits.cutoff();
    status = simplex.run({ isOver, cutoff: cutoff + Math.min(state.resolution / 2, 1e-9 * Math.abs(cutoff)) });
  }
  return false;
}

/**
 * The column with the largest fractional part, and its value rounded down; undefined where all are whole. One that meets a demand by itself, as a column
 * that sheds a request does, comes first: while the LP can shed fractions of many demands, it fills every limit, and no
 * whole tree fits. The other columns that consume nothing come last, since they mostly follow from the rest.
 */
export function branchOf({ mip, simplex }: RestrictedMaster): Branch | undefined {
  const { cost, starts, entryRows, entryValues, rowLower } = mip;
  let best: Branch | undefined;
  let highest = 0;
  for (const [column, value] of simplex.fractions(INTEGRALITY)) {
    if (column >= cost.length) continue;
    const floor = Math.floor(value);
    const isRoot = rowLower[entryRows[starts[column]]] > 0;
    const isLeaf = entryValues.subarray(starts[column], starts[column + 1]).every((entry) => entry > 0);
    const score = value - floor + (isLeaf ? (isRoot ? 3 : 0) : isRoot ? 2 : 1);
    if (score > highest) [best, highest] = [{ column, floor }, score];
  }
  return best;
}

interface Branch {
  readonly column: number;
  readonly floor: number;
}
