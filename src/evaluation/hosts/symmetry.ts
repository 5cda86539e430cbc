import type { Consumption, Implementation } from "../../language/declarations.js";
import type { Expression } from "../../language/expression.js";
import { type Conjunction, keyOf, substitute, termsOf } from "../contracts/algebra.js";
import { type LabelConditions, partsLabelledIn } from "../contracts/labels.js";
import { partsReadBy } from "./bind.js";

/** The earlier parts of a contract with which one part can change places, so that only one order need be tried. */
export interface Symmetry {
  /** Those that consume the same. Between two resources that are alike, it makes no difference which takes which. */
  readonly peers: readonly number[];
  /** The nearest peer that the contract treats alike in every way. The two can swap any resources. */
  readonly twin?: number;
  /** How many later parts are its twins. */
  readonly laterTwins: number;
}

interface Clauses {
  readonly implementation: Implementation;
  readonly conditions: Conjunction;
  readonly labels: LabelConditions;
  readonly cost: Expression;
  readonly amounts: { readonly consuming: readonly Consumption[] };
}

/** By part. With it, four of eight GPUs are bound in 70 ways rather than 1,680. */
export function symmetriesOf({ implementation: { parts }, conditions, labels, cost, amounts }: Clauses): Symmetry[] {
  const keyFor = (part: number, expression: Expression): string =>
    keyOf(
      substitute(expression, (read) => (read.kind === "part" && read.part === part ? { ...read, part: -1 } : read)),
    );

  function consumptionOf(part: number): string {
    const own = amounts.consuming.filter((one) => one.part === part);
    const inside = parts.flatMap(({ parent, type }, inner) =>
      parent === part ? type.name + consumptionOf(inner) : [],
    );
    return `[${own.map(({ property, value }) => `${property}=${keyFor(part, value)}`).sort()};${inside}]`;
  }

  /** For each part, all that the contract says of it. One that is read with another part gets an entry that no other has. */
  const mentions = parts.map((_, part) => (parts.some(({ parent }) => parent === part) ? [`${part}`] : []));
  function note(read: readonly number[], describe: (part: number) => string): void {
    const distinct = new Set(read.filter((part) => part > 0));
    for (const part of distinct) mentions[part].push(distinct.size > 1 ? `${part}` : describe(part));
  }
  for (const { left, comparator, right } of conditions.comparisons) {
    note([left, right].flatMap(partsReadBy), (part) => keyFor(part, left) + comparator + keyFor(part, right));
  }
  for (const condition of labels.conditions) {
    const anonymous = (part: number) => (key: string, value: unknown) =>
      key === "part" && value === part ? -1 : value;
    note(partsLabelledIn(condition), (part) => JSON.stringify(condition, anonymous(part)));
  }
  for (const term of termsOf(cost, (factor) => partsReadBy(factor).length === 0)) {
    note(partsReadBy(term), (part) => `cost ${keyFor(part, term)}`);
  }
  for (const { part, value } of amounts.consuming) {
    note([part, ...partsReadBy(value)], (read) => (read === part ? "consumed" : `${read}`));
  }

  const consumptions = parts.map((_, part) => consumptionOf(part));
  const treatments = mentions.map((all) => all.sort().join("\n"));
  const arePeers = (a: number, b: number): boolean =>
    parts[a].parent === parts[b].parent && parts[a].type === parts[b].type && consumptions[a] === consumptions[b];
  return parts.map((_, part) => {
    const all = [...parts.keys()].filter((other) => other !== part && arePeers(part, other));
    const twins = all.filter((other) => treatments[other] === treatments[part]);
    return {
      peers: all.filter((other) => other < part),
      twin: twins.findLast((other) => other < part),
      laterTwins: twins.filter((other) => other > part).length,
    };
  });
}
