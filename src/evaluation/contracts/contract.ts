import type { Consumption, Implementation, Objective, RequestDeclaration } from "../../language/declarations.js";
import { type Expression, evaluate, type Reference, referencesOf, sidesOf } from "../../language/expression.js";
import {
  allOf,
  type Comparison,
  type Conjunction,
  decide,
  isLink,
  keyOf,
  negate,
  number,
  readsInstance,
  substitute,
  sumOf,
  termsOf,
} from "./algebra.js";
import { type Cost, NO_CHARGE, remainderOf, withCost } from "./cost.js";
import { decideLabels, type LabelConditions } from "./labels.js";

/** An implementation's contract with a request's meta-parameters put in: what is left reads hardware and instances. */
export interface Contract extends Cost {
  /** The clauses that read hardware alone. */
  readonly conditions: Conjunction;
  readonly labels: LabelConditions;
  readonly amounts: Amounts;
  /** What it demands of each of its instances. On the left, "own" stands for what that instance provides. */
  readonly demands: readonly Conjunction[];
  /** The other clauses that read an instance. */
  readonly links: readonly Comparison[];
  /** Turns a reference to what it provides into its value, and leaves others as they are. */
  readonly provide: (reference: Reference) => Expression;
}

/** What a deployment consumes, with a key that is the same for amounts that are written alike. */
export interface Amounts {
  readonly consuming: readonly Consumption[];
  readonly key: string;
  /** Whether one of them reads an instance. */
  readonly areLinked: boolean;
}

export const amountsOf = (consuming: readonly Consumption[]): Amounts => ({
  consuming,
  key: consuming.map(({ value }) => keyOf(value)).join(),
  areLinked: consuming.some(({ value }) => readsInstance(value)),
});

export const withConditions = (contract: Contract, added: readonly Comparison[]): Contract =>
  added.length > 0 ? { ...contract, conditions: allOf([...contract.conditions.comparisons, ...added]) } : contract;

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
  const [onHardware, links]: Comparison[][] = [[], []];
  const onInstances = new Map(implementation.instances.map(({ name }): [string, Comparison[]] => [name, []]));
  for (const clause of implementation.requiring) {
    const comparison = { left: inline(clause.left), comparator: clause.comparator, right: inline(clause.right) };
    const { left } = clause;
    if (left.kind === "instance" && !readsInstance(comparison.right)) {
      onInstances.get(left.instance)?.push({ ...comparison, left: { kind: "own", property: left.property } });
    } else (isLink(comparison) ? links : onHardware).push(comparison);
  }

  const value = implementation.providing.has(objective.property) ? provisionOf(objective.property) : number(0);
  const cost = objective.sense === "maximize" ? negate(value) : value;
  const isSummed = objective.aggregate === "sum";
  const allTerms = isSummed ? termsOf(cost, ({ kind }) => kind === "number") : [cost];
  const terms = allTerms.filter((term) => !readsInstance(term));
  const isConstant = (term: Expression): boolean => isSummed && !readsHardware(term);
  const constantTerms = sumOf(terms.filter(isConstant));
  const otherTerms = sumOf(terms.filter((term) => !isConstant(term)));
  const linkedTerms = allTerms.filter(readsInstance);
  const charges = implementation.instances.map(() => NO_CHARGE);

  const conjunctionFor = (comparisons: readonly Comparison[]): ((meta: Meta) => Conjunction | undefined) =>
    sharedUnlessMeta(sidesOf(comparisons), (meta) => {
      const open = decide(comparisons, withMeta(meta));
      return open && allOf(open);
    });
  const conditionsFor = conjunctionFor(onHardware);
  const demandsFor = [...onInstances.values()].map(conjunctionFor);
  const linksFor = sharedUnlessMeta(sidesOf(links), (meta) => decide(links, withMeta(meta)) ?? []);
  const remainderFor = sharedUnlessMeta([otherTerms], (meta) => remainderOf(substitute(otherTerms, withMeta(meta))));

  const consuming = implementation.consuming.map((one) => ({ ...one, value: inline(one.value) }));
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
    let lastProperty: string | undefined;
    let lastValue: Expression | undefined;
    function provide(reference: Reference): Expression {
      if (reference.kind !== "own") return reference;
      if (reference.property !== lastProperty || !lastValue) {
        lastValue = substitute(provisionOf(reference.property), withMeta(meta));
        lastProperty = reference.property;
      }
      return lastValue;
    }
    const contract: Contract = {
      implementation,
      conditions,
      labels,
      amounts: amountsFor(meta),
      demands,
      links: linksFor(meta),
      isSummed,
      constant,
      remainder: remainderFor(meta),
      charges,
      provide,
    };
    return linkedTerms.length > 0 ? withCost(contract, substitute(sumOf(linkedTerms), withMeta(meta))) : contract;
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
  readonly inline: (expression: Expression) => Expression;
}

function inlinerFor(implementation: Implementation): Inliner {
  const inlined = new Map<string, Expression>();

  function provisionOf(property: string): Expression {
    const known = inlined.get(property);
    if (known) return known;
    const provision = implementation.providing.get(property);
    const value = provision ? inline(provision.value) : number(Number.NaN);
    inlined.set(property, value);
    return value;
  }

  const inline = (expression: Expression): Expression =>
    substitute(expression, (reference) => (reference.kind === "own" ? provisionOf(reference.property) : reference));

  return { provisionOf, inline };
}
