import { compensatedSum } from "../common/sum.js";
import type { Implementation, Objective, ResourceDeclaration } from "../language/declarations.js";
import { evaluate, type Reference } from "../language/expression.js";

export type Values = ReadonlyMap<string, number>;

/** NaN for a missing value. */
export type Read = (reference: Reference) => number;

/** All that one deployment provides, and the reader for its clauses. */
export function evaluateProvisions(
  implementation: Implementation,
  meta: Values,
  bound: readonly (ResourceDeclaration | undefined)[],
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
        return bound[reference.part]?.values.get(reference.property) ?? Number.NaN;
      case "instance":
        return instances.get(reference.instance)?.get(reference.property) ?? Number.NaN;
    }
  }

  for (const property of implementation.providing.keys()) provide(property);
  return { provided, read };
}

export function objectiveOf({ aggregate, property }: Objective, deployments: readonly Values[]): number {
  const costs = deployments.map((provided) => provided.get(property) ?? 0);
  if (aggregate === "sum" || costs.length === 0) return compensatedSum(costs);
  return costs.reduce((greatest, cost) => Math.max(greatest, cost)) + 0;
}
