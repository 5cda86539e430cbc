import { didYouMean, type Suggest } from "../input/spelling.js";
import { printName } from "../language/names.js";
import type { Deployment } from "../language/solution.js";

/** One way in which a solution breaks the model's rules. Plain data that survives `JSON.stringify`. */
export interface Violation {
  /**
   * - `missing`: a request, or an instance that a chosen implementation requires, has no deployment.
   * - `extra`: nothing asks for this deployment.
   * - `duplicate`: a second deployment for the same request and path.
   * - `implementation`: the component has no implementation of that name.
   * - `binding`: a host or part is unknown, of the wrong type, left out, not asked for, or bound twice.
   * - `offline`: a host or part is offline, or inside a resource that is.
   * - `capacity`: a resource holds `left` deployments and has room for `right`, or that much of one of its values is consumed.
   * - `clause`: a `requiring`, `consuming` or `placing` line of a deployment or request does not hold.
   * - `objective`: a deployment's value of the objective's property is not finite.
   */
  readonly kind:
    | "missing"
    | "extra"
    | "duplicate"
    | "implementation"
    | "binding"
    | "offline"
    | "capacity"
    | "clause"
    | "objective";
  readonly message: string;
  readonly request?: string;
  /** Instance names from the root down; empty for the root. */
  readonly path?: readonly string[];
  /** As the model would spell it. */
  readonly clause?: string;
  /** The values on both sides; null where one is missing or not finite. */
  readonly left?: number | null;
  readonly right?: number | null;
  readonly resource?: string;
}

/** Where in a plan a deployment is, or should be. */
export type Slot = Pick<Deployment, "request" | "path">;

/** No two slots have the same, whatever their requests are called. */
export const nameOfSlot = ({ request, path }: Slot): string => [printName(request), ...path].join(".");

export function violationAt(
  slot: Slot,
  kind: Violation["kind"],
  problem: string,
  details?: Pick<Violation, "clause" | "left" | "right" | "resource">,
): Violation {
  return { kind, message: `${nameOfSlot(slot)}: ${problem}`, request: slot.request, path: [...slot.path], ...details };
}

/** A suggestion looks through all names, and a solution for another model can have thousands of wrong ones. */
const MOST_SUGGESTIONS = 20;

/** Suggests names only for the first violations. */
export const suggestAfter = (violations: readonly Violation[]): Suggest =>
  violations.length < MOST_SUGGESTIONS ? didYouMean : () => "";
