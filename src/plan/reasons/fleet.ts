import { alternatives, listed, quote } from "../../common/wording.js";
import { allOf, type Comparison, number } from "../../evaluation/contracts/algebra.js";
import type { LabelCondition } from "../../evaluation/contracts/labels.js";
import { binderFor, onlyBinding } from "../../evaluation/hosts/bind.js";
import { compile, compileLabelTest, compileTest } from "../../evaluation/hosts/compile.js";
import { type Hardware, type Host, hardwareReader, valuesOn } from "../../evaluation/hosts/hardware.js";
import { passes } from "../../evaluation/hosts/pools.js";
import type { Ilp } from "../../ilp/live-ilp.js";
import { resourceAt, shortName } from "../../language/addresses.js";
import type { Implementation, ResourceDeclaration } from "../../language/declarations.js";
import type { Expression } from "../../language/expression.js";
import { printNumber } from "../../language/print/clause.js";
import { type Condition, type LabelTerm, nearestFirst } from "./conditions.js";

/** What an implementation asks of a host. */
export interface Needs {
  /** Such as `fast of Decoder`. */
  readonly name: string;
  readonly implementation: Implementation;
  readonly conditions: readonly Condition[];
  readonly labels: readonly LabelTerm[];
  /** Those that read hardware, each as the condition that it is not negative. Its text is the property. */
  readonly amounts: readonly Condition[];
  /** It must be finite. */
  readonly cost: Expression;
}

const termsOf = ({ conditions, labels, amounts }: Needs): (Condition | LabelTerm)[] => [
  ...conditions,
  ...labels,
  ...amounts,
];

/** The hosts of one version of a model, whatever runs on them. */
export class Fleet {
  readonly #ilp: Ilp;
  readonly #hosts: readonly Host[];
  readonly #suited = new Map<string, readonly Host[]>();
  #dormant?: readonly Host[];

  constructor(ilp: Ilp) {
    this.#ilp = ilp;
    this.#hosts = [...ilp.hosts.values()].map(({ host }) => host);
  }

  readonly nameOf = ({ path }: Host): string => shortName(this.#ilp.declarations.resources, path);

  /** Such as `edge1 (offline) and edge2 (capacity 0)`. */
  withHindrances(hosts: Iterable<Host>): string {
    return listed(hosts, this.withHindrance);
  }

  readonly withHindrance = (host: Host): string => {
    const isOnline = resourceAt(this.#ilp.declarations.resources, host.path)?.available;
    const hindrance = host.capacity > 0 ? this.#obstructionOf(host) : isOnline ? "capacity 0" : "offline";
    return `${this.nameOf(host)} (${hindrance})`;
  };

  #obstructionOf({ path, cordoned }: Host): string {
    if (cordoned) return "cordoned";
    const parts = resourceAt(this.#ilp.declarations.resources, path)?.resource.parts ?? [];
    return parts.some(hasCordon) ? "a part is cordoned" : "a part is offline";
  }

  canRun(needs: Needs): boolean {
    const suits = suiting(needs.implementation, termsOf(needs), needs.cost);
    return this.#hosts.some((host) => isOpen(host) && suits(host));
  }

  /** Those that can run it. Requests mostly ask the same, so the answers are shared. */
  hostsFor(needs: Needs): readonly Host[] {
    const { name, implementation, conditions, labels, amounts } = needs;
    const key = [name, allOf([...conditions, ...amounts]).key, JSON.stringify(labels)].join("\n");
    const hosts = this.#suited.get(key) ?? this.#hosts.filter(isOpen).filter(suiting(implementation, termsOf(needs)));
    this.#suited.set(key, hosts);
    return hosts;
  }

  /** For needs that it cannot run. */
  whyNot(needs: Needs): string {
    const dormant = this.dormantHosts().filter(suiting(needs.implementation, termsOf(needs), needs.cost));
    const remedy = dormant.length > 0 ? `, while ${this.withHindrances(dormant)} would do` : "";
    return this.#shortcoming(needs) + remedy;
  }

  #shortcoming(needs: Needs): string {
    const { name, implementation, amounts } = needs;
    const conditions = [...needs.conditions, ...needs.labels];
    const { parts } = implementation;
    const type = parts[0].type.name;
    const ofType = this.#hosts.filter(({ hardware }) => hardware.type === parts[0].type);
    let hosts = ofType.filter(isOpen);
    if (hosts.length === 0)
      return `there is no ${ofType.length > 0 ? "available " : ""}host of type ${type} for ${name}`;

    for (let count = 2; count <= parts.length; count++) {
      hosts = hosts.filter(suiting({ ...implementation, parts: parts.slice(0, count) }, []));
      if (hosts.length > 0) continue;
      const { name: part, type: partType } = parts[count - 1];
      return `no available ${type} has a ${partType.name} to be the part ${part} of ${name}`;
    }

    const unmet = conditions.find((condition) => !hosts.some(suiting(implementation, [condition])));
    if (unmet) {
      const offer = isOnLabels(unmet)
        ? textsOnOffer(implementation, unmet, hosts)
        : this.#nearest(implementation, unmet, hosts);
      return `no available host meets ${unmet.text} for ${name}${offer}`;
    }
    if (hosts.some(suiting(implementation, conditions))) {
      if (!hosts.some(suiting(implementation, termsOf(needs)))) {
        const properties = alternatives([...new Set(amounts.map(({ text }) => text))]);
        return `the amount of ${properties} that ${name} consumes is negative or not a finite number on every available host that meets its clauses`;
      }
      const { property } = this.#ilp.declarations.catalogue.objective;
      return `the ${property} of ${name} is not a finite number on any available host that meets its clauses`;
    }

    let conflict = conditions;
    for (const condition of conditions) {
      const others = conflict.filter((other) => other !== condition);
      if (!hosts.some(suiting(implementation, others))) conflict = others;
    }
    return `no available host meets ${listed(conflict, ({ text }) => text)} at once for ${name}`;
  }

  #nearest(implementation: Implementation, { left, right }: Comparison, hosts: readonly Host[]): string {
    if (right.kind !== "number" || !Number.isFinite(right.value)) return "";
    const readings = hosts.flatMap((host) => valuesOn([host], implementation, left).map((value) => ({ host, value })));
    // Not every reading belongs to a valid binding.
    const nearest = nearestFirst(readings, right.value).find(({ host, value }) =>
      suiting(implementation, [{ left, comparator: "=", right: number(value) }])(host),
    );
    if (!nearest) return ": none has a value for it";
    return `: the nearest is ${printNumber(nearest.value)} on ${this.nameOf(nearest.host)}`;
  }

