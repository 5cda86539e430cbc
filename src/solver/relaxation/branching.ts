import type { SearchState } from "../problem/search-state.js";
import type { DualSimplex } from "../simplex/dual-simplex.js";
import type { RestrictedMaster } from "./restricted-master.js";

const INTEGRALITY = 1e-6;

/** One side has a column at most `floor`, and the other above it. */
export interface Branch {
  readonly column: number;
  readonly floor: number;
  readonly isUpFirst: boolean;
  /** Whether its column mostly follows from the others. */
  readonly isMinor: boolean;
}

export interface TreeLimits {
  /** Nodes that cost this much are pruned. */
  readonly cutoff: () => number;
  /** Takes the place of the first of `branchesOf`. It leaves the simplex method as it was. */
  readonly choose?: (simplex: DualSimplex, branches: readonly Branch[], cutoff: number) => Branch;
  /** Asked before each step back up the tree; false ends the search. */
  readonly mayBacktrack: () => boolean;
  /** Called at each leaf, with a way to prove a dual bound for it. */
  readonly onLeaf?: (bound: () => number) => void;
}

/**
 * Depth-first branch and bound on a master that is at its optimum. It offers `state` the solutions that it meets, and
 * returns whether it saw the whole tree.
 */
export function explore(master: RestrictedMaster, state: SearchState, limits: TreeLimits): boolean {
  const { simplex } = master;
  const isOver = (): boolean => state.isCutShort || state.bound >= limits.cutoff();
  const open: (() => void)[] = [];
  for (let status = simplex.run({ isOver }); status !== "stopped" && !isOver(); ) {
    const branches = status === "optimal" ? branchesOf(master) : [];
    if (branches.length > 0) {
      const branch = limits.choose?.(simplex, branches, limits.cutoff()) ?? branches[0];
      const restore = simplex.save();
      open.push(() => {
        restore();
        enter(simplex, branch, !branch.isUpFirst);
      });
      enter(simplex, branch, branch.isUpFirst);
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
 * A branch for each column whose value is not whole, by falling fractional part. Those that meet a demand by themselves,
 * as one that sheds a request does, come first: while the LP can shed fractions of many demands, it fills every limit,
 * and no whole tree fits. The other columns that consume nothing come last.
 */
export function branchesOf({ mip, simplex }: RestrictedMaster): Branch[] {
  const { cost, starts, entryRows, entryValues, rowLower } = mip;
  const scored = [...simplex.fractions(INTEGRALITY)].flatMap(([column, value]) => {
    if (column >= cost.length) return [];
    const floor = Math.floor(value);
    const isRoot = rowLower[entryRows[starts[column]]] > 0;
    const isLeaf = entryValues.subarray(starts[column], starts[column + 1]).every((entry) => entry > 0);
    const score = value - floor + (isLeaf ? (isRoot ? 3 : 0) : isRoot ? 2 : 1);
    return { column, floor, isUpFirst: true, isMinor: isLeaf && !isRoot, score };
  });
  return scored.sort((a, b) => b.score - a.score);
}

/** Restricts the LP to one side of a branch. */
export function enter(simplex: DualSimplex, { column, floor }: Branch, isUp: boolean): void {
  simplex.restrict(column, isUp ? floor + 1 : simplex.lower[column], isUp ? simplex.upper[column] : floor);
}
