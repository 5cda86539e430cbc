import { groupBy } from "../../../common/collections.js";
import type { Clock } from "../model/clock.js";
import { Packing } from "../model/packing.js";
import type { Aggregate } from "../relaxation/aggregate.js";
import type { ColumnGeneration } from "../relaxation/column-generation.js";
import type { Column, MasterSolution } from "../relaxation/master.js";
import type { Load } from "../relaxation/pricer.js";
import { BestFit } from "./best-fit.js";
import { inOrder, serveAll } from "./construction.js";
import type { Surroundings } from "./heuristic.js";
import { insert } from "./insertion.js";
import { homesOf, Reservations } from "./reservations.js";

/** The most rounds of pricing after each step, and how near its bound the LP then has to be. */
const ROUNDS = 40;
const TOLERANCE = 5e-4;
/** How many steps it plans for until it has timed one, and the most of the remaining bins that one step rounds up. */
const FIRST_STEPS = 30;
const MOST_SHARE = 0.25;

/**
 * Rounds the master's solution to whole bins: fixes the loads that it uses most, solves for the rest, and so on. It
 * fixes as many at a time as it has to in order to end with `pace`, and gives up only with `clock`.
 */
export function diveForLoads(generation: ColumnGeneration, start: MasterSolution, clock: Clock, pace: Clock): Load[] {
  const fixed: Load[] = [];
  function fix(column: Column): void {
    if (!generation.allows(column)) return;
    generation.fix(column);
    fixed.push(column);
  }

  /** Fixes the whole bins, and then the largest fractions while it has fewer than `quota`. Returns whether it fixed any. */
  function round({ used }: MasterSolution, quota: number, leastFraction: number): boolean {
    const before = fixed.length;
    for (const { column, bins } of used) for (let k = 1; k <= bins + 1e-6; k++) fix(column);
    const fractions = used.map(({ column, bins }) => ({ column, fraction: (bins + 1e-6) % 1 }));
    for (const { column, fraction } of fractions.sort((a, b) => b.fraction - a.fraction)) {
      if (fixed.length > before && (fixed.length - before >= quota || fraction < leastFraction)) break;
      fix(column);
    }
    return fixed.length > before;
  }

  let [solution, stepsLeft] = [start, FIRST_STEPS];
  for (;;) {
    const started = performance.now();
    const bins = solution.used.reduce((sum, one) => sum + one.bins, 0);
    if (!round(solution, bins * Math.min(MOST_SHARE, 1.5 / stepsLeft), stepsLeft < 3 ? 0.25 : 0.5)) return fixed;
    generation.tidy(solution);
    const next = generation.solve(clock, pace.part(0.3), TOLERANCE, ROUNDS);
    if (!next) break;
    solution = next;
    stepsLeft = Math.max(1, pace.seconds / ((performance.now() - started) / 1000));
  }
  round(solution, Infinity, 0.1);
  return fixed;
}

/** A new packing that fills the loads with the instance's jobs. What has no place in them goes by best fit. */
export function packingFromLoads(
  current: Packing,
  { classes }: Aggregate,
  loads: readonly Load[],
  surroundings: Surroundings,
): Packing {
  const { instance, ceiling, residents } = current;
  const packing = new Packing(instance, ceiling);
  const reservations = new Reservations(
    packing,
    classes,
    loads,
    surroundings.guidance.prices,
    homesOf(residents.flat()),
  );
  const jobs = groupBy(inOrder(instance, instance.jobs), ({ isRunning }) => isRunning);
  reservations.isForStays = true;
  const moving = (jobs.get(true) ?? []).filter((job) => !insert(packing, job, reservations));
  reservations.isForStays = false;
  const left = inOrder(instance, [...moving, ...(jobs.get(false) ?? [])]).filter(
    (job) => !insert(packing, job, reservations),
  );
  const placer = new BestFit(packing, surroundings.guidance, surroundings.random);
  placer.optimism = 0.7;
  serveAll(packing, left, placer, surroundings);
  return packing;
}
