import type { Position } from "../../input/errors.js";
import { ModelError } from "../../input/errors.js";
import type { Consumption, Implementation, Objective, RequestDeclaration } from "../../language/declarations.js";
import { type Expression, evaluate, type Reference, referencesOf, sidesOf } from "../../language/expression.js";
import { printClause, printExpression } from "../../language/print/clause.js";
import {
  allOf,
  type Comparison,
  type Conjunction,
  decide,
  keyOf,
  negate,
  number,
  substitute,
  sumOf,
  termsOf,
} from "./algebra.js";
import { decideLabels, type LabelConditions } from "./labels.js";

/** An implementation's contract with a request's meta-parameters put in: what is left reads only hardware. */
export interface Contract {
  readonly implementation: Implementation;
  readonly conditions: Conjunction;
  readonly labels: LabelConditions;
  readonly amounts: Amounts;
  /** What it demands of each of its instances. On the left, "own" stands for what that instance provides. */
  readonly demands: readonly Conjunction[];
  /** The cost, which is minimized, is `constant + remainder`. */
  readonly constant: number;
  readonly remainder: Remainder;
  /** Turns a reference to what it provides into its value, and leaves others as they are. */
  readonly provide: (reference: Reference) => Expression;
}

export interface Remainder {
  readonly expression: Expression;
  readonly key: string;
}

/** What a deployment consumes, with a key that is the same for amounts that are written alike. */
export interface Amounts {
  readonly consuming: readonly Consumption[];
  readonly key: string;
}

export const amountsOf = (consuming: readonly Consumption[]): Amounts => ({
  consuming,
  key: consuming.map(({ value }) => keyOf(value)).join(),
});

/** As much of a request as a contract can read. */
export type Parameters = Pick<RequestDeclaration, "meta" | "labels">;

export type Meta = ReadonlyMap<string, number>;

/** Undefined where it fails on every host. */
export function contractOf(
  implementation: Implementation,
  objective: Objective,
  request: Parameters,
): Contract | undefined {
  let template = templates.get(implementation);
  if (!template) {
    template = templateOf(implementation, objective);
    templates.set(implementation, template);
  }
  return template(request);
}

/** An implementation belongs to one catalogue, and so has one objective. */
const templates = new WeakMap<Implementation, (request: Parameters) => Contract | undefined>();

const NO_DEMAND = allOf([]);

export const withMeta =
  (meta: Meta) =>
  (reference: Reference): Expression =>
    reference.kind === "meta" ? number(meta.get(reference.name) ?? Number.NaN) : reference;

const readsHardware = (expression: Expression): boolean =>
  referencesOf([expression]).some(({ kind }) => kind === "part");

