import { columnsWhere, excerpt } from "./excerpt.js";
import { largestOf, type MipSolver } from "./mip.js";
import { picksOf } from "./program.js";
import type { Minimize } from "./standing.js";

/** Beside a cost that is this many times a whole solution's, a solver's tolerances blur the differences that matter. */
const OUTSIZED = 1e3;

/** Hands the whole problem to a solver, whatever its form. */
export function minimizeWith(solver: MipSolver): Minimize {
  return async (program, standing) => {
    const { cost, upper } = program;
    const least = cost.reduce((sum, value, column) => sum + Math.min(0, value) * upper[column], 0);
    const usable = (): number[] => columnsWhere(program, (j) => upper[j] > 0 && least + cost[j] <= standing.cost);
    standing.report("search");

    let gap = Math.min(standing.aim.gap, 1e6);
    while (!standing.over) {
      const columns = usable();
      const { mip } = excerpt(program, columns);
      const largest = largestOf(mip.cost);
      const isOutsized = (): boolean => largest > OUTSIZED * standing.magnitude;
      const { values, bound, proven } = await solver(mip, {
        gap,
        seconds: standing.seconds,
        shouldStop(_cost, bound) {
          if (standing.picks && !isOutsized()) standing.raise(bound);
          return standing.over;
        },
        onSolution(found) {
          standing.offer(picksOf(found, columns));
          standing.report();
        },
      });
      if (values) standing.offer(picksOf(values, columns));
      if (isOutsized() && usable().length < columns.length) continue;
      standing.raise(proven ? standing.cost : Math.min(bound, standing.cost));
      if (gap === 0) return;
      // The solver's gap was not ours: there is a rival to judge, or the cost includes losses.
      gap = 0;
    }
  };
}
