import { remembered } from "../common/collections.js";
import type { Catalogue, Component, Implementation, ResourceType } from "./declarations.js";
import { type Clause, type Reference, referencesOf, sidesOf } from "./expression.js";
import { slotsBelow } from "./slots.js";

/** The properties that some contract reads, by the type of resource. */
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

function referencesIn({ requiring, providing }: Implementation): Reference[] {
  const expressions = sidesOf(requiring);
  for (const { value } of providing.values()) expressions.push(value);
  return referencesOf(expressions);
}

const metasAmong = (references: readonly Reference[]): string[] =>
  references.filter((reference) => reference.kind === "meta").map(({ name }) => name);
