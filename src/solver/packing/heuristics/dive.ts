import { groupBy } from "../../../common/collections.js";
import type { Clock } from "../model/clock.js";
import { Packing } from "../model/packing.js";
import type { Aggregate } from "../relaxation/aggregate.js";
import type { ColumnGeneration } from "../relaxation/column-generation.js";
import type { MasterSolution } from "../relaxation/master.js";
import type { Load } from "../relaxation/pricer.js";
import { BestFit } from "./best-fit.js";
import { inOrder, serveAll } from "./construction.js";
import type { Surroundings } from "./heuristic.js";
import { insert } from "./insertion.js";
import { homesOf, Reservations } from "./reservations.js";

/** Rounds of pricing after each step, and how near its bound the LP then has to be. */
const ROUNDS = 3;
const TOLERANCE = 5e-4;

/**
 * Rounds the master's solution to whole bins: fixes the loads that it uses most, solves for the rest, and so on. It
 * fixes as many at a time as it has to in order to end in time.
 */
export function diveForLoads(generation: ColumnGeneration, start: MasterSolution, clock: Clock): Load[] {
  const fixed: Load[] = [];
  let stepSeconds = 0;
  for (let solution: MasterSolution | undefined = start; solution && solution.used.length > 0; ) {
    const started = performance.now();
    const before = fixed.length;
    const bins = solution.used.reduce((sum, one) => sum + one.bins, 0);
    const stepsLeft = stepSeconds > 0 ? clock.seconds / stepSeconds : 30;
    const quota = stepsLeft < 1 ? Infinity : Math.min(bins / 4, (1.5 * bins) / stepsLeft);
    const fix = (column: MasterSolution["used"][number]["column"]): void => {
      if (!generation.allows(column)) return;
      generation.fix(column);
      fixed.push(column);
    };
    for (const { column, bins: count } of solution.used) for (let k = 1; k <= count + 1e-6; k++) fix(column);
    const fractions = solution.used.map(({ column, bins: count }) => ({ column, fraction: (count + 1e-6) % 1 }));
    for (const { column, fraction } of fractions.sort((a, b) => b.fraction - a.fraction)) {
      if (fixed.length > before && (fixed.length - before >= quota || (fraction < 0.5 && quota < Infinity))) break;
      fix(column);
    }
    if (quota === Infinity || fixed.length === before) break;
    generation.tidy(solution);
    solution = generation.solve(clock, clock, TOLERANCE, ROUNDS);
    stepSeconds = (performance.now() - started) / 1000;
  }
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
