import { remembered } from "../../common/collections.js";
import type { Component, Implementation } from "../../language/declarations.js";
import { call, type Expression, evaluate, operate, type Reference } from "../../language/expression.js";
import { keyOf, readsInstance, substitute } from "../contracts/algebra.js";
import type { Contract } from "../contracts/contract.js";
import { STEPS } from "./effort.js";
import { levelsOf } from "./levels.js";
import { type Range, rangeAround, rangeFinder } from "./ranges.js";
import { referencesIn, type Survey } from "./survey.js";

/** What the deployments of one request are chosen from. */
export interface Context {
  readonly contractsOf: (component: Component) => readonly Contract[];
  readonly survey: () => Survey;
}

/** What a required instance provides. */
export interface Input {
  /** Into `Implementation.instances`. */
  readonly instance: number;
  readonly component: Component;
  readonly property: string;
}

export function inputOf({ instances }: Implementation, reference: Reference): Input {
  if (reference.kind !== "instance")
    throw new Error(`a reference of kind "${reference.kind}" is taken for an instance`);
  const instance = instances.findIndex(({ name }) => name === reference.instance);
  return { instance, component: instances[instance].component, property: reference.property };
}

export const own = (property: string): Reference => ({ kind: "own", property });

/** Computes once for each property of each component. */
export function byProperty<Value>(
  compute: (component: Component, property: string) => Value,
): (input: Omit<Input, "instance">) => Value {
  const known = remembered((_: Component) => new Map<string, Value>());
  return ({ component, property }) => {
    const value = known(component).get(property) ?? compute(component, property);
    known(component).set(property, value);
    return value;
  };
}

/** Lists the values that a component can provide, with all that it requires, and some more. `spend` counts the work. */
export function valueLister(
  { contractsOf, survey }: Context,
  spend: (steps: number) => void,
): (input: Input) => Float64Array {
  const valuesFrom = byProperty((component, property) => {
    const values = union(contractsOf(component).map((contract) => valuesOf(contract.provide(own(property)), contract)));
    // Each value takes a choice to provide it. That is counted ahead, so that a hopeless enumeration ends early.
    spend(STEPS.choice * values.length);
    return values;
  });

  function valuesOf(expression: Expression, contract: Contract): Float64Array {
    if (!readsInstance(expression)) {
      const readings = survey().readingsOf(contract, referencesIn([expression], "part"));
      spend(readings.length);
      return levelsOf(readings.map(({ replace }) => evaluate(substitute(expression, replace), () => Number.NaN)));
    }
    switch (expression.kind) {
      case "negate":
        return valuesOf(expression.operand, contract).map((value) => -value);
      case "binary": {
        const [lefts, rights] = [valuesOf(expression.left, contract), valuesOf(expression.right, contract)];
        spend(lefts.length * rights.length);
        return union(Array.from(lefts, (left) => rights.map((right) => operate(expression.operator, left, right))));
      }
      case "call": {
        const operands = expression.operands.map((operand) => valuesOf(operand, contract));
        return union(operands.map((values) => values.map((value) => call(expression.name, [value]))));
      }
      default:
        return expression.kind === "instance" ? valuesFrom(inputOf(contract.implementation, expression)) : union([]);
    }
  }

  function union(lists: readonly Float64Array[]): Float64Array {
    const values = lists.flatMap((list) => [...list]);
    spend(values.length);
    return levelsOf(values);
  }

  return valuesFrom;
}

/** Gives the range of what a contract reads, which takes no list of values. */
export function rangeReader({ contractsOf, survey }: Context): (contract: Contract) => (reference: Reference) => Range {
  const rangeFrom = byProperty((component, property) =>
    rangeAround(
      contractsOf(component).flatMap((contract) => {
        const provided = contract.provide(own(property));
        if (provided.kind === "number") return provided.value;
        const { low, high } = rangeFinder(readerFor(contract))(provided);
        return [low, high];
      }),
    ),
  );

  const readerFor = remembered(({ implementation }: Contract): ((reference: Reference) => Range) => {
    const known = new Map<string, Range>();
    return (reference) => {
      if (reference.kind !== "part") return rangeFrom(inputOf(implementation, reference));
      const range = known.get(keyOf(reference)) ?? survey().tableOf(implementation, [reference]).ranges[0];
      known.set(keyOf(reference), range);
      return range;
    };
  });
  return readerFor;
}
