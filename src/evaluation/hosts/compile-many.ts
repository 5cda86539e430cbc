import type { Part } from "../../language/declarations.js";
import { type Expression, type Operator, operate } from "../../language/expression.js";
import { type Bound, compile } from "./compile.js";

/** A value for each of several expressions. The next call overwrites them. */
export type Formulas = (bound: Bound) => Float64Array;

/**
 * `compile` for expressions that mostly differ only in their numbers, as one contract's costs do from request to
 * request. What they have in common is one loop for each operator, which is far quicker than a call for each.
 */
export function compileMany(expressions: readonly Expression[], parts: readonly Part[]): Formulas {
  const values = new Float64Array(expressions.length);
  const [first] = expressions;
  if (expressions.every((one) => one.kind === "number")) {
    values.set(expressions.map(({ value }) => value));
    return () => values;
  }
  if (expressions.every((one) => one === first)) {
    const formula = compile(first, parts);
    return (bound) => values.fill(formula(bound));
  }
  if (first.kind === "binary" && expressions.every((one) => isBinary(one, first.operator))) {
    const sides = (side: "left" | "right"): Expression[] => expressions.map((one) => one[side]);
    const [left, right] = [compileMany(sides("left"), parts), compileMany(sides("right"), parts)];
    return (bound) => operateOnAll(first.operator, left(bound), right(bound), values);
  }
  const formulas = expressions.map((one) => compile(one, parts));
  return (bound) => {
    for (let k = 0; k < values.length; k++) values[k] = formulas[k](bound);
    return values;
  };
}

const isBinary = (expression: Expression, operator: Operator): expression is Extract<Expression, { kind: "binary" }> =>
  expression.kind === "binary" && expression.operator === operator;

function operateOnAll(
  operator: Operator,
  left: Float64Array,
  right: Float64Array,
  results: Float64Array,
): Float64Array {
  const { length } = results;
  if (operator === "+") for (let k = 0; k < length; k++) results[k] = left[k] + right[k];
  else if (operator === "*") for (let k = 0; k < length; k++) results[k] = left[k] * right[k];
  else if (operator === "/") for (let k = 0; k < length; k++) results[k] = left[k] / right[k];
  else for (let k = 0; k < length; k++) results[k] = operate(operator, left[k], right[k]);
  return results;
}
