import { sameItems } from "../../common/collections.js";
import {
  type Comparator,
  call,
  type Expression,
  holds,
  operate,
  type Reference,
  referencesOf,
} from "../../language/expression.js";

export interface Comparison {
  readonly left: Expression;
  readonly comparator: Comparator;
  readonly right: Expression;
}

export const number = (value: number): Expression => ({ kind: "number", value });

export const readsInstance = (expression: Expression): boolean =>
  expression.kind !== "number" && referencesOf([expression]).some(({ kind }) => kind === "instance");

/** Whether it ties a deployment to what one of its instances provides. */
export const isLink = ({ left, right }: Comparison): boolean => readsInstance(left) || readsInstance(right);

/** Replaces references and works out what is then constant. Nothing is reordered, so the result is exactly the same. */
export function substitute(expression: Expression, replace: (reference: Reference) => Expression): Expression {
  switch (expression.kind) {
    case "number":
      return expression;
    case "negate": {
      const operand = substitute(expression.operand, replace);
      if (operand.kind === "number") return number(-operand.value);
      return operand === expression.operand ? expression : { kind: "negate", operand };
    }
    case "binary": {
      const left = substitute(expression.left, replace);
      const right = substitute(expression.right, replace);
      if (left.kind === "number" && right.kind === "number") {
        return number(operate(expression.operator, left.value, right.value));
      }
      return left === expression.left && right === expression.right
        ? expression
        : { kind: "binary", operator: expression.operator, left, right };
    }
    case "call": {
      const operands = expression.operands.map((operand) => substitute(operand, replace));
      const values = operands.flatMap((operand) => (operand.kind === "number" ? operand.value : []));
      if (values.length === operands.length) return number(call(expression.name, values));
      return sameItems(operands, expression.operands) ? expression : { ...expression, operands };
    }
    default:
      return replace(expression);
  }
}

export const NO_COMPARISONS: readonly Comparison[] = [];

/** The comparisons that are still open after the replacement; undefined where one of them fails. */
export function decide(
  comparisons: readonly Comparison[],
  replace: (reference: Reference) => Expression,
): readonly Comparison[] | undefined {
  let open: Comparison[] | undefined;
  for (const comparison of comparisons) {
    const { comparator } = comparison;
    const left = substitute(comparison.left, replace);
    const right = substitute(comparison.right, replace);
    if (left.kind !== "number" || right.kind !== "number") {
      open ??= [];
      open.push({ left, comparator, right });
    } else if (!holds(left.value, comparator, right.value)) return undefined;
  }
  return open ?? NO_COMPARISONS;
}

/** Terms that add up to the expression, rounding aside. What `isFactor` is multiplied into the sum beside it. */
export function termsOf(expression: Expression, isFactor: (expression: Expression) => boolean): Expression[] {
  const terms = (inner: Expression): Expression[] => termsOf(inner, isFactor);
  if (expression.kind === "negate") return terms(expression.operand).map(negate);
  if (expression.kind !== "binary") return [expression];
  const { operator, left, right } = expression;
  if (operator === "+") return [...terms(left), ...terms(right)];
  if (operator === "-") return [...terms(left), ...terms(right).map(negate)];
  if (operator !== "^" && isFactor(right)) return terms(left).map((term) => ({ ...expression, left: term }));
  if (operator === "*" && isFactor(left)) return terms(right).map((term) => ({ ...expression, right: term }));
  return [expression];
}

export const negate = (operand: Expression): Expression => ({ kind: "negate", operand });

/** A balanced tree, so that its depth stays small. */
export function sumOf(terms: readonly Expression[]): Expression {
  if (terms.length < 2) return terms[0] ?? number(0);
  const half = terms.length >> 1;
  return { kind: "binary", operator: "+", left: sumOf(terms.slice(0, half)), right: sumOf(terms.slice(half)) };
}

/** The same for expressions that are written alike. */
export function keyOf(expression: Expression): string {
  switch (expression.kind) {
    case "number":
      return Object.is(expression.value, -0) ? "-0" : `${expression.value}`;
    case "negate":
      return `(-${keyOf(expression.operand)})`;
    case "binary":
      return `(${keyOf(expression.left)} ${expression.operator} ${keyOf(expression.right)})`;
    case "call":
      return `${expression.name}(${expression.operands.map(keyOf).join()})`;
    case "meta":
      return `$${expression.name}`;
    case "own":
      return `.${expression.property}`;
    case "part":
      return `#${expression.part}.${expression.property}`;
    case "instance":
      return `${expression.instance}.${expression.property}`;
  }
}

/** Comparisons that must all hold, with a key that is the same for those that are written alike. */
export interface Conjunction {
  readonly comparisons: readonly Comparison[];
  readonly key: string;
  /** Whether it is one of the many demands that an end-to-end value was enumerated into. */
  readonly isEnumerated?: boolean;
}

export function allOf(comparisons: readonly Comparison[]): Conjunction {
  const key = comparisons.map(({ left, comparator, right }) => keyOf(left) + comparator + keyOf(right)).join();
  return { comparisons, key };
}
