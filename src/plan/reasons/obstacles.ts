import { listed } from "../../common/wording.js";
import { allOf, isLink, keyOf, number, readsInstance } from "../../evaluation/contracts/algebra.js";
import { directionOf } from "../../evaluation/end-to-end/monotony.js";
import { ModelError } from "../../input/errors.js";
import type { Catalogue, Component, Implementation, RequestDeclaration } from "../../language/declarations.js";
import { holds } from "../../language/expression.js";
import { printNumber } from "../../language/print/clause.js";
import {
  type Condition,
  conditionOf,
  fails,
  isOpen,
  labelTermsOf,
  nearestFirst,
  resolve,
  spellAmount,
} from "./conditions.js";
import { Extremes } from "./extremes.js";
import type { Fleet, Needs } from "./fleet.js";
import { summaryOf } from "./inquiry.js";

/** What rules out some ways to serve a request. Most are never put into words, which takes a pass over the hosts. */
type Obstacle = () => string;

/** Explains a request that cannot be served however much room there is. Unless that `isKnown`, it may find nothing. */
export type ObstacleFinder = (request: RequestDeclaration, isKnown: boolean) => string | undefined;

export function obstacleFinder(fleet: Fleet, catalogue: Catalogue): ObstacleFinder {
  const objective = catalogue.objective.property;
  const verdicts = new Map<string, Obstacle | undefined>();

  /** Requests mostly ask the same of hosts, so the verdicts are shared. */
  function onHosts(needs: Needs): Obstacle | undefined {
    const { name, conditions, labels, amounts, cost } = needs;
    const texts = [...conditions, ...labels].map(({ text }) => text);
    const key = [name, allOf([...conditions, ...amounts]).key, JSON.stringify(labels), ...texts, keyOf(cost)].join(
      "\n",
    );
    let words: string | undefined;
    if (!verdicts.has(key)) verdicts.set(key, fleet.canRun(needs) ? undefined : () => (words ??= fleet.whyNot(needs)));
    return verdicts.get(key);
  }

  const find: ObstacleFinder = ({ target, meta, requiring, labels, labelClauses }, isKnown) => {
    const below = new Map<Implementation, readonly Obstacle[]>();
    /** Clauses that tie deployments together. They are taken as met, so they are the cause where nothing else is. */
    const assumed = new Set<string>();
    const extremes = new Extremes(fleet, meta, (implementation, instance) => {
      const { component } = implementation.instances[instance];
      return offersOf(component, demandOf(implementation, instance)).flatMap((offer) => {
        const needs = !offer.terms.some(fails) && needsOf(component, offer);
        return needs && againstOffer(needs).length === 0 ? needs : [];
      });
    });

    const offersOf = ({ implementations }: Component, demand: readonly Condition[]): Offer[] =>
      implementations.map((implementation) => ({
        implementation,
        terms: demand.map((clause) => ({ ...clause, left: resolve(clause.left, meta, implementation) })),
      }));

    /** None where some implementation can meet the demand. */
    function against(component: Component, demand: readonly Condition[], asker = ""): readonly Obstacle[] {
      const offers = offersOf(component, demand);
      const budgets = demand.filter((_, k) => offers.some(({ terms }) => isLink(terms[k])));
      const obstacles = new Set<Obstacle>();
      const candidates: Needs[] = [];
      for (const offer of offers) {
        if (offer.terms.some(fails)) continue;
        const needs = needsOf(component, offer);
        const found = againstOffer(needs);
        if (found.length === 0 && !offer.terms.some(isLink)) return [];
        if (found.length === 0) candidates.push(needs);
        for (const obstacle of found) obstacles.add(obstacle);
      }
      if (candidates.length === 0) {
        return obstacles.size > 0 ? [...obstacles] : [() => noneMeets(component, demand, offers, asker)];
      }
      for (const budget of budgets) {
        const shortfall = shortfallOf(candidates, budget);
        if (shortfall) return [() => `${budget.text} cannot be met${asker}: ${shortfall}`, ...obstacles];
        assumed.add(budget.text + asker);
      }
      return [];
    }

    /** The best that is on offer, where that does not meet a bound on an end-to-end value. */
    function shortfallOf(candidates: readonly Needs[], { left, comparator, right }: Condition): string | undefined {
      const direction = directionOf(comparator);
      if (left.kind !== "own" || right.kind !== "number" || direction === 0) return undefined;
      const best = extremes.among(candidates, left.property, direction);
      if (!best || holds(best.value, comparator, right.value) || best.value === -direction * Infinity) return undefined;
      return extremes.spell(best, left.property, direction);
    }

    function needsOf(component: Component, { implementation, terms }: Offer): Needs {
      const name = `${implementation.name} of ${component.name}`;
      const clauses = implementation.requiring
        .filter(({ left }) => left.kind !== "instance")
        .map((clause) => conditionOf(clause, meta, implementation));
      for (const { text } of clauses.filter(isLink)) assumed.add(`${text} for ${name}`);
      const provision = implementation.providing.get(objective);
      const cost = provision ? resolve(provision.value, meta, implementation) : number(0);
      if (readsInstance(cost)) assumed.add(`a finite ${objective} for ${name}`);
      const conditions = [...clauses, ...terms].filter((one) => (isOpen(one) || fails(one)) && !isLink(one));
      const amounts = amountsOf(implementation).filter((amount) => {
        if (isLink(amount)) assumed.add(`an amount of ${amount.text} that is not negative for ${name}`);
        return isOpen(amount) && !isLink(amount);
      });
      const { open } = labelTermsOf(implementation.labelClauses, labels, implementation);
      return { name, implementation, conditions, labels: open, amounts, cost: readsInstance(cost) ? number(0) : cost };
    }

    const amountsOf = (implementation: Implementation): Condition[] =>
      implementation.consuming.map(({ property, value }) => ({
        left: resolve(value, meta, implementation),
        comparator: ">=",
        right: number(0),
        text: property,
      }));

    /** What rules it out on every host. */
    function flawOf({ name, implementation, conditions }: Needs): string | undefined {
      const broken =
        conditions.find(fails)?.text ?? labelTermsOf(implementation.labelClauses, labels, implementation).broken;
      if (broken) return `${broken} does not hold for ${name}`;
      const amount = amountsOf(implementation).find(fails);
      if (amount?.left.kind !== "number") return undefined;
      return Number.isFinite(amount.left.value)
        ? `${name} would consume ${spellAmount(amount.left.value, amount.text, catalogue.properties)}, and an amount cannot be negative`
        : `the amount of ${amount.text} that ${name} consumes is not a finite number`;
    }

    function againstOffer(needs: Needs): readonly Obstacle[] {
      const flaw = flawOf(needs);
      const own = flaw ? () => flaw : onHosts(needs);
      return own ? [own] : againstInstances(needs);
    }

    function againstInstances({ implementation, name }: Needs): readonly Obstacle[] {
      let found = below.get(implementation);
      if (found) return found;
      found = [];
      for (const [instance, { component }] of implementation.instances.entries()) {
        found = against(component, demandOf(implementation, instance, name), ` for ${name}`);
        if (found.length > 0) break;
      }
      below.set(implementation, found);
      return found;
    }

    /** The clauses on an instance that compare it with a number. For the `asker`, the others are assumed. */
    function demandOf(implementation: Implementation, instance: number, asker?: string): Condition[] {
      return implementation.requiring.flatMap((clause) => {
        const { left } = clause;
        if (left.kind !== "instance" || left.instance !== implementation.instances[instance].name) return [];
        const condition = conditionOf(clause, meta, implementation);
        if (condition.right.kind === "number") return { ...condition, left: { kind: "own", property: left.property } };
        if (asker) assumed.add(`${condition.text} for ${asker}`);
        return [];
      });
    }

    const demand = requiring.map((clause) => conditionOf(clause, meta));
    const broken = demand.find(fails)?.text ?? labelTermsOf(labelClauses, labels).broken;
    if (broken) return `its own clause ${broken} does not hold`;
    const obstacles = against(target, demand);
    if (obstacles.length > 0) return summaryOf(obstacles);
    return isKnown ? `no implementations on available hosts meet ${listed(assumed)} with all other clauses` : undefined;
  };

  return (request, isKnown) => {
    try {
      return find(request, isKnown);
    } catch (error) {
      // Trying clauses one by one can pass a limit that the whole contract stays within.
      if (!(error instanceof ModelError)) throw error;
      return isKnown ? "no implementations on available hosts meet all its clauses" : undefined;
    }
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
