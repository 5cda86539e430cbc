import { solutionOf } from "../problem/block-mip.js";
import { largestOf, type MipSolver } from "../problem/mip.js";
import type { Minimize } from "../problem/search-state.js";
import { columnsWhere, subproblem } from "../problem/subproblem.js";

/** Beside a cost that is this many times a whole solution's, a solver's tolerances blur the differences that matter. */
const OUTSIZED = 1e3;

/** Setting up a problem takes about this long for each coefficient, and cannot be cut short. */
const SET_UP_SECONDS = 1e-6;

/** Hands the whole problem to a solver, whatever its form. */
export function minimizeWith(solver: MipSolver): Minimize {
  return async (problem, state) => {
    const { cost, upper } = problem;
    const least = cost.reduce((sum, value, column) => sum + Math.min(0, value) * upper[column], 0);
    const usable = (): number[] => columnsWhere(problem, (j) => upper[j] > 0 && least + cost[j] <= state.cost);
    state.report("search");

    let gap = Math.min(state.parameters.gap, 1e6);
    while (!state.over && state.seconds > SET_UP_SECONDS * problem.entryRows.length) {
      const columns = usable();
      const { mip } = subproblem(problem, columns);
      const largest = largestOf(mip.cost);
      const isOutsized = (): boolean => largest > OUTSIZED * state.magnitude;
      const { values, bound, proven, failed } = await solver(mip, {
        gap,
        seconds: state.seconds,
        shouldStop(_cost, bound) {
          if (state.solution && !isOutsized()) state.raiseBound(bound);
          return state.over;
        },
        onSolution(found) {
          state.offer(solutionOf(found, columns));
          state.report();
        },
      });
      if (values) state.offer(solutionOf(values, columns));
      if (failed) return;
      if (isOutsized() && usable().length < columns.length) continue;
      state.raiseBound(proven ? state.cost : Math.min(bound, state.cost));
      if (gap === 0) return;
      // The solver closed its own gap but not ours, which is measured from the warm start or without penalties.
      gap = 0;
    }
  };
}
