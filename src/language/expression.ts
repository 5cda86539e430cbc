import type { Position } from "../input/errors.js";

export type Operator = "+" | "-" | "*" | "/" | "^";
export type Comparator = "<" | "<=" | "=" | "!=" | ">=" | ">";

export const FUNCTIONS = ["min", "max", "abs", "ceil", "floor"] as const;
export type FunctionName = (typeof FUNCTIONS)[number];

export type Reference =
  | { readonly kind: "meta"; readonly name: string }
  /** What the implementation itself provides. */
  | { readonly kind: "own"; readonly property: string }
  /** A value of the resource that is bound to one of the implementation's parts; part 0 is the host. */
  | { readonly kind: "part"; readonly part: number; readonly property: string }
  /** What a required instance provides. */
  | { readonly kind: "instance"; readonly instance: string; readonly property: string };

export type Expression =
  | Reference
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "negate"; readonly operand: Expression }
  | { readonly kind: "binary"; readonly operator: Operator; readonly left: Expression; readonly right: Expression }
  | { readonly kind: "call"; readonly name: FunctionName; readonly operands: readonly Expression[] };

export interface Clause {
  readonly left: Reference;
  readonly comparator: Comparator;
  readonly right: Expression;
  readonly at?: Position;
}

/** `read` gives NaN for a missing value, and NaN spreads to the result. */
export function evaluate(expression: Expression, read: (reference: Reference) => number): number {
  switch (expression.kind) {
    case "number":
      return expression.value;
    case "negate":
      return -evaluate(expression.operand, read);
    case "binary":
      return operate(expression.operator, evaluate(expression.left, read), evaluate(expression.right, read));
    case "call":
      return call(
        expression.name,
        expression.operands.map((operand) => evaluate(operand, read)),
      );
    default:
      return read(expression);
  }
}

export function operate(operator: Operator, left: number, right: number): number {
  switch (operator) {
    case "+":
      return left + right;
    case "-":
      return left - right;
    case "*":
      return left * right;
    case "/":
      return left / right;
    case "^":
      // NaN ** 0 is 1, which would hide a missing value.
      return Number.isNaN(left) ? left : left ** right;
  }
}

/** NaN among the operands spreads to the result. */
export const call = (name: FunctionName, operands: readonly number[]): number =>
  name === "min" || name === "max" ? Math[name](...operands) : Math[name](operands[0]);

/** How far, relative to a value, the amounts that are consumed of it may exceed it: 0.1 and 0.2 fit into 0.3. */
const FIT_TOLERANCE = 1e-12;

/** Whether a total of consumed amounts fits into a value. Nothing fits into a missing one. */
export const fitsInto = (total: number, value: number): boolean => total - value <= FIT_TOLERANCE * Math.abs(value);

/** Exact on doubles. Nothing holds of a side that is missing or not finite. */
export function holds(left: number, comparator: Comparator, right: number): boolean {
  if (!Number.isFinite(left) || !Number.isFinite(right)) return false;
  switch (comparator) {
    case "<":
      return left < right;
    case "<=":
      return left <= right;
    case "=":
      return left === right;
    case "!=":
      return left !== right;
    case ">=":
      return left >= right;
    case ">":
      return left > right;
  }
}

/** Of all the expressions, from left to right. */
export function referencesOf(expressions: readonly Expression[]): Reference[] {
  const references: Reference[] = [];
  function visit(expression: Expression): void {
    if (expression.kind === "negate") visit(expression.operand);
    else if (expression.kind === "binary") {
      visit(expression.left);
      visit(expression.right);
    } else if (expression.kind === "call") expression.operands.forEach(visit);
    else if (expression.kind !== "number") references.push(expression);
  }
  for (const expression of expressions) visit(expression);
  return references;
}

export function sidesOf(clauses: readonly { readonly left: Expression; readonly right: Expression }[]): Expression[] {
  const sides: Expression[] = [];
  for (const { left, right } of clauses) sides.push(left, right);
  return sides;
}
