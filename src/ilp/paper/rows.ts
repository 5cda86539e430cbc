import { type Comparison, substitute } from "../../evaluation/contracts/algebra.js";
import { withMeta } from "../../evaluation/contracts/contract.js";
import { decideLabels } from "../../evaluation/contracts/labels.js";
import type { RequestDeclaration } from "../../language/declarations.js";
import { holds } from "../../language/expression.js";
import type { Columns, Option, Slot } from "./columns.js";
import type { Row, Terms } from "./matrix.js";

/** Up to here, a solver's tolerance on a binary, at most 1e-5, is far from making up a difference of 1. */
const LARGEST_COEFFICIENT = 1000;

/** All rows of one request, named as in the paper's Listing A. Row 1d belongs to the hosts. */
export function* rowsOf(request: RequestDeclaration, { root, slots, shed }: Columns): Generator<Row> {
  const orShed = (coefficient: number): Terms[] =>
    shed === undefined ? [] : [{ first: shed, coefficients: [coefficient] }];

  for (const slot of slots) yield* implementationRows(slot);
  // 1a: Σ y[target] = 1
  yield { name: `${request.name}_target`, terms: [...ys(root.options, 1), ...orShed(1)], comparator: "=", limit: 1 };
  yield* slots.map(atMostOneRow);
  for (const slot of slots) yield* requirementRows(slot);
  yield* requestRows(request, root, orShed);
  for (const { prefix, options } of slots) for (const parent of options) yield* contractRows(prefix, parent);
}

/** What defines y: Σ x[implementation, ·] − y[implementation] = 0 */
function implementationRows({ prefix, options }: Slot): Row[] {
  return options.map((option) => ({
    name: `${prefix}_single_${option.implementation.name}`,
    terms: [xs(option, new Array<number>(option.candidates.length).fill(1)), ...ys([option], -1)],
    comparator: "=",
    limit: 0,
  }));
}

/** 1b: Σ y[component] ≤ 1 */
function atMostOneRow({ prefix, component, options }: Slot): Row {
  return { name: `${prefix}_opc_${component.name}`, terms: ys(options, 1), comparator: "<=", limit: 1 };
}

function* requirementRows({ prefix, component, options, parents, canPay }: Slot): Generator<Row> {
  // 1c: Σ y[required component] − y[parent] ≥ 0
  for (const parent of parents) {
    const name = `${prefix}_${parent.implementation.name}_req_${component.name}`;
    yield { name, terms: [...ys(options, 1), ...ys([parent], -1)], comparator: ">=", limit: 0 };
  }
  // Its converse, where a deployment that nothing needs would pay: Σ y[required component] − Σ y[parents] ≤ 0
  if (canPay && parents.length > 0) {
    const name = `${prefix}_only_if_needed_${component.name}`;
    yield { name, terms: [...ys(options, 1), ...ys(parents, -1)], comparator: "<=", limit: 0 };
  }
}

function* requestRows(request: RequestDeclaration, root: Slot, orShed: (factor: number) => Terms[]): Generator<Row> {
  // Its own labels rule the request out: 0 ≥ 1
  if (!decideLabels(request.labelClauses, request.labels)) {
    yield { name: `${request.name}_req_labels`, terms: orShed(1), comparator: ">=", limit: 1 };
  }
  for (const clause of request.requiring) {
    const [left, right] = [clause.left, clause.right].map((side) => substitute(side, withMeta(request.meta)));
    const comparison = { left, comparator: clause.comparator, right };
    const name = `${request.name}_req_${subjectOf(clause)}`;
    if (right.kind === "number" && isExact(comparison, root, [right.value])) {
      // 2a: Σ provided · x[target] ≥ demanded
      yield {
        name,
        terms: [...provided(comparison, root), ...orShed(right.value)],
        comparator: ">=",
        limit: right.value,
      };
    } else {
      // 2a, decided beforehand: Σ x[target that meets the clause] ≥ 1
      const terms = root.options.map((option) => {
        const demands = option.valuesOf(right);
        return meeting(comparison, option, (k) => demands[k]);
      });
      yield { name, terms: [...terms, ...orShed(1)], comparator: ">=", limit: 1 };
    }
  }
}

function* contractRows(prefix: string, parent: Option): Generator<Row> {
  for (const [instance, slot] of parent.below.entries()) {
    for (const comparison of parent.contract?.demands[instance].comparisons ?? []) {
      const name = `${prefix}_${parent.implementation.name}_reqs_${subjectOf(comparison)}_from_${slot.component.name}`;
      const demands = parent.valuesOf(comparison.right);
      const atLeast = (supply: readonly Terms[], needOf: (demand: number) => number): Row => {
        const needs = demands.map((demand) => -needOf(demand));
        return { name, terms: [...supply, xs(parent, needs)], comparator: ">=", limit: 0 };
      };

      if (isExact(comparison, slot, demands)) {
        // 2b: Σ provided · x[required component] − Σ demanded · x[parent] ≥ 0
        yield atLeast(provided(comparison, slot), (demand) => demand);
        continue;
      }
      // 2b, decided beforehand, for each value demanded: Σ x[required that meets it] − Σ x[parent that demands it] ≥ 0
      for (const value of new Set(demands)) {
        const supply = slot.options.map((option) => meeting(comparison, option, () => value));
        yield atLeast(supply, (demand) => Number(demand === value || Object.is(demand, value)));
      }
    }
  }
}

/** Whether the paper's row says just what the clause does, also while its parent is not chosen, and to any solver. */
function isExact({ left, comparator }: Comparison, { options }: Slot, demands: readonly number[]): boolean {
  const isSmall = (value: number): boolean => Number.isInteger(value) && value >= 0 && value <= LARGEST_COEFFICIENT;
  return (
    comparator === ">=" && demands.every(isSmall) && options.every(({ valuesOf }) => valuesOf(left).every(isSmall))
  );
}

const provided = ({ left }: Comparison, { options }: Slot): Terms[] =>
  options.map((option) => xs(option, option.valuesOf(left)));

function meeting({ left, comparator }: Comparison, option: Option, demandOn: (candidate: number) => number): Terms {
  const indicators = option.valuesOf(left).map((value, k) => Number(holds(value, comparator, demandOn(k))));
  return xs(option, indicators);
}

const subjectOf = ({ left }: Comparison): string => (left.kind === "own" ? left.property : "meta");

const xs = ({ y }: Option, coefficients: readonly number[]): Terms => ({ first: y + 1, coefficients });

const ys = (options: readonly Option[], coefficient: number): Terms[] =>
  options.map(({ y }) => ({ first: y, coefficients: [coefficient] }));
