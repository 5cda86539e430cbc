import type { Implementation } from "../language/declarations.js";
import { evaluate, type Reference } from "../language/expression.js";
import type { Bound } from "./hardware.js";

export type Values = ReadonlyMap<string, number>;

/** NaN for a missing value. */
export type Read = (reference: Reference) => number;

/** All that one deployment provides, and the reader for its clauses. */
export function evaluateProvisions(
  implementation: Implementation,
  meta: Values,
  bound: Bound,
  instances: ReadonlyMap<string, Values | undefined>,
): { readonly provided: Values; readonly read: Read } {
  const provided = new Map<string, number>();

  function provide(property: string): number | undefined {
    const provision = implementation.providing.get(property);
    if (provision && !provided.has(property)) provided.set(property, evaluate(provision.value, read));
    return provided.get(property);
  }

  function read(reference: Reference): number {
    switch (reference.kind) {
      case "meta":
        return meta.get(reference.name) ?? Number.NaN;
      case "own":
        return provide(reference.property) ?? Number.NaN;
      case "part":
        return bound[reference.part]?.resource.values.get(reference.property) ?? Number.NaN;
      case "instance":
        return instances.get(reference.instance)?.get(reference.property) ?? Number.NaN;
    }
  }

  for (const property of implementation.providing.keys()) provide(property);
  return { provided, read };
}
