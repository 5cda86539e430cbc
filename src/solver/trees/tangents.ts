import { call, operate } from "../../language/expression.js";
import { type Formula, HOST, type Step } from "../problem/budget.js";
import type { Forest } from "./forest.js";
import { marginSignOf } from "./formulas.js";
import type { Readings, Tree } from "./tree.js";

/** How much a value changes with one *measure* of a deployment: one of its outputs, or after those a test's margin. */
export interface Slope {
  readonly node: Tree;
  readonly measure: number;
  readonly slope: number;
}

/** A linear model of a value around a tree. */
export interface Tangent {
  readonly value: number;
  readonly slopes: readonly Slope[];
}

/** A value is modelled as the worst of some tangents: a maximum has one for each operand. Only so many are kept. */
type Model = readonly Tangent[];
const MOST_TANGENTS = 32;

const constant = (value: number): Model => [{ value, slopes: [] }];

const scaled = ({ slopes }: Tangent, factor: number): Slope[] =>
  slopes.map((one) => ({ ...one, slope: factor * one.slope }));

/**
 * Linear models of the margins of a tree's tests, each of which should be at most 0. They are exact for sums and
 * maxima, and right to first order otherwise. Tests of equality have none.
 */
export function tangentsOf(forest: Forest, top: Tree, readings: Readings): Tangent[] {
  const margins: Tangent[] = [];

  function visit(node: Tree): readonly Model[] {
    const rule = forest.rules[node.column];
    const below = node.below.map(visit);
    if (!rule) return below.at(0) ?? [];
    const withOwn = (model: Model, measure: number): Model =>
      model.map(({ value, slopes }) => ({ value, slopes: [...slopes, { node, measure, slope: 1 }] }));

    let measure = readings.valuesOf(node).length;
    function modelsOf(steps: Step["source"]): readonly Model[] {
      if (typeof steps === "number") return steps === HOST ? readings.termsOf(node).map(constant) : below[steps];
      let state: readonly Model[] = [];
      for (const { source, tests, outputs } of steps) {
        const variables = { state, source: modelsOf(source) };
        for (const { left, comparator, right } of tests) {
          const sign = marginSignOf(comparator);
          const margin: Formula = {
            kind: "binary",
            operator: "-",
            left: sign > 0 ? left : right,
            right: sign > 0 ? right : left,
          };
          if (sign !== 0) margins.push(...withOwn(modelOf(margin, 1, variables), measure));
          measure++;
        }
        state = outputs.map(({ formula, direction }) => modelOf(formula, direction, variables));
      }
      return state;
    }
    return modelsOf(rule.steps).map(withOwn);
  }

  visit(top);
  return margins.filter(({ value, slopes }) => Number.isFinite(slopes.reduce((sum, { slope }) => sum + slope, value)));
}

/** `direction` is 1 where a higher value is worse. */
function modelOf(formula: Formula, direction: number, variables: Record<"state" | "source", readonly Model[]>): Model {
  const worstFirst = (model: Model, sign = direction): Model => model.toSorted((a, b) => sign * (b.value - a.value));
  switch (formula.kind) {
    case "number":
      return constant(formula.value);
    case "state":
    case "source":
      return variables[formula.kind][formula.index] ?? constant(Number.NaN);
    case "negate":
      return modelOf(formula.operand, -direction, variables).map((one) => ({
        value: -one.value,
        slopes: scaled(one, -1),
      }));
    case "binary": {
      const { operator } = formula;
      const lefts = modelOf(formula.left, direction, variables);
      const rights = modelOf(formula.right, "-/".includes(operator) ? -direction : direction, variables);
      const pairs = lefts.flatMap((left) =>
        rights.map((right) => {
          const [a, b] = [left.value, right.value];
          const partials = {
            "+": [1, 1],
            "-": [1, -1],
            "*": [b, a],
            "/": [1 / b, -a / b ** 2],
            "^": [b * a ** (b - 1), a ** b * Math.log(a)],
          };
          const [byLeft, byRight] = partials[operator];
          return { value: operate(operator, a, b), slopes: [...scaled(left, byLeft), ...scaled(right, byRight)] };
        }),
      );
      return worstFirst(pairs).slice(0, MOST_TANGENTS);
    }
    case "call": {
      const { name } = formula;
      const operands = formula.operands.map((operand) => worstFirst(modelOf(operand, direction, variables)));
      if (name === (direction > 0 ? "max" : "min") && direction !== 0)
        return worstFirst(operands.flat()).slice(0, MOST_TANGENTS);
      if (name === "max" || name === "min") {
        return operands.reduce((best, model) =>
          call(name, [best[0].value, model[0].value]) === best[0].value ? best : model,
        );
      }
      return operands[0].map((one) => ({
        value: call(name, [one.value]),
        slopes: scaled(one, name === "abs" ? Math.sign(one.value) : 1),
      }));
    }
  }
}
