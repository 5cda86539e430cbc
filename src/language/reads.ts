import { remembered } from "../common/collections.js";
import type {
  Catalogue,
  Component,
  Implementation,
  LabelClause,
  LabelReference,
  ResourceType,
} from "./declarations.js";
import { type Clause, type Reference, referencesOf, sidesOf } from "./expression.js";
import { slotsBelow } from "./slots.js";

/** The properties that some contract reads or consumes, by the type of resource. */
export const propertiesReadIn = remembered((catalogue: Catalogue): ReadonlyMap<ResourceType, ReadonlySet<string>> => {
  const properties = new Map<ResourceType, Set<string>>();
  for (const { implementations } of catalogue.components.values()) {
    for (const implementation of implementations) {
      for (const reference of referencesIn(implementation)) {
        if (reference.kind !== "part") continue;
        const { type } = implementation.parts[reference.part];
        properties.set(type, (properties.get(type) ?? new Set<string>()).add(reference.property));
      }
    }
  }
  return properties;
});

/** Every meta-parameter that a request for the target needs, with the name of a contract that reads it. */
export const metaReadersOf = remembered((target: Component): ReadonlyMap<string, string> => {
  const readers = new Map<string, string>();
  const note = (meta: string, contract: string): void => {
    if (!readers.has(meta)) readers.set(meta, contract);
  };
  for (const implementation of target.implementations) {
    for (const meta of metasAmong(referencesIn(implementation))) note(meta, implementation.name);
  }
  for (const required of slotsBelow(target).keys()) {
    for (const [meta, contract] of metaReadersOf(required)) note(meta, contract);
  }
  return readers;
});

export const metasReadBy = (clauses: readonly Clause[]): string[] => metasAmong(referencesOf(sidesOf(clauses)));

/** The labels that some contract reads of a resource. Any resource may hand one down, so the type does not matter. */
export const labelsReadIn = remembered((catalogue: Catalogue): ReadonlySet<string> => {
  const labels = new Set<string>();
  for (const { implementations } of catalogue.components.values()) {
    for (const { labelClauses, placing } of implementations) {
      for (const label of labelsReadBy(labelClauses, "part")) labels.add(label);
      for (const { by } of placing) if (by?.kind === "label") labels.add(by.label);
    }
  }
  return labels;
});

/** The labels of a request for the target that some contract reads. */
export const requestLabelsReadFor = remembered((target: Component): ReadonlySet<string> => {
  const own = target.implementations.flatMap(({ labelClauses }) => labelsReadBy(labelClauses, "request"));
  return new Set([...own, ...[...slotsBelow(target).keys()].flatMap((below) => [...requestLabelsReadFor(below)])]);
});

export function labelsReadBy(clauses: readonly LabelClause[], of: LabelReference["kind"]): string[] {
  return clauses.flatMap(({ left, right }) => [left, right]).flatMap((side) => (side.kind === of ? side.label : []));
}

function referencesIn({ requiring, providing, consuming }: Implementation): Reference[] {
  const expressions = sidesOf(requiring);
  for (const { value } of providing.values()) expressions.push(value);
  for (const { part, property, value } of consuming) expressions.push({ kind: "part", part, property }, value);
  return referencesOf(expressions);
}

const metasAmong = (references: readonly Reference[]): string[] =>
  references.filter((reference) => reference.kind === "meta").map(({ name }) => name);
