import { remembered } from "../../common/collections.js";
import type { Catalogue, Implementation, ResourceType } from "../../language/declarations.js";
import { referencesOf, sidesOf } from "../../language/expression.js";

/** What the contracts of a catalogue can see of the resources of one type. */
export interface Interest {
  /** Those that an expression reads. */
  readonly properties: Set<string>;
  /** The properties that are consumed, sorted. */
  consumable: readonly string[];
  readonly labels: Set<string>;
  readonly partTypes: Set<ResourceType>;
}

export const interestsOf = remembered((catalogue: Catalogue): ((type: ResourceType) => Readonly<Interest>) => {
  const interestIn = remembered(
    (_: ResourceType): Interest => ({ properties: new Set(), consumable: [], labels: new Set(), partTypes: new Set() }),
  );
  const consumed = new Map<ResourceType, Set<string>>();

  function note({ parts, requiring, providing, consuming, labelClauses }: Implementation): void {
    const expressions = sidesOf(requiring);
    for (const { value } of [...providing.values(), ...consuming]) expressions.push(value);
    for (const read of referencesOf(expressions)) {
      if (read.kind === "part") interestIn(parts[read.part].type).properties.add(read.property);
    }
    for (const side of labelClauses.flatMap(({ left, right }) => [left, right])) {
      if (side.kind === "part") interestIn(parts[side.part].type).labels.add(side.label);
    }
    for (const { type, parent } of parts.slice(1)) interestIn(parts[parent].type).partTypes.add(type);
    for (const { part, property } of consuming) {
      consumed.set(parts[part].type, (consumed.get(parts[part].type) ?? new Set<string>()).add(property));
    }
  }

  for (const { implementations } of catalogue.components.values()) implementations.forEach(note);
  for (const [type, properties] of consumed) interestIn(type).consumable = [...properties].sort();
  return interestIn;
});
