import { sameEntries } from "../common/collections.js";
import type { Catalogue, Declarations, RequestDeclaration, ResourceDeclaration } from "./declarations.js";
import { metaReadersOf, metasReadBy, propertiesReadIn } from "./reads.js";

/** False where two versions of a model differ only in values that nothing reads. */
export function mattersToPlans(before: Declarations, after: Declarations): boolean {
  return !(
    sameEntries(before.resources, after.resources, (a, b) => resourcesAlike(a, b, before.catalogue)) &&
    sameEntries(before.requests, after.requests, requestsAlike)
  );
}

function resourcesAlike(a: ResourceDeclaration, b: ResourceDeclaration, catalogue: Catalogue): boolean {
  if (a === b) return true;
  const read = propertiesReadIn(catalogue).get(a.type) ?? [];
  return (
    a.name === b.name &&
    a.type === b.type &&
    a.offline === b.offline &&
    a.capacity === b.capacity &&
    [...read].every((property) => a.values.get(property) === b.values.get(property)) &&
    a.parts.length === b.parts.length &&
    a.parts.every((part, index) => resourcesAlike(part, b.parts[index], catalogue))
  );
}

export function requestsAlike(a: RequestDeclaration, b: RequestDeclaration): boolean {
  return (
    a.target === b.target &&
    a.requiring === b.requiring &&
    a.priority === b.priority &&
    a.pinned === b.pinned &&
    [...metasReadBy(a.requiring), ...metaReadersOf(a.target).keys()].every(
      (name) => a.meta.get(name) === b.meta.get(name),
    )
  );
}
