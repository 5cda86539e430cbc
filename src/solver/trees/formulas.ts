import { remembered } from "../../common/collections.js";
import { type Comparator, call, holds, operate } from "../../language/expression.js";
import type { Formula, Output, Rule, Step } from "../problem/budget.js";

export type Values = readonly number[];
export const NO_VALUES: Values = [];

type Compute<Result> = (state: Values, source: Values) => Result;

/** A `Step` as functions. */
export interface Stage {
  readonly source: number | readonly Stage[];
  /** Undefined where it has no tests. */
  readonly passes?: Compute<boolean>;
  /** For each test, by how much it fails: at most 0 where it holds. */
  readonly margins: readonly Compute<number>[];
  readonly outputs: readonly Compute<number>[];
  readonly directions: Values;
  /** Whether its only output is the worse of the state's first value and the source's. */
  readonly takesWorse: boolean;
}

export interface Program {
  /** The values that a host brings in, by the row of its capacity. */
  readonly termsOn: (host: number) => Values;
  readonly termDirections: Values;
  readonly stages: readonly Stage[];
}

export const programOf = remembered(({ readings, terms, steps }: Rule): Program => {
  const formulas = terms.map(({ formula }) => compile(formula));
  return {
    termsOn: (host) => outputsOf(formulas, NO_VALUES, readings.get(host) ?? NO_VALUES),
    termDirections: directionsOf(terms),
    stages: steps.map(stageOf),
  };
});

export function outputsOf(outputs: Stage["outputs"], state: Values, source: Values): Values {
  if (outputs.length === 1) return [outputs[0](state, source)];
  return outputs.length === 0 ? NO_VALUES : outputs.map((output) => output(state, source));
}

/** What a column passes up, given the values of each source; undefined where a test fails. */
export const run = ({ stages }: Program, valuesOf: Sources): Values | undefined => runStages(stages, valuesOf);

type Sources = (source: number) => Values;

const valuesFrom = (source: Stage["source"], valuesOf: Sources): Values =>
  typeof source === "number" ? valuesOf(source) : (runStages(source, valuesOf) ?? NO_VALUES);

function runStages(stages: readonly Stage[], valuesOf: Sources): Values | undefined {
  let state = NO_VALUES;
  for (const { source, passes, outputs } of stages) {
    const values = valuesFrom(source, valuesOf);
    if (passes && !passes(state, values)) return undefined;
    state = outputsOf(outputs, state, values);
  }
  return state;
}

/** What a column would pass up whether or not its tests hold, followed by their margins. */
export function measuresOf({ stages }: Program, valuesOf: Sources): Values {
  let [state, found] = [NO_VALUES, NO_VALUES];
  for (const { source, margins, outputs } of stages) {
    const values = valuesFrom(source, valuesOf);
    if (margins.length > 0) found = found.concat(outputsOf(margins, state, values));
    state = outputsOf(outputs, state, values);
  }
  return found.length > 0 ? state.concat(found) : state;
}

/** A test's margin is its left side less its right, times this. */
export const marginSignOf = (comparator: Comparator): number =>
  comparator[0] === "<" ? 1 : comparator[0] === ">" ? -1 : 0;

const directionsOf = (outputs: readonly Output[]): Values => outputs.map(({ direction }) => direction);

function stageOf({ source, tests, outputs }: Step): Stage {
  const checks = tests.map(({ left, comparator, right }): Compute<boolean> => {
    const [readLeft, readRight] = [compile(left), compile(right)];
    return (state, values) => holds(readLeft(state, values), comparator, readRight(state, values));
  });
  return {
    source: typeof source === "number" ? source : source.map(stageOf),
    passes: checks.length > 1 ? (state, values) => checks.every((check) => check(state, values)) : checks[0],
    margins: tests.map(({ left, comparator, right }) => {
      const [difference, sign] = [compile({ kind: "binary", operator: "-", left, right }), marginSignOf(comparator)];
      return (state, values) => sign * difference(state, values);
    }),
    outputs: outputs.map(({ formula }) => compile(formula)),
    directions: directionsOf(outputs),
    takesWorse: tests.length === 0 && outputs.length === 1 && isWorseOfTwo(outputs[0]),
  };
}

function isWorseOfTwo({ formula, direction }: Output): boolean {
  if (formula.kind !== "call" || formula.name !== (direction > 0 ? "max" : "min") || direction === 0) return false;
  return formula.operands.length === 2 && joinsFirsts(formula.operands[0], formula.operands[1]);
}

/** Whether one is the state's first value, and the other the source's. */
const joinsFirsts = (a: Formula, b: Formula): boolean =>
  "index" in a && "index" in b && a.kind !== b.kind && a.index === 0 && b.index === 0;

const sumOfFirsts: Compute<number> = (state, source) => state[0] + source[0];

function compile(formula: Formula): Compute<number> {
  switch (formula.kind) {
    case "number":
      return () => formula.value;
    case "state":
      return (state) => state[formula.index];
    case "source":
      return (_, source) => source[formula.index] ?? Number.NaN;
    case "negate": {
      const operand = compile(formula.operand);
      return (state, source) => -operand(state, source);
    }
    case "binary": {
      const { operator } = formula;
      // By far the commonest, and computed for each pair of labels.
      if (operator === "+" && joinsFirsts(formula.left, formula.right)) return sumOfFirsts;
      const [left, right] = [compile(formula.left), compile(formula.right)];
      return (state, source) => operate(operator, left(state, source), right(state, source));
    }
    case "call": {
      const operands = formula.operands.map(compile);
      return (state, source) => call(formula.name, outputsOf(operands, state, source));
    }
  }
}
