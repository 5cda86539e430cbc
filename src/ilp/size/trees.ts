import { groupBy, remembered } from "../../common/collections.js";
import { allOf } from "../../evaluation/contracts/algebra.js";
import { requireAtMost } from "../../evaluation/limits.js";
import type { Component, Implementation, Provision, Requests } from "../../language/declarations.js";
import type { Expression } from "../../language/expression.js";
import { slotsBelow, slotsOf } from "../../language/slots.js";

/** Counts what the requests will unfold into, from the catalogue alone. Hardware can add to it, so unfolding counts too. */
export function requireSmallTrees(requests: Requests): void {
  const total = { choices: 0, tests: 0, operands: 0 };
  let slots = 0;
  for (const { target } of requests.values()) {
    slots += slotsOf(target);
    add(total, treeOf(target), 1);
  }
  requireAtMost("slots", slots);
  requireAtMost("choices", total.choices);
  requireAtMost("demands to test", total.tests);
  requireAtMost("operands that vary by request", total.operands);
}

/** The size of a slot with all that is below it. */
type Tree = Record<"choices" | "tests" | "operands", number>;

const treeOf = remembered((component: Component): Tree => {
  const { implementations } = component;
  const operands = implementations.reduce((count, one) => count + varyingOperandsOf(one), 0);
  const tree = { choices: implementations.length, tests: 0, operands };
  for (const [required, count] of slotsBelow(component)) add(tree, treeOf(required), count);
  for (const [required, demands] of demandsOf(component)) tree.tests += demands.size * required.implementations.length;
  return tree;
});

function add(total: Tree, tree: Tree, times: number): void {
  total.choices += times * tree.choices;
  total.tests += times * tree.tests;
  total.operands += times * tree.operands;
}

interface Operands {
  readonly count: number;
  readonly readMeta: boolean;
}

/** A clause that reads a meta-parameter is worked out, and kept, for each request, with its provisions inlined. */
function varyingOperandsOf({ requiring, providing, consuming }: Implementation): number {
  const both = (a: Operands, b: Operands): Operands => ({
    count: a.count + b.count,
    readMeta: a.readMeta || b.readMeta,
  });
  const provided = remembered(({ value }: Provision) => operandsOf(value));
  function operandsOf(expression: Expression): Operands {
    if (expression.kind === "negate") return operandsOf(expression.operand);
    if (expression.kind === "binary") return both(operandsOf(expression.left), operandsOf(expression.right));
    if (expression.kind === "call") return expression.operands.map(operandsOf).reduce(both);
    const provision = expression.kind === "own" && providing.get(expression.property);
    return provision ? provided(provision) : { count: 1, readMeta: expression.kind === "meta" };
  }
  return [
    ...requiring.map(({ left, right }) => both(operandsOf(left), operandsOf(right))),
    ...Array.from(providing.values(), provided),
    ...consuming.map(({ value }) => operandsOf(value)),
  ].reduce((total, { count, readMeta }) => total + (readMeta ? count : 0), 0);
}

/** The distinct demands on each component that it requires, as they are written. */
function demandsOf({ implementations }: Component): Map<Component, Set<string>> {
  const demands = new Map<Component, Set<string>>();
  for (const { instances, requiring } of implementations) {
    const clauses = groupBy(requiring, ({ left }) => left.kind === "instance" && left.instance);
    for (const { name, component } of instances) {
      demands.set(component, (demands.get(component) ?? new Set<string>()).add(allOf(clauses.get(name) ?? []).key));
    }
  }
  return demands;
}
