import type { Declarations } from "../language/declarations.js";
import type { Assignment, Unserved } from "./plan.js";

export function reasonsFor(
  _declarations: Declarations,
  requests: readonly string[],
  _assignments: readonly Assignment[] | undefined,
): Unserved[] {
  return requests.map((request) => ({ request, reason: "it does not fit" }));
}
