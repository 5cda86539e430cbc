import type { Catalogue, Implementation, ResourceDeclaration, ResourceType } from "../../language/declarations.js";
import { type Expression, evaluate, referencesOf } from "../../language/expression.js";
import { propertiesReadIn } from "../../language/reads.js";
import { keyOf } from "../contracts/algebra.js";
import { requireAtMost } from "../limits.js";

/** The properties and parts of a resource that contracts can read. */
export interface Hardware {
  readonly name: string;
  readonly type: ResourceType;
  /** In the order of the type's properties; NaN where it is missing, or no contract reads it. */
  readonly values: readonly number[];
  /** Those that are online, and of a type that some contract asks for here. */
  readonly parts: readonly Hardware[];
}

export interface Host {
  /** Dotted. */
  readonly path: string;
  /** Unique among hosts and pools. The ILP uses it as the number of the host's capacity row. */
  readonly id: number;
  /** 0 while it is unavailable. */
  readonly capacity: number;
  readonly hardware: Hardware;
}

export function hardwareReader(catalogue: Catalogue): (resource: ResourceDeclaration) => Hardware {
  const properties = propertiesReadIn(catalogue);
  const partTypes = new Map<ResourceType, Set<ResourceType>>();
  for (const { implementations } of catalogue.components.values()) {
    for (const { parts } of implementations) {
      for (const { type, parent } of parts.slice(1)) {
        partTypes.set(parts[parent].type, (partTypes.get(parts[parent].type) ?? new Set<ResourceType>()).add(type));
      }
    }
  }
  return function read({ name, type, values, parts }): Hardware {
    const isRead = properties.get(type);
    return {
      name,
      type,
      values: type.properties.map(
        (property) => (isRead?.has(property) ? values.get(property) : undefined) ?? Number.NaN,
      ),
      parts: parts.filter((part) => !part.offline && partTypes.get(type)?.has(part.type)).map(read),
    };
  };
}

/** Whether no clause can tell them apart. With `byName`, no binding can either. */
export function areAlike(a: Hardware, b: Hardware, byName = false): boolean {
  return (
    a.type === b.type &&
    (!byName || a.name === b.name) &&
    a.values.every((value, index) => Object.is(value, b.values[index])) &&
    a.parts.length === b.parts.length &&
    a.parts.every((part, index) => areAlike(part, b.parts[index], byName))
  );
}

/** The values that an expression takes on these hosts, and some more: here two parts may be bound to one resource. */
export function valuesOn(hosts: Iterable<Host>, { name, parts }: Implementation, expression: Expression): number[] {
  const references = new Map(referencesOf([expression]).map((reference) => [keyOf(reference), reference]));
  const values = new Set<number>();
  for (const { hardware } of hosts) {
    if (hardware.type !== parts[0].type) continue;
    const candidatesFor = (part: number): readonly Hardware[] =>
      part === 0
        ? [hardware]
        : candidatesFor(parts[part].parent).flatMap((above) =>
            above.parts.filter(({ type }) => type === parts[part].type),
          );

    let readings = [new Map<string, number>()];
    for (const [key, reference] of references) {
      if (reference.kind !== "part") continue;
      const index = parts[reference.part].type.properties.indexOf(reference.property);
      const options = [...new Set(candidatesFor(reference.part).map((candidate) => candidate.values[index]))];
      requireAtMost("choices", readings.length * options.length, `the contract ${name}`);
      readings = readings.flatMap((reading) => options.map((value) => new Map(reading).set(key, value)));
    }
    for (const reading of readings) values.add(evaluate(expression, (read) => reading.get(keyOf(read)) ?? Number.NaN));
  }
  return [...values];
}
