import { nameOfSlot } from "../check/violation.js";
import { groupBy } from "../common/collections.js";
import { merged } from "../common/merged.js";
import { layoutOf } from "../language/addresses.js";
import type { Declarations } from "../language/declarations.js";
import type { Solution } from "../language/solution.js";
import type { Certified } from "./certify.js";
import { orderChanges } from "./changes/changes.js";
import { differenceOf, usersFirst } from "./changes/steps.js";
import { type Current, replacementOf } from "./deployments.js";
import type { Assignment, Change, Plan } from "./plan.js";
import { componentAt, seedFrom } from "./seed.js";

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
  return { declarations, assignments, running: runningAmong(assignments, declarations) };
}

export function baselineAfter(plan: Plan, declarations: Declarations, certified: Certified | undefined): Baseline {
  const running = new Map([...(certified?.requests ?? [])].map(([name, { assignments }]) => [name, assignments]));
  return { declarations, assignments: plan.assignments, running, plan, certified };
}

/** The same baseline under another version of the model, with each deployment marked whose host or request was replaced. */
export function carriedOver(baseline: Baseline, declarations: Declarations): Baseline {
  if (baseline.declarations === declarations) return baseline;
  const { requests, resources } = baseline.declarations;
  if (requests === declarations.requests && layoutOf(resources) === layoutOf(declarations.resources)) {
    return { ...baseline, declarations };
  }
  const affected = new Set<string>();
  const assignments = baseline.assignments.map((one) => {
    const replaced = replacementOf(one, baseline.declarations, declarations);
    if (replaced === one.replaced) return one;
    affected.add(one.request);
    return merged(one, { replaced });
  });
  if (affected.size === 0) return { ...baseline, declarations };
  const unaffected = [...baseline.running].filter(([request]) => !affected.has(request));
  const running = new Map([
    ...unaffected,
    ...runningAmong(
      assignments.filter(({ request }) => affected.has(request)),
      declarations,
    ),
  ]);
  return { declarations, assignments, running, certified: baseline.certified };
}

/** On a host that no model has, so that it cannot stay. */
const NOWHERE = { resource: "", resourcePath: "", parts: [], consumes: [] };

/**
 * The solver can keep a deployment only if its ancestors up to the request's root are listed too. So an ancestor that
 * does not run, or whose host was replaced, is listed as a stand-in on no host.
 */
function runningAmong(assignments: readonly Current[], declarations: Declarations): Map<string, Assignment[]> {
  const kept = assignments
    .filter(({ replaced }) => replaced !== "request")
    .map((one) => (one.replaced ? { ...one, ...NOWHERE } : one));
  const bySlot = new Map(kept.map((one) => [nameOfSlot(one), one]));
  const standIns = new Map<string, Assignment>();
  for (const { request, path } of kept) {
    for (let depth = path.length - 1; depth >= 0; depth--) {
      const user = { request, path: path.slice(0, depth) };
      const slot = nameOfSlot(user);
      if (bySlot.has(slot) || standIns.has(slot)) break;
      const component = componentAt(user, bySlot, declarations);
      standIns.set(slot, { ...user, ...NOWHERE, component, implementation: "", hostInstance: "", provides: {} });
    }
  }
  const all = standIns.size > 0 ? [...kept, ...standIns.values()].sort(usersFirst) : kept;
  return groupBy(all, ({ request }) => request);
}

export function changesFrom({ declarations, assignments }: Baseline, next: readonly Assignment[]): Change[] {
  return orderChanges(assignments, next, declarations.resources);
}

export function runTheSame(first: Baseline, second: Baseline): boolean {
  const { replaced, steps } = differenceOf(first.assignments, second.assignments);
  return replaced.length + steps.length === 0 && !second.assignments.some((one) => one.replaced);
}
