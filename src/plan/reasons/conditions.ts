import { listed, quote } from "../../common/wording.js";
import { type Comparison, number, substitute } from "../../evaluation/contracts/algebra.js";
import { type Meta, withMeta } from "../../evaluation/contracts/contract.js";
import { decideLabels, type LabelCondition } from "../../evaluation/contracts/labels.js";
import type { Implementation, LabelClause, Labels } from "../../language/declarations.js";
import { type Clause, type Expression, holds } from "../../language/expression.js";
import { printClause, printExpression, printLabelClause, printNumber } from "../../language/print/clause.js";

/** A clause with all put in that is known without a host, and its words for a reason. */
export interface Condition extends Comparison {
  /** Such as `cpu.clock >= fps / 10 (here 3)`. */
  readonly text: string;
}

/** Puts in the meta-parameters and, where there is an implementation, what it provides. */
export function resolve(expression: Expression, meta: Meta, implementation?: Implementation): Expression {
  return substitute(expression, (reference) => {
    if (reference.kind !== "own" || !implementation) return withMeta(meta)(reference);
    const provision = implementation.providing.get(reference.property);
    return provision ? resolve(provision.value, meta, implementation) : number(Number.NaN);
  });
}

export function conditionOf(clause: Clause, meta: Meta, implementation?: Implementation): Condition {
  const [left, right] = [resolve(clause.left, meta, implementation), resolve(clause.right, meta, implementation)];
  const value = right.kind === "number" && printNumber(right.value);
  const isWorkedOut = value && value !== printExpression(clause.right, implementation);
  const text = printClause(clause, implementation) + (isWorkedOut ? ` (here ${value})` : "");
  return { left, comparator: clause.comparator, right, text };
}

/** A label clause that only the host decides, and its words for a reason. */
export interface LabelTerm extends LabelCondition {
  readonly text: string;
}

/** The clauses that are open once the request's labels are put in, and the words of the first that fails. */
export function labelTermsOf(
  clauses: readonly LabelClause[],
  labels: Labels,
  implementation?: Implementation,
): { readonly open: readonly LabelTerm[]; readonly broken?: string } {
  const open: LabelTerm[] = [];
  for (const clause of clauses) {
    const read = [clause.left, clause.right].flatMap((side) => (side.kind === "request" ? side.label : []));
    const missing = read.find((label) => !labels.has(label));
    const here = missing
      ? `the request has no ${missing}`
      : `here ${listed(read, (label) => quote(labels.get(label) ?? ""))}`;
    const text = printLabelClause(clause, implementation) + (read.length > 0 ? ` (${here})` : "");
    const decided = decideLabels([clause], labels);
    if (!decided) return { open, broken: text };
    for (const condition of decided.conditions) open.push({ ...condition, text });
  }
  return { open };
}

/** Such as `12 GiB of memory`. `units` are by property. */
export function spellAmount(amount: number, property: string, units: ReadonlyMap<string, string>): string {
  const unit = units.get(property);
  return `${printNumber(amount)}${unit ? ` ${unit}` : ""} of ${property}`;
}

/** Whether it fails on any host. */
export const fails = ({ left, comparator, right }: Comparison): boolean =>
  left.kind === "number" && right.kind === "number" && !holds(left.value, comparator, right.value);

export const isOpen = ({ left, right }: Comparison): boolean => left.kind !== "number" || right.kind !== "number";

/** Without those that are not finite. */
export function nearestFirst<Item extends { readonly value: number }>(items: readonly Item[], limit: number): Item[] {
  if (!Number.isFinite(limit)) return [];
  return items
    .filter(({ value }) => Number.isFinite(value))
    .sort((a, b) => Math.abs(a.value - limit) - Math.abs(b.value - limit));
}
