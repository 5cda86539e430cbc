import type { Assignment, Change } from "../plan.js";
import { Schedule } from "./schedule.js";
import { stepsBetween } from "./steps.js";

/**
 * The changes that lead from one plan to the next, in an order that never puts a deployment on a full host.
 * `before` may overfill a host whose capacity shrank; `after` must fit.
 */
export function orderChanges(
  before: readonly Assignment[],
  after: readonly Assignment[],
  capacityOf: (resourcePath: string) => number,
): Change[] {
  const steps = stepsBetween(before, after);
  return steps.length === 0 ? [] : new Schedule(steps, before, capacityOf).run();
}
