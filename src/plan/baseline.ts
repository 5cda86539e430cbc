import { groupBy } from "../common/collections.js";
import { resourceAt } from "../language/addresses.js";
import type { Declarations } from "../language/declarations.js";
import type { Solution } from "../language/solution.js";
import type { Certified } from "./certify.js";
import { orderChanges } from "./changes/changes.js";
import { stepsBetween } from "./changes/steps.js";
import type { Assignment, Change, Plan } from "./plan.js";
import { seedFrom } from "./seed.js";

/** What runs now, and so where the changes of the next plan start. */
export interface Baseline {
  /** The version of the model whose hosts and requests the assignments name. */
  readonly declarations: Declarations;
  readonly assignments: readonly Assignment[];
  /** By request, for the solver: what it may keep. */
  readonly running: ReadonlyMap<string, readonly Assignment[]>;
  /** Undefined unless it is just what a plan left running. */
  readonly plan?: Plan;
  readonly certified?: Certified;
}

/** From what a caller says is running. `subject` names that in messages. */
export function baselineFrom(solution: Solution, declarations: Declarations, subject: string): Baseline {
  const assignments = seedFrom(solution, declarations, subject);
  return { declarations, assignments, running: groupBy(assignments, ({ request }) => request) };
}

export function baselineAfter(plan: Plan, declarations: Declarations, certified: Certified | undefined): Baseline {
  const running = new Map([...(certified?.requests ?? [])].map(([name, { assignments }]) => [name, assignments]));
  return { declarations, assignments: plan.assignments, running, plan, certified };
}

/** The same baseline under a later version of the model. */
export function carriedOver(baseline: Baseline, declarations: Declarations): Baseline {
  return { ...baseline, declarations };
}

export function changesFrom({ declarations, assignments }: Baseline, next: readonly Assignment[]): Change[] {
  return orderChanges(assignments, next, (path) => resourceAt(declarations.resources, path)?.resource.capacity ?? 0);
}

export function runTheSame(first: Baseline, second: Baseline): boolean {
  return stepsBetween(first.assignments, second.assignments).length === 0;
}
