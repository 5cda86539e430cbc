import { resourceAt } from "../language/addresses.js";
import type { Declarations } from "../language/declarations.js";
import { Room } from "../plan/changes/room.js";
import { placesOf, replacementOf } from "../plan/deployments.js";
import type { Assignment } from "../plan/plan.js";

/** Whether its host, a part that it consumes of, or a resource around them takes nothing new. */
export function isCordonedOff(assignment: Assignment, { resources }: Declarations): boolean {
  return placesOf(assignment).some((path) => resourceAt(resources, path)?.chain.some(({ cordoned }) => cordoned));
}

/** Whether a start that was planned for one version of the model may begin under a later one, whose plan is not out yet. */
export function isStillAdmissible(assignment: Assignment, planned: Declarations, latest: Declarations): boolean {
  if (planned === latest) return true;
  if (!latest.requests.has(assignment.request) || replacementOf(assignment, planned, latest)) return false;
  if (planned.resources === latest.resources) return true;
  if (isCordonedOff(assignment, latest) && !isCordonedOff(assignment, planned)) return false;
  if (!placesOf(assignment).every((path) => resourceAt(latest.resources, path)?.available)) return false;
  const [before, now] = [planned, latest].map(({ resources }) => new Room(resources).limitsFor(assignment));
  return now.every((limit, k) => limit >= before[k]);
}
