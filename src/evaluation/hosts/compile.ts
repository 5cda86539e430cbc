import type { Part } from "../../language/declarations.js";
import { call, type Expression, holds, operate } from "../../language/expression.js";
import type { Comparison } from "../contracts/algebra.js";
import type { LabelCondition } from "../contracts/labels.js";
import type { Hardware } from "./hardware.js";

/** The hardware for each of an implementation's parts. */
export type Bound = readonly Hardware[];

export type Formula = (bound: Bound) => number;
export type Test = (bound: Bound) => boolean;

/** For expressions that read only hardware, and are evaluated for every host. */
export function compile(expression: Expression, parts: readonly Part[]): Formula {
  switch (expression.kind) {
    case "number": {
      const { value } = expression;
      return () => value;
    }
    case "part": {
      const { part } = expression;
      const index = parts[part].type.properties.indexOf(expression.property);
      return index < 0 ? () => Number.NaN : (bound) => bound[part].values[index];
    }
    case "negate": {
      const operand = compile(expression.operand, parts);
      return (bound) => -operand(bound);
    }
    case "binary": {
      const { operator } = expression;
      const [left, right] = [compile(expression.left, parts), compile(expression.right, parts)];
      return (bound) => operate(operator, left(bound), right(bound));
    }
    case "call": {
      const { name } = expression;
      const operands = expression.operands.map((operand) => compile(operand, parts));
      return (bound) =>
        call(
          name,
          operands.map((operand) => operand(bound)),
        );
    }
    default:
      throw new Error(`a reference of kind "${expression.kind}" is left in a hardware expression`);
  }
}

export function compileTest({ left, comparator, right }: Comparison, parts: readonly Part[]): Test {
  if (left.kind === "part" && comparator === ">=" && right.kind === "number" && Number.isFinite(right.value)) {
    // By far the commonest clause, tested for every contract on every host. A resource's values are finite or NaN.
    const [{ part }, { value }] = [left, right];
    const index = parts[part].type.properties.indexOf(left.property);
    return (bound) => bound[part].values[index] >= value;
  }
  const [readLeft, readRight] = [compile(left, parts), compile(right, parts)];
  return (bound) => holds(readLeft(bound), comparator, readRight(bound));
}

export function compileLabelTest({ left, negated, right }: LabelCondition): Test {
  const texts = new Set(right.kind === "texts" ? right.texts : []);
  return (bound) => {
    const text = bound[left.part].labels.get(left.label);
    if (text === undefined) return false;
    if (right.kind === "texts") return texts.has(text) !== negated;
    const other = bound[right.part].labels.get(right.label);
    return other !== undefined && (text === other) !== negated;
  };
}

export function passes(tests: readonly Test[], bound: Bound): boolean {
  for (const test of tests) if (!test(bound)) return false;
  return true;
}
