import { sameEntries } from "../common/collections.js";
import { partNamed } from "./addresses.js";
import type { Catalogue, Declarations, RequestDeclaration, ResourceDeclaration } from "./declarations.js";
import {
  labelsReadBy,
  labelsReadIn,
  metaReadersOf,
  metasReadBy,
  propertiesReadIn,
  requestLabelsReadFor,
} from "./reads.js";

/** False where two versions of a model differ only in order, in values that nothing reads and in contracts that no request reaches. */
export function mattersToPlans(before: Declarations, after: Declarations): boolean {
  return !(
    before.catalogue.objective === after.catalogue.objective &&
    sameEntries(before.resources, after.resources, (a, b) => resourcesAlike(a, b, before.catalogue)) &&
    sameEntries(before.requests, after.requests, requestsAlike)
  );
}

function resourcesAlike(a: ResourceDeclaration, b: ResourceDeclaration, catalogue: Catalogue): boolean {
  if (a === b) return true;
  const read = propertiesReadIn(catalogue).get(a.type) ?? [];
  return (
    a.identity === b.identity &&
    a.type === b.type &&
    a.offline === b.offline &&
    a.capacity === b.capacity &&
    a.overhead === b.overhead &&
    a.cordoned === b.cordoned &&
    agreeOn(labelsReadIn(catalogue), a.labels, b.labels) &&
    agreeOn(read, a.values, b.values) &&
    a.parts.length === b.parts.length &&
    a.parts.every((part, index) => {
      const other = part.name === b.parts[index].name ? b.parts[index] : partNamed(b.parts, part.name);
      return other !== undefined && resourcesAlike(part, other, catalogue);
    })
  );
}

export function requestsAlike(a: RequestDeclaration, b: RequestDeclaration): boolean {
  return (
    a.identity === b.identity &&
    a.target === b.target &&
    a.requiring === b.requiring &&
    a.priority === b.priority &&
    a.pinned === b.pinned &&
    a.labelClauses === b.labelClauses &&
    agreeOn([...metasReadBy(a.requiring), ...metaReadersOf(a.target).keys()], a.meta, b.meta) &&
    agreeOn([...labelsReadBy(a.labelClauses, "request"), ...requestLabelsReadFor(a.target)], a.labels, b.labels)
  );
}

function agreeOn<Value>(keys: Iterable<string>, a: ReadonlyMap<string, Value>, b: ReadonlyMap<string, Value>): boolean {
  return a === b || [...keys].every((key) => a.get(key) === b.get(key));
}
