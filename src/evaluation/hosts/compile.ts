import type { Part } from "../../language/declarations.js";
import { call, type Expression, holds, type Operator, operate } from "../../language/expression.js";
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
      const index = indexOf(expression, parts);
      return index < 0 ? () => Number.NaN : (bound) => bound[part].values[index];
    }
    case "negate": {
      const operand = compile(expression.operand, parts);
      return (bound) => -operand(bound);
    }
    case "binary": {
      const { operator, left, right } = expression;
      if (operator === "*" && left.kind === "number" && right.kind === "part")
        return multiple(left.value, right, parts);
      if (operator === "*" && right.kind === "number" && left.kind === "part")
        return multiple(right.value, left, parts);
      return combined(operator, compile(left, parts), compile(right, parts));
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

type Reading = Extract<Expression, { kind: "part" }>;

const indexOf = ({ part, property }: Reading, parts: readonly Part[]): number =>
  parts[part].type.properties.indexOf(property);

/** The commonest term of a cost, in one call. */
function multiple(factor: number, reading: Reading, parts: readonly Part[]): Formula {
  const [{ part }, index] = [reading, indexOf(reading, parts)];
  return index < 0 ? () => Number.NaN : (bound) => factor * bound[part].values[index];
}

function combined(operator: Operator, left: Formula, right: Formula): Formula {
  switch (operator) {
    case "+":
      return (bound) => left(bound) + right(bound);
    case "*":
      return (bound) => left(bound) * right(bound);
    case "/":
      return (bound) => left(bound) / right(bound);
    default:
      return (bound) => operate(operator, left(bound), right(bound));
  }
}

/** By far the commonest clause: a value of a part is at least some number. As data, it is tested without a call. */
export interface Threshold {
  readonly part: number;
  /** Into `Hardware.values`. */
  readonly index: number;
  readonly least: number;
}

export function thresholdOf({ left, comparator, right }: Comparison, parts: readonly Part[]): Threshold | undefined {
  if (left.kind !== "part" || comparator !== ">=" || right.kind !== "number") return undefined;
  return Number.isFinite(right.value)
    ? { part: left.part, index: indexOf(left, parts), least: right.value }
    : undefined;
}

/** A resource's values are finite or NaN. */
export const reaches = (bound: Bound, { part, index, least }: Threshold): boolean => bound[part].values[index] >= least;

export function compileTest(comparison: Comparison, parts: readonly Part[]): Test {
  const threshold = thresholdOf(comparison, parts);
  if (threshold) return (bound) => reaches(bound, threshold);
  const { left, comparator, right } = comparison;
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
