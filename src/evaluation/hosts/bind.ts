import { groupBy, remembered } from "../../common/collections.js";
import type { Implementation, Part } from "../../language/declarations.js";
import { type Expression, referencesOf } from "../../language/expression.js";
import { type Comparison, termsOf } from "../contracts/algebra.js";
import { type LabelCondition, partsLabelledIn } from "../contracts/labels.js";
import { requireAtMost } from "../limits.js";
import { assign } from "./assign.js";
import { type Bound, compile, compileLabelTest, compileTest, type Formula, type Test } from "./compile.js";
import { areAlike, type Hardware } from "./hardware.js";

/** The one way to bind the parts; "several" where that takes a search; undefined where there is none. */
export function onlyBinding(parts: readonly Part[], host: Hardware): Bound | "several" | undefined {
  if (host.type !== parts[0].type) return undefined;
  const bound = [host];
  for (let part = 1; part < parts.length; part++) {
    const { type, parent } = parts[part];
    let only: Hardware | undefined;
    for (const candidate of bound[parent].parts) {
      if (candidate.type !== type || candidate.cordoned) continue;
      if (only) return "several";
      only = candidate;
    }
    if (!only || bound.includes(only)) return undefined;
    bound.push(only);
  }
  return bound;
}

/** What narrows the search for a binding, by part. */
export interface Restrictions {
  /** The resources that these parts must be bound to. With a part, the one around it is fixed too. */
  readonly fixed: readonly (Hardware | undefined)[];
  /** The resources that the parts are bound to now, and so may stay bound to though they are cordoned. */
  readonly running: readonly (Hardware | undefined)[];
}

const UNRESTRICTED: Restrictions = { fixed: [], running: [] };

/** The conditions and terms of the cost that can be evaluated once a part is bound, along with those before it. */
interface Step {
  readonly tests: Test[];
  readonly terms: Formula[];
  readonly children: number[];
  /** Whether a condition or term reads it, or a part inside it, together with another part. */
  isTied: boolean;
}

/**
 * Returns the search for a host's cheapest valid binding. Parts that clauses treat one by one are an assignment
 * problem. Only those that clauses tie together are tried in turn, and of resources that are alike only one.
 */
export function binderFor(
  { name, parts }: Implementation,
  conditions: readonly Comparison[],
  cost: Expression,
  labels: readonly LabelCondition[] = [],
): (host: Hardware, restrictions?: Restrictions) => Bound | undefined {
  const steps = stepsFor(parts, conditions, cost, labels);
  const tied = steps.flatMap(({ isTied }, part) => (isTied ? part : []));
  const untied = steps.map(({ children }) => children.filter((part) => !steps[part].isTied));
  const subject = `the contract ${name}`;
  const isFree = steps.slice(1).every(({ terms }) => terms.length === 0);

  return (host, { fixed, running } = UNRESTRICTED) => {
    const bound = [host];
    const taken = new Set<Hardware>();
    let best: Bound | undefined;
    let [least, work] = [Infinity, 0];

    function mayBind(part: number, resource: Hardware): boolean {
      if (fixed[part]) return fixed[part] === resource;
      return !fixed.includes(resource) && (!resource.cordoned || running[part] === resource);
    }

    function price(part: number, resource: Hardware): number {
      requireAtMost("steps to bind its parts", ++work, subject);
      if (resource.type !== parts[part].type || !mayBind(part, resource)) return Infinity;
      bound[part] = resource;
      if (!steps[part].tests.every((test) => test(bound))) return Infinity;
      const sum = steps[part].terms.reduce((total, term) => total + term(bound), 0);
      return Number.isFinite(sum) ? sum : Infinity;
    }

    /** Binds the untied parts inside one that is bound, and returns their cost. */
    function fill(parent: number): number {
      const open = untied[parent];
      if (open.length === 0) return 0;
      const resources = bound[parent].parts.filter((resource) => !taken.has(resource));
      const priceAll = (part: number, resource: Hardware): number => {
        const own = price(part, resource);
        return own < Infinity ? own + fill(part) : own;
      };
      const costs = open.map((part) => resources.map((resource) => priceAll(part, resource)));
      const chosen = assign(costs, resources.length);
      return chosen ? open.reduce((sum, part, k) => sum + priceAll(part, resources[chosen[k]]), 0) : Infinity;
    }

    function tryFrom(index: number, soFar: number): void {
      if (soFar === Infinity) return;
      if (index === tied.length) {
        const total = tied.reduce((sum, part) => sum + fill(part), soFar);
        if (total < least) [least, best] = [total, [...bound]];
        return;
      }
      const part = tied[index];
      const parent = bound[parts[part].parent];
      const tried = new Set<Hardware>();
      const kinds = kindsIn(parent);
      for (const [k, resource] of parent.parts.entries()) {
        if (best && isFree) return;
        const kind = kinds[k];
        if (taken.has(resource) || tried.has(kind) || !mayBind(part, resource)) continue;
        tried.add(kind);
        taken.add(resource);
        tryFrom(index + 1, soFar + price(part, resource));
        taken.delete(resource);
      }
    }

    tryFrom(1, price(0, host));
    return best;
  };
}

/** For each part of a resource, the first of its parts that no clause can tell from it. */
export const kindsIn = remembered(({ parts }: Hardware): readonly Hardware[] => {
  const byValues = groupBy(parts, ({ values }) => values.join());
  return parts.map((part) => byValues.get(part.values.join())?.find((other) => areAlike(other, part)) ?? part);
});

function stepsFor(
  parts: readonly Part[],
  conditions: readonly Comparison[],
  cost: Expression,
  labels: readonly LabelCondition[],
): Step[] {
  const steps = parts.map((_, part): Step => ({ tests: [], terms: [], children: [], isTied: part === 0 }));
  for (let part = 1; part < parts.length; part++) steps[parts[part].parent].children.push(part);

  function stepOf(partsRead: readonly number[]): Step {
    const read = new Set(partsRead.filter((part) => part > 0));
    if (read.size > 1) {
      for (const part of read)
        for (let above = part; above > 0; above = parts[above].parent) steps[above].isTied = true;
    }
    return steps[Math.max(0, ...read)];
  }

  for (const condition of conditions) {
    stepOf([condition.left, condition.right].flatMap(partsReadBy)).tests.push(compileTest(condition, parts));
  }
  for (const condition of labels) stepOf(partsLabelledIn(condition)).tests.push(compileLabelTest(condition));
  const terms = termsOf(cost, (factor) => partsReadBy(factor).length === 0);
  for (const term of terms) stepOf(partsReadBy(term)).terms.push(compile(term, parts));
  return steps;
}

/** The parts that an expression reads, except the host, which is bound from the start. */
export const partsReadBy = (expression: Expression): number[] =>
  referencesOf([expression]).flatMap((reference) =>
    reference.kind === "part" && reference.part > 0 ? reference.part : [],
  );
