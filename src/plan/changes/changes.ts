import type { Resources } from "../../language/declarations.js";
import type { Current } from "../deployments.js";
import type { Assignment, Change, Placement } from "../plan.js";
import { Room } from "./room.js";
import { Schedule } from "./schedule.js";
import { differenceOf, type Transition } from "./steps.js";

/**
 * The changes that lead from one plan to the next, in an order in which none overfills a host or a part.
 * `before` may overfill one that shrank; `after` must fit.
 */
export function orderChanges(before: readonly Current[], after: readonly Assignment[], resources: Resources): Change[] {
  return orderTransitions(before, after, resources)
    .map(changeOf)
    .filter((change) => change !== undefined);
}

function changeOf({ from, to }: Transition): Change | undefined {
  if (from && to)
    return { kind: "move", request: to.request, path: to.path, from: placementOf(from), to: placementOf(to) };
  if (from) return { kind: "stop", request: from.request, path: from.path, from: placementOf(from) };
  return to && { kind: "start", request: to.request, path: to.path, to: placementOf(to) };
}

/** The same, with the whole assignments. `isStrict` splits more moves, so that each arrival is a valid start. */
export function orderTransitions(
  before: readonly Current[],
  after: readonly Assignment[],
  resources: Resources,
  { isStrict = false } = {},
): Transition[] {
  const difference = differenceOf(before, after);
  const stops = difference.replaced.map((from): Transition => ({ from }));
  if (difference.steps.length === 0) return stops;
  return stops.concat(new Schedule(difference, new Room(resources), isStrict).run());
}

function placementOf({ implementation, resource, resourcePath, parts }: Assignment): Placement {
  return { implementation, resource, resourcePath, parts };
}
