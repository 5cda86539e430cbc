import { branchesOf, explore } from "../relaxation/branching.js";
import type { Heuristic } from "./heuristic.js";

/** How often a dive may take back a rounding that left no solution. */
const BACKTRACKS = 20;

/** Rounds a fractional value of the LP and solves again, until all are whole. It can fail where a solution exists. */
export const dive: Heuristic = ({ master }, state) => {
  if (!master) return;
  if (branchesOf(master).length === 0) {
    state.offer(master.solution);
    return;
  }
  state.report("dive");
  const incumbent = state.solution;
  let left = BACKTRACKS;
  explore(master, state, {
    cutoff: () => state.cutoff,
    mayBacktrack: () => state.solution === incumbent && left-- > 0,
  });
};
