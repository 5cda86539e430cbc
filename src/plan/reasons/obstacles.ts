import { counted, listed } from "../../common/wording.js";
import { allOf, keyOf, number } from "../../evaluation/contracts/algebra.js";
import type { Component, Implementation, RequestDeclaration } from "../../language/declarations.js";
import { printNumber } from "../../language/print/clause.js";
import { type Condition, conditionOf, fails, isOpen, nearestFirst, resolve } from "./conditions.js";
import type { Fleet, Needs } from "./fleet.js";

/** What rules out some ways to serve a request. Most are never put into words, which takes a pass over the hosts. */
type Obstacle = () => string;

const MOST_SHOWN = 3;

/** Returns what explains a request that cannot be served however much room the available hosts have. */
export function obstacleFinder(fleet: Fleet, objective: string): (request: RequestDeclaration) => string {
  const verdicts = new Map<string, Obstacle | undefined>();

  /** Requests mostly ask the same of hosts, so the verdicts are shared. */
  function onHosts(needs: Needs): Obstacle | undefined {
    const { name, conditions, cost } = needs;
    const key = [name, allOf(conditions).key, ...conditions.map(({ text }) => text), keyOf(cost)].join("\n");
    let words: string | undefined;
    if (!verdicts.has(key)) verdicts.set(key, fleet.canRun(needs) ? undefined : () => (words ??= fleet.whyNot(needs)));
    return verdicts.get(key);
  }

  return ({ target, meta, requiring }) => {
    const below = new Map<Implementation, readonly Obstacle[]>();
    /** Demands that read the parent's host. They are taken as met, so they are the cause where nothing else is. */
    const assumed = new Set<string>();

    /** None where some implementation can meet the demand. */
    function against(component: Component, demand: readonly Condition[], asker = ""): readonly Obstacle[] {
      const offers = component.implementations.map((implementation) => ({
        implementation,
        terms: demand.map((clause) => ({ ...clause, left: resolve(clause.left, meta, implementation) })),
      }));
      const obstacles = new Set<Obstacle>();
      for (const { implementation, terms } of offers) {
        if (terms.some(fails)) continue;
        const name = `${implementation.name} of ${component.name}`;
        const own = againstItself(implementation, name, terms);
        const found = own ? [own] : againstInstances(implementation, name);
        if (found.length === 0) return [];
        for (const obstacle of found) obstacles.add(obstacle);
      }
      return obstacles.size > 0 ? [...obstacles] : [() => noneMeets(component, demand, offers, asker)];
    }

    function againstItself(implementation: Implementation, name: string, terms: Condition[]): Obstacle | undefined {
      const clauses = implementation.requiring
        .filter(({ left }) => left.kind !== "instance")
        .map((clause) => conditionOf(clause, meta, implementation));
      const broken = clauses.find(fails);
      if (broken) return () => `${broken.text} does not hold for ${name}`;
      const provision = implementation.providing.get(objective);
      const cost = provision ? resolve(provision.value, meta, implementation) : number(0);
      return onHosts({ name, implementation, conditions: [...clauses, ...terms].filter(isOpen), cost });
    }

    function againstInstances(implementation: Implementation, name: string): readonly Obstacle[] {
      let found = below.get(implementation);
      if (found) return found;
      found = [];
      for (const instance of implementation.instances) {
        const demand = implementation.requiring.flatMap((clause) => {
          const { left } = clause;
          if (left.kind !== "instance" || left.instance !== instance.name) return [];
          const condition = conditionOf(clause, meta, implementation);
          if (condition.right.kind !== "number") assumed.add(`${condition.text} for ${name}`);
          const own = { kind: "own", property: left.property } as const;
          return condition.right.kind === "number" ? { ...condition, left: own } : [];
        });
        found = against(instance.component, demand, ` for ${name}`);
        if (found.length > 0) break;
      }
      below.set(implementation, found);
      return found;
    }

    const demand = requiring.map((clause) => conditionOf(clause, meta));
    const broken = demand.find(fails);
    if (broken) return `its own clause ${broken.text} does not hold`;
    const obstacles = against(target, demand);
    if (obstacles.length === 0)
      return `no implementations on available hosts meet ${listed(assumed)} with all other clauses`;
    const shown = obstacles.slice(0, MOST_SHOWN).map((obstacle) => obstacle());
    const hidden = obstacles.length - shown.length;
    return [...shown, ...(hidden > 0 ? [`and ${counted(hidden, "more obstacle")}`] : [])].join("; ");
  };
}

interface Offer {
  readonly implementation: Implementation;
  /** The clauses of the demand, with what it provides on the left. */
  readonly terms: readonly Condition[];
}

function noneMeets(component: Component, demand: readonly Condition[], offers: Offer[], asker: string): string {
  if (offers.length === 0) return `${component.name} has no implementation`;
  const subject = `no implementation of ${component.name}`;
  const unmet = demand.findIndex((_, k) => offers.every(({ terms }) => fails(terms[k])));
  if (unmet < 0) {
    const failing = demand.filter((_, k) => offers.some(({ terms }) => fails(terms[k])));
    return `${subject} meets ${listed(failing, ({ text }) => text)} at once${asker}`;
  }

  const { text, right } = demand[unmet];
  const values = offers.flatMap(({ implementation: { name }, terms }) => {
    const { left } = terms[unmet];
    return left.kind === "number" ? { name, value: left.value } : [];
  });
  const [best] = right.kind === "number" ? nearestFirst(values, right.value) : [];
  const offer = best ? `: the best on offer is ${printNumber(best.value)} from ${best.name}` : "";
  const isLacking = values.every(({ value }) => !Number.isFinite(value));
  return `${subject} meets ${text}${asker}${isLacking ? ": none provides a value for it" : offer}`;
}
