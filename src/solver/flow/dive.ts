import { type Program, picksOf } from "../program.js";
import type { Standing } from "../standing.js";
import { admitImproving } from "./admit.js";
import { pricesAt } from "./prices.js";
import { type Relaxed, TOLERANCE, type WorkingLp } from "./working-lp.js";

/** Rounds one fractional value after another and solves again, until all are whole. It can fail where a solution exists. */
export function dive(lp: WorkingLp, program: Program, start: Relaxed, standing: Standing): void {
  function solveWith(column: number, lower: number, upper: number): Relaxed | undefined {
    lp.restrict(column, lower, upper);
    let relaxed = lp.solve(standing);
    while (relaxed?.overbooked && admitImproving(lp, program, relaxed, pricesAt(program, relaxed.duals))) {
      relaxed = lp.solve(standing);
    }
    return relaxed?.overbooked ? undefined : relaxed;
  }

  let relaxed: Relaxed | undefined = start;
  while (relaxed && relaxed.cost < standing.cost) {
    const index = nearestBelowWhole(relaxed.values);
    if (index < 0) {
      standing.offer(picksOf(relaxed.values, relaxed.columns));
      return;
    }
    if (relaxed === start) standing.report("dive");
    const [column, value]: number[] = [relaxed.columns[index], relaxed.values[index]];
    const { lower, upper } = lp.boundsOf(column);
    relaxed = solveWith(column, Math.ceil(value), upper) ?? solveWith(column, lower, Math.floor(value));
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
