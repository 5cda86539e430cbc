import type { Implementation } from "../../language/declarations.js";
import { type Expression, operate, referencesOf } from "../../language/expression.js";
import { keyOf, number, readsInstance, sumOf, termsOf } from "./algebra.js";

/** The cost of a deployment, which is minimized, split by what its terms read. */
export interface Cost {
  readonly implementation: Implementation;
  /** False under `minimize maximum`, which is taken over whole costs. */
  readonly isSummed: boolean;
  readonly constant: number;
  readonly remainder: Remainder;
  /** The terms that are a multiple of what an instance provides. They are charged to that instance, by its index. */
  readonly charges: readonly Charge[];
  /** The other terms that read an instance. */
  readonly linkedCost?: Expression;
}

/** The terms that read hardware alone. */
export interface Remainder {
  readonly expression: Expression;
  readonly key: string;
}

export const remainderOf = (expression: Expression): Remainder => ({ expression, key: keyOf(expression) });

/** By property: how many times a deployment pays what it provides, for those that read it. */
export type Charge = ReadonlyMap<string, number>;

export const NO_CHARGE: Charge = new Map();

export const keyOfCharge = (charge: Charge): string => (charge.size > 0 ? JSON.stringify([...charge]) : "");

/** Adds an expression that reads no meta-parameter to the cost. Undefined where the cost is then never finite. */
export function withCost<Priced extends Cost>(priced: Priced, added: Expression): Priced | undefined {
  if (!priced.isSummed) {
    return readsInstance(added) ? { ...priced, linkedCost: added } : { ...priced, remainder: remainderOf(added) };
  }
  let { constant, charges } = priced;
  const [onHardware, linked]: Expression[][] = [[], priced.linkedCost ? [priced.linkedCost] : []];
  for (const term of termsOf(added, ({ kind }) => kind === "number")) {
    const [read] = referencesOf([term]);
    const factor = factorOf(term);
    if (factor === undefined) (readsInstance(term) ? linked : onHardware).push(term);
    else if (!Number.isFinite(factor)) return undefined;
    else if (read?.kind !== "instance") constant += factor;
    else {
      const instance = priced.implementation.instances.findIndex(({ name }) => name === read.instance);
      const sum = (charges[instance].get(read.property) ?? 0) + factor;
      charges = charges.with(instance, new Map(charges[instance]).set(read.property, sum));
    }
  }
  const remainder =
    onHardware.length > 0 ? remainderOf(sumOf([priced.remainder.expression, ...onHardware])) : priced.remainder;
  return { ...priced, constant, remainder, charges, linkedCost: linked.length > 0 ? sumOf(linked) : undefined };
}

/** What a charge adds to the cost of a deployment, where "own" stands for what it provides. */
export const costOfCharge = (charge: Charge): Expression =>
  sumOf(
    Array.from(charge, ([property, factor]) => ({
      kind: "binary",
      operator: "*",
      left: number(factor),
      right: { kind: "own", property },
    })),
  );

/** The value of a constant term, or the factor of one that is a multiple of what an instance provides. */
function factorOf(term: Expression): number | undefined {
  if (term.kind === "number") return term.value;
  if (term.kind === "instance") return 1;
  if (term.kind === "negate") return factorOf({ kind: "binary", operator: "*", left: number(-1), right: term.operand });
  if (term.kind !== "binary") return undefined;
  const { operator, left, right } = term;
  const isScaled = (operator === "*" && left.kind === "number") || ("*/".includes(operator) && right.kind === "number");
  const [a, b] = isScaled ? [factorOf(left), factorOf(right)] : [];
  return a === undefined || b === undefined ? undefined : operate(operator, a, b);
}
