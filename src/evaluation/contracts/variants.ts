import type { Component, Implementation } from "../../language/declarations.js";
import type { Expression } from "../../language/expression.js";
import { requireAtMost } from "../limits.js";
import { allOf, type Comparison, type Conjunction, number, substitute } from "./algebra.js";
import type { Contract } from "./contract.js";

export interface Surroundings {
  readonly contractsOf: (component: Component) => readonly Contract[];
  /** At least the values that the expression takes where the implementation is bound to some host. */
  readonly valuesOf: (implementation: Implementation, expression: Expression) => readonly number[];
}

/** One way to meet a demand that reads the host: a constant demand, and the condition that makes it enough. */
interface Case {
  readonly demand: Comparison;
  readonly condition: Comparison;
}

const isConstant = ({ comparisons }: Conjunction): boolean => comparisons.every(({ right }) => right.kind === "number");

/** Contracts whose demands are constant, and that together allow just what this one does. */
export function variantsOf(contract: Contract, surroundings: Surroundings): readonly Contract[] {
  if (contract.demands.every(isConstant)) return [contract];
  let variants = [contract];
  contract.demands.forEach(({ comparisons }, instance) => {
    comparisons.forEach((comparison, index) => {
      if (comparison.right.kind === "number") return;
      const cases = casesOf(comparison, contract.implementation, instance, surroundings);
      requireAtMost("choices", variants.length * cases.length, `the contract ${contract.implementation.name}`);
      variants = variants.flatMap((variant) =>
        cases.map(({ demand, condition }) => ({
          ...variant,
          conditions: allOf([...variant.conditions.comparisons, condition]),
          demands: variant.demands.with(instance, allOf(variant.demands[instance].comparisons.with(index, demand))),
        })),
      );
    });
  });
  return variants;
}

function casesOf(
  { left, comparator, right }: Comparison,
  implementation: Implementation,
  instance: number,
  { contractsOf, valuesOf }: Surroundings,
): Case[] {
  const offers = contractsOf(implementation.instances[instance].component).map(({ provide }) =>
    substitute(left, provide),
  );
  const values = offers.flatMap((offer) => (offer.kind === "number" ? offer.value : []));
  // Push each value on offer up into the parent's conditions. Where those read hardware too, go by the parent's values.
  return values.length === offers.length
    ? distinct(values).map((value) => ({
        demand: { left, comparator: "=", right: value },
        condition: { left: value, comparator, right },
      }))
    : distinct(valuesOf(implementation, right)).map((value) => ({
        demand: { left, comparator, right: value },
        condition: { left: right, comparator: "=", right: value },
      }));
}

const distinct = (values: readonly number[]): Expression[] => [...new Set(values)].filter(Number.isFinite).map(number);
