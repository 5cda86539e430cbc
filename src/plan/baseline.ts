import { groupBy } from "../common/collections.js";
import type { Declarations } from "../language/declarations.js";
import type { Solution } from "../language/solution.js";
import type { Certified } from "./certify.js";
import { orderChanges } from "./changes/changes.js";
import { differenceOf } from "./changes/steps.js";
import { type Current, replacementOf } from "./deployments.js";
import type { Assignment, Change, Plan } from "./plan.js";
import { seedFrom } from "./seed.js";

/** What runs now, and so where the changes of the next plan start. */
export interface Baseline {
  /** The version of the model whose hosts and requests the assignments name. */
  readonly declarations: Declarations;
  readonly assignments: readonly Current[];
  /** By request, for the solver: what it may keep. */
  readonly running: ReadonlyMap<string, readonly Assignment[]>;
  /** Undefined unless it is just what a plan left running. */
  readonly plan?: Plan;
  readonly certified?: Certified;
}

/** From what a caller says is running. `subject` names that in messages. */
export function baselineFrom(solution: Solution, declarations: Declarations, subject: string): Baseline {
  return baselineOf(seedFrom(solution, declarations, subject), declarations);
}

export function baselineOf(assignments: readonly Current[], declarations: Declarations): Baseline {
  return { declarations, assignments, running: runningAmong(assignments) };
}

export function baselineAfter(plan: Plan, declarations: Declarations, certified: Certified | undefined): Baseline {
  const running = new Map([...(certified?.requests ?? [])].map(([name, { assignments }]) => [name, assignments]));
  return { declarations, assignments: plan.assignments, running, plan, certified };
}

/** The same baseline under another version of the model, in which a namesake does not pass for what it replaced. */
export function carriedOver(baseline: Baseline, declarations: Declarations): Baseline {
  if (baseline.declarations === declarations) return baseline;
  const affected = new Set<string>();
  const assignments = baseline.assignments.map((one) => {
    const replaced = replacementOf(one, baseline.declarations, declarations);
    if (replaced === one.replaced) return one;
    affected.add(one.request);
    return { ...one, replaced };
  });
  if (affected.size === 0) return { ...baseline, declarations };
  const unaffected = [...baseline.running].filter(([request]) => !affected.has(request));
  const running = new Map([...unaffected, ...runningAmong(assignments.filter(({ request }) => affected.has(request)))]);
  return { declarations, assignments, running, certified: baseline.certified };
}

/** A deployment whose host was replaced keeps its place in its request's tree, on a host that no model has. */
function runningAmong(assignments: readonly Current[]): Map<string, Assignment[]> {
  return groupBy(
    assignments.flatMap((one) => (one.replaced === "request" ? [] : one.replaced ? { ...one, resourcePath: "" } : one)),
    ({ request }) => request,
  );
}

export function changesFrom({ declarations, assignments }: Baseline, next: readonly Assignment[]): Change[] {
  return orderChanges(assignments, next, declarations.resources);
}

export function runTheSame(first: Baseline, second: Baseline): boolean {
  const { replaced, steps } = differenceOf(first.assignments, second.assignments);
  return replaced.length + steps.length === 0 && !second.assignments.some((one) => one.replaced);
}
