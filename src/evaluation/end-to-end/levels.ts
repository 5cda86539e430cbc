import type { Expression } from "../../language/expression.js";
import { type Comparison, number } from "../contracts/algebra.js";
import type { Direction } from "./monotony.js";

/*
 * Clauses that pin an expression to a value. No clause holds of an infinite side, but `min(10, child.delay)` can read
 * one, and `1 / child.delay` tells 0 from -0. So those are told by their sign and their reciprocal.
 */

const equal = (left: Expression, value: number): Comparison => ({ left, comparator: "=", right: number(value) });
const inverse = (right: Expression): Expression => ({ kind: "binary", operator: "/", left: number(1), right });
const clamped = (operand: Expression): Expression => ({
  kind: "call",
  name: "min",
  operands: [number(1), { kind: "call", name: "max", operands: [number(-1), operand] }],
});

export function exactly(expression: Expression, value: number): Comparison[] {
  if (value === 0) return [equal(clamped(inverse(expression)), Math.sign(1 / value)), equal(expression, 0)];
  if (Number.isFinite(value)) return [equal(expression, value)];
  return [equal(clamped(expression), Math.sign(value)), equal(inverse(expression), 0)];
}

/** The value, or any that serves at least as well. */
export function noWorseThan(expression: Expression, value: number, direction: Direction): Comparison[] {
  if (direction === 0) return exactly(expression, value);
  const comparator = direction > 0 ? "<=" : ">=";
  if (Number.isFinite(value)) return [{ left: expression, comparator, right: number(value) }];
  return [{ left: clamped(expression), comparator, right: number(direction) }];
}

/** Distinct and rising, without missing values. 0 and -0 are two. */
export function levelsOf(values: ArrayLike<number>): Float64Array {
  const sorted = Float64Array.from(values).sort();
  return sorted.filter((value, k) => !Number.isNaN(value) && !Object.is(value, sorted[k - 1]));
}