  /** The hosts that are out of service, or have a part that is, as they would be with everything online. */
  dormantHosts(): readonly Host[] {
    if (this.#dormant) return this.#dormant;
    const { catalogue, resources } = this.#ilp.declarations;
    const read = hardwareReader(catalogue);
    this.#dormant = this.#hosts.flatMap((host) => {
      const { resource, chain = [] } = resourceAt(resources, host.path) ?? {};
      if (resource?.parts.some(hasOutage)) return { ...host, hardware: read(chain.with(-1, revived(resource))) };
      return isOpen(host) ? [] : host;
    });
    return this.#dormant;
  }
}

export const isOpen = ({ capacity, cordoned }: Host): boolean => capacity > 0 && !cordoned;

const hasCordon = ({ cordoned, parts }: ResourceDeclaration): boolean => cordoned || parts.some(hasCordon);

const hasOutage = ({ offline, cordoned, parts }: ResourceDeclaration): boolean =>
  offline || cordoned || parts.some(hasOutage);

const revived = (resource: ResourceDeclaration): ResourceDeclaration => ({
  ...resource,
  offline: false,
  cordoned: false,
  parts: resource.parts.map(revived),
});

const isOnLabels = (term: Comparison | LabelCondition): term is LabelCondition => "negated" in term;

/** What these hosts have for the label that a clause reads. */
function textsOnOffer({ parts }: Implementation, { left, right }: LabelCondition, hosts: readonly Host[]): string {
  if (right.kind !== "texts") return "";
  const candidatesFor = (part: number, host: Hardware): readonly Hardware[] =>
    part === 0
      ? [host]
      : candidatesFor(parts[part].parent, host).flatMap((above) =>
          above.parts.filter(({ type, cordoned }) => type === parts[part].type && !cordoned),
        );
  const resources = hosts.flatMap(({ hardware }) => candidatesFor(left.part, hardware));
  const texts = new Set(resources.flatMap(({ labels }) => labels.get(left.label) ?? []));
  return texts.size > 0 ? `: they have ${listed(texts, quote)}` : `: none has the label ${left.label}`;
}

function suiting(
  implementation: Implementation,
  terms: readonly (Comparison | LabelCondition)[],
  cost = number(0),
): (host: { readonly hardware: Hardware }) => boolean {
  const { parts } = implementation;
  const tests = terms.map((term) => (isOnLabels(term) ? compileLabelTest(term) : compileTest(term, parts)));
  const costOf = compile(cost, parts);
  const conditions = terms.flatMap((term) => (isOnLabels(term) ? [] : term));
  const search = binderFor(implementation, conditions, cost, terms.filter(isOnLabels));
  return ({ hardware }) => {
    const bound = onlyBinding(parts, hardware);
    if (bound === "several") return search(hardware) !== undefined;
    return bound !== undefined && passes(tests, bound) && Number.isFinite(costOf(bound));
  };
}
