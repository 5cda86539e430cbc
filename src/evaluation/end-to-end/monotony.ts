import type { Comparator, Expression, Reference } from "../../language/expression.js";
import { type Comparison, keyOf } from "../contracts/algebra.js";
import { type Range, rangeFinder, signIn } from "./ranges.js";

/** 1 where a lower value serves at least as well, -1 where a higher one does, and 0 where no other is sure to. */
export type Direction = number;

/** That of a comparison's left side. */
export const directionOf = (comparator: Comparator): Direction =>
  comparator[0] === "<" ? 1 : comparator[0] === ">" ? -1 : 0;

/** The powers that are rounded correctly, and so never turn an order around. */
const EXACT_EXPONENTS = [0.5, 1, 2];

/** Finds out in which direction some clauses read each of their subexpressions. */
export class Monotony {
  readonly #rangeOf: (expression: Expression) => Range;
  readonly #directions = new Map<string, Direction>();

  constructor(read: (reference: Reference) => Range) {
    this.#rangeOf = rangeFinder(read);
  }

  directionOf(expression: Expression): Direction {
    return this.#directions.get(keyOf(expression)) ?? 0;
  }

  addTest({ left, comparator, right }: Comparison): void {
    const direction = directionOf(comparator);
    this.add(left, direction);
    this.add(right, -direction);
  }

  add(expression: Expression, wanted: Direction): void {
    if (expression.kind === "number") return;
    const range = this.#rangeOf;
    const sign = (operand: Expression): number => signIn(range(operand));
    // No clause holds of an infinite value, so toward one, better can be worse.
    const direction = wanted !== 0 && Number.isFinite(range(expression)[wanted > 0 ? "low" : "high"]) ? wanted : 0;
    const key = keyOf(expression);
    this.#directions.set(key, (this.#directions.get(key) ?? direction) === direction ? direction : 0);

    if (expression.kind === "negate") this.add(expression.operand, -direction);
    if (expression.kind === "call") {
      for (const operand of expression.operands) {
        this.add(operand, expression.name === "abs" ? direction * sign(operand) : direction);
      }
    }
    if (expression.kind !== "binary") return;
    const { operator, left, right } = expression;
    if (operator === "+" || operator === "-") {
      this.add(left, direction);
      this.add(right, operator === "+" ? direction : -direction);
    } else if (operator === "^") {
      this.add(left, right.kind === "number" && EXACT_EXPONENTS.includes(right.value) ? direction : 0);
      this.add(right, 0);
    } else {
      this.add(left, direction * sign(right));
      this.add(right, (operator === "*" ? direction : -direction) * sign(left));
    }
  }
}
