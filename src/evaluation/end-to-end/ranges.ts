import { remembered } from "../../common/collections.js";
import { call, type Expression, type Operator, operate, type Reference } from "../../language/expression.js";

/** Holds every value that an expression can take, apart from a missing one. */
export interface Range {
  readonly low: number;
  readonly high: number;
}

const EVERYTHING: Range = { low: -Infinity, high: Infinity };

/** `Math.pow` may be off by the last bit, so the range of a power is widened by this share. */
const POWER_ERROR = 4 * Number.EPSILON;

/** Missing values are left out. Where all are, any range will do. */
export function rangeAround(values: Iterable<number>): Range {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) if (!Number.isNaN(value)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  return low <= high ? { low, high } : { low: 1, high: 1 };
}

/** 1 or -1 where all values have that sign, and otherwise 0. */
export const signIn = ({ low, high }: Range): number => (low >= 0 ? 1 : high <= 0 ? -1 : 0);

/** Interval arithmetic. It is exact on doubles, since rounding never turns an order around. */
export function rangeFinder(read: (reference: Reference) => Range): (expression: Expression) => Range {
  const rangeOf: (expression: Expression) => Range = remembered((expression) => rangeFrom(expression, rangeOf, read));
  return rangeOf;
}

function rangeFrom(
  expression: Expression,
  rangeOf: (operand: Expression) => Range,
  read: (reference: Reference) => Range,
): Range {
  switch (expression.kind) {
    case "number":
      return rangeAround([expression.value]);
    case "negate": {
      const { low, high } = rangeOf(expression.operand);
      return { low: -high, high: -low };
    }
    case "binary":
      return combine(expression.operator, rangeOf(expression.left), rangeOf(expression.right));
    case "call": {
      const ranges = expression.operands.map((operand) => rangeOf(operand));
      const ends = [ranges.map(({ low }) => low), ranges.map(({ high }) => high)];
      const values = ends.map((operands) => call(expression.name, operands));
      return rangeAround(expression.name === "abs" && signIn(ranges[0]) === 0 ? [0, ...values] : values);
    }
    default:
      return read(expression);
  }
}

function combine(operator: Operator, left: Range, right: Range): Range {
  if (operator === "/" && Math.sign(1 / right.low || right.low) !== Math.sign(1 / right.high || right.high)) {
    return EVERYTHING;
  }
  if (operator === "^" && (left.low < 0 || Object.is(left.low, -0))) return EVERYTHING;
  const [a, b] = [operate(operator, left.low, right.low), operate(operator, left.low, right.high)];
  const [c, d] = [operate(operator, left.high, right.low), operate(operator, left.high, right.high)];
  const [low, high] = [Math.min(a, b, c, d), Math.max(a, b, c, d)];
  if (Number.isNaN(low)) return EVERYTHING;
  return operator === "^" ? { low: low * (1 - POWER_ERROR), high: high * (1 + POWER_ERROR) } : { low, high };
}
