import { sameEntries } from "../common/collections.js";
import type {
  Catalogue,
  Component,
  Declarations,
  Implementation,
  RequestDeclaration,
  ResourceDeclaration,
  ResourceType,
} from "./declarations.js";
import { type Clause, type Reference, referencesOf } from "./expression.js";

/** False where two versions of a model differ only in values that nothing reads. */
export function mattersToPlans(before: Declarations, after: Declarations): boolean {
  const reads = readsOf(before.catalogue);
  return !(
    sameEntries(before.resources, after.resources, (a, b) => resourcesAlike(a, b, reads)) &&
    sameEntries(before.requests, after.requests, (a, b) => requestsAlike(a, b, reads))
  );
}

/** What the contracts read. */
export interface Reads {
  readonly properties: ReadonlyMap<ResourceType, ReadonlySet<string>>;
  /** By the component's own contracts. */
  readonly metas: ReadonlyMap<Component, ReadonlySet<string>>;
}

function resourcesAlike(a: ResourceDeclaration, b: ResourceDeclaration, reads: Reads): boolean {
  if (a === b) return true;
  return (
    a.name === b.name &&
    a.type === b.type &&
    a.offline === b.offline &&
    a.capacity === b.capacity &&
    [...(reads.properties.get(a.type) ?? [])].every((property) => a.values.get(property) === b.values.get(property)) &&
    a.parts.length === b.parts.length &&
    a.parts.every((part, index) => resourcesAlike(part, b.parts[index], reads))
  );
}

export function requestsAlike(a: RequestDeclaration, b: RequestDeclaration, reads: Reads): boolean {
  if (a.target !== b.target || a.requiring !== b.requiring || a.priority !== b.priority || a.pinned !== b.pinned) {
    return false;
  }
  const agreeOn = (metas: Iterable<string> = []): boolean =>
    [...metas].every((name) => a.meta.get(name) === b.meta.get(name));
  return (
    agreeOn(metasAmong(a.requiring.flatMap(referencesIn))) &&
    [...reachableFrom(a.target)].every((component) => agreeOn(reads.metas.get(component)))
  );
}

function reachableFrom(target: Component): Set<Component> {
  const reached = new Set([target]);
  for (const { implementations } of reached) {
    for (const { instances } of implementations) for (const { component } of instances) reached.add(component);
  }
  return reached;
}

const knownReads = new WeakMap<Catalogue, Reads>();

export function readsOf(catalogue: Catalogue): Reads {
  const known = knownReads.get(catalogue);
  if (known) return known;
  const properties = new Map<ResourceType, Set<string>>();
  const metas = new Map<Component, Set<string>>();
  for (const component of catalogue.components.values()) {
    metas.set(component, new Set(metasAmong(component.implementations.flatMap(referencesInContract))));
    for (const implementation of component.implementations) {
      for (const reference of referencesInContract(implementation)) {
        if (reference.kind !== "part") continue;
        const { type } = implementation.parts[reference.part];
        properties.set(type, (properties.get(type) ?? new Set<string>()).add(reference.property));
      }
    }
  }
  knownReads.set(catalogue, { properties, metas });
  return { properties, metas };
}

function referencesInContract({ requiring, providing }: Implementation): Reference[] {
  return [...requiring.flatMap(referencesIn), ...[...providing.values()].flatMap(({ value }) => referencesOf(value))];
}

function referencesIn({ left, right }: Clause): Reference[] {
  return [left, ...referencesOf(right)];
}

function metasAmong(references: readonly Reference[]): string[] {
  return references.flatMap((reference) => (reference.kind === "meta" ? [reference.name] : []));
}
