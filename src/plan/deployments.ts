import type { Footprint } from "../check/totals.js";
import { layoutOf, resourceAt } from "../language/addresses.js";
import type { Declarations } from "../language/declarations.js";
import { joinPath } from "../language/paths.js";
import type { Binding } from "../language/solution.js";
import type { Amount, Assignment } from "./plan.js";

/** A deployment that runs, or is thought to. It need not be valid any more. */
export interface Current extends Assignment {
  /** Its request, or its host or a part that it consumes of, was removed, and now another has that name. */
  readonly replaced?: "request" | "resource";
  /** Nobody said what it consumes, and the model can no longer tell. */
  readonly isUnmeasured?: boolean;
}

export const amountsIn = ({ consumes }: Footprint): Amount[] =>
  consumes.map(({ resourcePath, property, amount }) => ({ resourcePath, property, amount }));

/** Whether going from one to the other is no move. A part that is not consumed may be bound anew. */
export function isSamePlace(from: Assignment, to: Assignment): boolean {
  // Implementations of different components may share a name.
  if (from.implementation !== to.implementation || from.component !== to.component) return false;
  if (from.resourcePath !== to.resourcePath) return false;
  if (to.consumes.every(({ resourcePath }) => resourcePath === to.resourcePath)) return true;
  const before = partPathsOf(from);
  const consumed = new Set(to.consumes.map(({ resourcePath }) => resourcePath));
  return [...partPathsOf(to)].every(([part, path]) => !consumed.has(path) || (before.get(part) ?? path) === path);
}

/** The path of each resource that is bound as a part, by the contract's name for it. */
export function partPathsOf({ resourcePath, parts }: Assignment): Map<string, string> {
  const paths = new Map<string, string>();
  const visit = (holder: string, bindings: readonly Binding[]): void => {
    for (const { instance, resource, parts } of bindings) {
      const path = joinPath(holder, resource);
      paths.set(instance, path);
      visit(path, parts);
    }
  };
  visit(resourcePath, parts);
  return paths;
}

/** The paths of its host and of the parts that it consumes of: it runs only while they are there. */
export function placesOf({ resourcePath, consumes }: Assignment): string[] {
  return [...new Set([resourcePath, ...consumes.map((one) => one.resourcePath)])];
}

/** Whether, between two versions of the model, its request or a resource that it uses was replaced by a namesake. */
export function replacementOf(deployment: Current, before: Declarations, after: Declarations): Current["replaced"] {
  const differ = (first?: { identity: object }, second?: { identity: object }): boolean =>
    first !== undefined && second !== undefined && first.identity !== second.identity;
  const { request, replaced } = deployment;
  if (before.requests !== after.requests && differ(before.requests.get(request), after.requests.get(request))) {
    return "request";
  }
  if (replaced || layoutOf(before.resources) === layoutOf(after.resources)) return replaced;
  const isReplaced = (path: string): boolean =>
    differ(resourceAt(before.resources, path)?.resource, resourceAt(after.resources, path)?.resource);
  return placesOf(deployment).some(isReplaced) ? "resource" : undefined;
}
