import { remembered } from "../../common/collections.js";
import { keyOf } from "../../evaluation/contracts/algebra.js";
import type { Link } from "../../evaluation/end-to-end/relax.js";
import { inputOf } from "../../evaluation/end-to-end/supply.js";
import { type Expression, type Reference, sidesOf } from "../../language/expression.js";
import { type Formula, HOST, type Output, type Rule, type Step } from "../../solver/problem/budget.js";

/** A value that a step works out. */
interface Result {
  readonly expression: Expression;
  readonly direction: number;
}

/**
 * Spells a link out as steps that each take in one source: the host, or an instance. Between two steps only the largest
 * subexpressions that are known so far are kept. For `a / cpu.clock + max(x.delay, y.delay)` that is always one value,
 * so the solver never has to try the combinations of all three.
 */
export const ruleOf = remembered((link: Link): Rule => {
  const { implementation } = link;
  const sourcesOf: (expression: Expression) => readonly number[] = remembered((expression: Expression) => {
    if (expression.kind === "part") return [HOST];
    if (expression.kind === "instance") return [inputOf(implementation, expression).instance];
    // The operand with the most sources goes first, as in Sethi and Ullman's order for registers.
    const lists = operandsOf(expression).map(sourcesOf);
    return [...new Set(lists.sort((a, b) => b.length - a.length).flat())];
  });
  const roots = [...sidesOf(link.tests), ...link.outputs];

  /** The largest subexpressions that read some of these sources, and no other. */
  function knownFrom(sources: readonly number[], expressions: readonly Expression[]): Expression[] {
    const known = new Map<string, Expression>();
    function visit(expression: Expression): void {
      const read = sourcesOf(expression);
      if (read.length > 0 && read.every((source) => sources.includes(source))) known.set(keyOf(expression), expression);
      else operandsOf(expression).forEach(visit);
    }
    expressions.forEach(visit);
    return [...known.values()];
  }

  const terms = knownFrom([HOST], roots);
  const read = new Set(
    roots
      .map(sourcesOf)
      .sort((a, b) => b.length - a.length)
      .flat(),
  );
  const order = [...[HOST, ...implementation.instances.keys()].filter((source) => !read.has(source)), ...read];

  function indexOf(reference: Reference): number {
    const { instance, property } = inputOf(implementation, reference);
    return [...link.below[instance].keys()].indexOf(property);
  }

  function stepsOver(sources: readonly number[], all: Link["tests"], results: readonly Result[]): Step[] {
    const steps: Step[] = [];
    let [state, untested]: [readonly Expression[], Link["tests"]] = [[], all];
    const needed = (): Expression[] => [...sidesOf(untested), ...results.map(({ expression }) => expression)];
    for (let first = 0, end = 1; first < sources.length; first = end++) {
      // In `a + b + max(c, d)`, the maximum is worked out by itself, so that the state never has two values.
      const isOneValue = (last: number): boolean => knownFrom(sources.slice(first, last + 1), needed()).length === 1;
      if (state.length > 0) end = Math.max(end, sources.findLastIndex((_, k) => k > first && isOneValue(k)) + 1);
      const [group, taken] = [sources.slice(first, end), sources.slice(0, end)];
      const given = group.length > 1 ? knownFrom(group, needed()) : group[0] === HOST ? terms : [];
      const source = group.length > 1 ? stepsOver(group, [], given.map(resultOf)) : group[0];

      const variables = new Map([...variablesOf("source", given), ...variablesOf("state", state)]);
      const spell = (expression: Expression): Formula => formulaOf(expression, variables, indexOf);
      const isDue = ({ left, right }: Link["tests"][number]): boolean =>
        [...sourcesOf(left), ...sourcesOf(right)].every((one) => taken.includes(one));
      const tests = untested.filter(isDue).map((one) => ({ ...one, left: spell(one.left), right: spell(one.right) }));
      untested = untested.filter((test) => !isDue(test));

      const known = end === sources.length ? results : knownFrom(taken, needed()).map(resultOf);
      state = known.map(({ expression }) => expression);
      const outputs = known.map(({ expression, direction }) => ({ formula: spell(expression), direction }));
      steps.push({ source, tests, outputs });
    }
    return steps;
  }

  const resultOf = (expression: Expression): Result => ({ expression, direction: link.directionOf(expression) });
  const results = Array.from(link.reads.values(), (direction, k) => ({ expression: link.outputs[k], direction }));
  const steps = stepsOver(order, link.tests, results);

  const readings = new Map(variablesOf("source", link.references));
  const termOf = (term: Expression): Output => ({
    formula: formulaOf(term, readings, indexOf),
    direction: link.directionOf(term),
  });
  return { slot: serialOf(link.reads), readings: link.rows, terms: terms.map(termOf), steps };
});

let slotCount = 0;
const serialOf = remembered((_: Link["reads"]): number => ++slotCount);

const variablesOf = (kind: "state" | "source", expressions: readonly Expression[]): [string, Formula][] =>
  expressions.map((expression, index) => [keyOf(expression), { kind, index }]);

function operandsOf(expression: Expression): readonly Expression[] {
  if (expression.kind === "negate") return [expression.operand];
  if (expression.kind === "binary") return [expression.left, expression.right];
  return expression.kind === "call" ? expression.operands : [];
}

function formulaOf(
  expression: Expression,
  variables: ReadonlyMap<string, Formula>,
  indexOf: (reference: Reference) => number,
): Formula {
  if (expression.kind === "number") return expression;
  const variable = variables.get(keyOf(expression));
  if (variable) return variable;
  const spell = (operand: Expression): Formula => formulaOf(operand, variables, indexOf);
  switch (expression.kind) {
    case "negate":
      return { kind: "negate", operand: spell(expression.operand) };
    case "binary":
      return { ...expression, left: spell(expression.left), right: spell(expression.right) };
    case "call":
      return { ...expression, operands: expression.operands.map(spell) };
    default:
      return { kind: "source", index: indexOf(expression) };
  }
}