function templateOf(
  implementation: Implementation,
  objective: Objective,
): (request: Parameters) => Contract | undefined {
  const { provisionOf, inline } = inlinerFor(implementation);
  const onHardware: Comparison[] = [];
  const onInstances = new Map(implementation.instances.map(({ name }): [string, Comparison[]] => [name, []]));
  for (const clause of implementation.requiring) {
    const { left, comparator } = clause;
    const right = inline(clause.right, () => `requiring ${printClause(clause, implementation)}`, clause.at);
    if (left.kind !== "instance") onHardware.push({ left: inline(left, String), comparator, right });
    else onInstances.get(left.instance)?.push({ left: { kind: "own", property: left.property }, comparator, right });
  }

  const value = implementation.providing.has(objective.property) ? provisionOf(objective.property) : number(0);
  const cost = objective.sense === "maximize" ? negate(value) : value;
  // A maximum is taken over whole costs.
  const terms = objective.aggregate === "sum" ? termsOf(cost, ({ kind }) => kind === "number") : [cost];
  const isConstant = (term: Expression): boolean => objective.aggregate === "sum" && !readsHardware(term);
  const constantTerms = sumOf(terms.filter(isConstant));
  const otherTerms = sumOf(terms.filter((term) => !isConstant(term)));

  const conjunctionFor = (comparisons: readonly Comparison[]): ((meta: Meta) => Conjunction | undefined) =>
    sharedUnlessMeta(sidesOf(comparisons), (meta) => {
      const open = decide(comparisons, withMeta(meta));
      return open && allOf(open);
    });
  const conditionsFor = conjunctionFor(onHardware);
  const demandsFor = [...onInstances.values()].map(conjunctionFor);
  const remainderFor = sharedUnlessMeta([otherTerms], (meta) => {
    const expression = substitute(otherTerms, withMeta(meta));
    return { expression, key: keyOf(expression) };
  });

  const consuming = implementation.consuming.map((one) => ({
    ...one,
    value: inline(one.value, () => `consuming ${printExpression(one.value, implementation)}`, one.at),
  }));
  const amountsFor = sharedUnlessMeta(
    consuming.map(({ value }) => value),
    (meta) => amountsOf(consuming.map((one) => ({ ...one, value: substitute(one.value, withMeta(meta)) }))),
  );

  return (request) => {
    const { meta } = request;
    const conditions = conditionsFor(meta);
    const labels = decideLabels(implementation.labelClauses, request.labels);
    const constant = evaluate(
      constantTerms,
      (read) => (read.kind === "meta" ? meta.get(read.name) : undefined) ?? Number.NaN,
    );
    if (!conditions || !labels || !Number.isFinite(constant)) return undefined;
    const demands = demandsFor.map((demandFor) => demandFor(meta) ?? NO_DEMAND);
    // Every demand on a slot asks for the same few properties, one after another.
    let [lastProperty, lastValue]: [string?, Expression?] = [];
    function provide(reference: Reference): Expression {
      if (reference.kind !== "own") return reference;
      if (reference.property !== lastProperty || !lastValue) {
        lastValue = substitute(provisionOf(reference.property), withMeta(meta));
        lastProperty = reference.property;
      }
      return lastValue;
    }
    const [amounts, remainder] = [amountsFor(meta), remainderFor(meta)];
    return { implementation, conditions, labels, amounts, demands, constant, remainder, provide };
  };
}

/** What reads no meta-parameter is worked out once for all requests. */
function sharedUnlessMeta<Result>(
  inputs: readonly Expression[],
  compute: (meta: Meta) => Result,
): (meta: Meta) => Result {
  if (referencesOf(inputs).some(({ kind }) => kind === "meta")) return compute;
  const shared = compute(new Map());
  return () => shared;
}

interface Inliner {
  readonly provisionOf: (property: string) => Expression;
  /** Replaces what the implementation itself provides by its definition. */
  readonly inline: (expression: Expression, printSource: () => string, at?: Position) => Expression;
}

function inlinerFor(implementation: Implementation): Inliner {
  const inlined = new Map<string, Expression>();

  function provisionOf(property: string): Expression {
    const known = inlined.get(property);
    if (known) return known;
    const provision = implementation.providing.get(property);
    const source = (): string =>
      `providing ${property} = ${provision && printExpression(provision.value, implementation)}`;
    const value = provision ? inline(provision.value, source, provision.at) : number(Number.NaN);
    inlined.set(property, value);
    return value;
  }

  function inline(expression: Expression, printSource: () => string, at?: Position): Expression {
    return substitute(expression, (reference) => {
      if (reference.kind === "own") return provisionOf(reference.property);
      if (reference.kind !== "instance") return reference;
      const problem = `its right-hand side reads the required instance "${reference.instance}"`;
      const remedy = `put a bound on ${printExpression(reference)} in a "requiring" clause, and use that bound here`;
      throw new ModelError(
        `the solver cannot take "${printSource()}" in ${implementation.name}: ${problem}; ${remedy}`,
        at,
      );
    });
  }

  return { provisionOf, inline };
}
