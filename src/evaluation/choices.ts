import { groupBy } from "../common/collections.js";
import { merged } from "../common/merged.js";
import type { Component, Implementation, Objective, RequestDeclaration } from "../language/declarations.js";
import { allOf, type Comparison, type Conjunction, decide, isLink, substitute } from "./contracts/algebra.js";
import { type Contract, contractOf, withConditions, withMeta } from "./contracts/contract.js";
import { type Charge, costOfCharge, keyOfCharge, NO_CHARGE, withCost } from "./contracts/cost.js";
import { type Judge, judgeOf } from "./contracts/demands.js";
import { decideLabels } from "./contracts/labels.js";
import { type Surroundings, variantsOf } from "./contracts/variants.js";
import { admits, type Deployment } from "./end-to-end/admits.js";
import { STEPS } from "./end-to-end/effort.js";
import type { Link } from "./end-to-end/relax.js";
import type { Survey } from "./end-to-end/survey.js";
import { type Case, enumerating, refusing, relaxing, type Treatment, Unsuited } from "./end-to-end/treatments.js";
import type { Pool, Pools } from "./hosts/pools.js";
import { requireAtMost } from "./limits.js";

/** The place of one required instance. Alternative parents share it, since only one of them is chosen. */
export interface Slot {
  readonly component: Component;
  /** The distinct demands on it. */
  readonly demands: Demand[];
}

export interface Demand {
  readonly slot: Slot;
  readonly clauses: Conjunction;
  /** What the choices pay on top of their own cost, because the cost of a deployment above them reads their values. */
  readonly charge: Charge;
  /** The choices that meet it, and whose own demands can be met. */
  readonly accepted: Choice[];
}

/** One way to fill a slot, on any host of its pool. */
export interface Choice {
  readonly implementation: Implementation;
  /** What it costs apart from the host. */
  readonly cost: number;
  readonly pool: Pool;
  /** One for each of the implementation's instances. */
  readonly demands: readonly Demand[];
  /** Where the choices are relaxed: its clauses on end-to-end values. */
  readonly link?: Link;
}

/** All that can serve one request. */
export interface Choices {
  readonly root: Demand;
  /** Also those of implementations that no demand accepts, so that a new demand needs no new pool. */
  readonly pools: readonly Pool[];
  readonly size: number;
  /** How many demands were tested on an implementation. */
  readonly tests: number;
  readonly evaluations: number;
  /** The steps of an enumeration that was too long, and went on only because no solver can take the clauses. */
  readonly forcedSteps?: number;
  /** Whether a clause on an end-to-end value was enumerated or relaxed. */
  readonly isEndToEnd: boolean;
  /** Where the choices are relaxed, not every tree of them is valid. This tells. */
  readonly admits?: (deployments: readonly Deployment[]) => boolean;
}

/** What choices are made from, besides the request. */
export interface Sources {
  readonly objective: Objective;
  readonly pools: Pools;
  readonly valuesOf: Surroundings["valuesOf"];
  /** Undefined where end-to-end values are refused. */
  readonly endToEnd?: EndToEnd;
}

export interface EndToEnd {
  readonly survey: () => Survey;
  /** Whether a request that has taken so many steps to enumerate is better relaxed. */
  readonly shouldRelax: (steps: number) => boolean;
}

/** A slot while it is unfolded. */
interface Draft extends Slot {
  readonly demandsByKey: Map<string, Demand>;
  /** The k-th is for the k-th instance of that component. */
  readonly children: Map<Component, Draft[]>;
  /** Those of the implementation that was last offered. The next mostly requires the same components. */
  lastBelow: readonly Draft[];
}

const draftOf = (component: Component): Draft => ({
  component,
  demands: [],
  demandsByKey: new Map(),
  children: new Map(),
  lastBelow: [],
});

/**
 * Evaluates the clauses between components, so that the solver sees only which choices go together. End-to-end values
 * are enumerated. Where they are too many, the clauses on them are left to the solver, if it can take them.
 */
export function choicesOf(request: RequestDeclaration, sources: Sources): Choices {
  const { objective, endToEnd } = sources;
  const contracts = new Map<Component, readonly Contract[]>();
  let evaluations = 0;

  function contractsOf(component: Component): readonly Contract[] {
    let known = contracts.get(component);
    if (!known) {
      known = component.implementations
        .map((one) => contractOf(one, objective, request))
        .filter((one) => one !== undefined);
      contracts.set(component, known);
      evaluations += component.implementations.length;
    }
    return known;
  }

  const unfoldBy = (treat: Treat): Choices => merged(unfolded(request, sources, contractsOf, treat), { evaluations });
  if (!endToEnd) return unfoldBy(() => refusing);
  const { survey, shouldRelax } = endToEnd;
  const context = { contractsOf, survey };
  function enumeratedAnyway(): Choices {
    let forcedSteps = 0;
    const choices = unfoldBy((open) =>
      enumerating(context, request.name, open, (steps) => {
        forcedSteps = steps;
        return false;
      }),
    );
    return merged(choices, { forcedSteps });
  }
  return (
    ifSuited(() => unfoldBy((open) => enumerating(context, request.name, open, shouldRelax))) ??
    ifSuited(() => ({ ...unfoldBy(() => relaxing(context)), admits: (tree) => admits(request, tree) })) ??
    enumeratedAnyway()
  );
}

function ifSuited(attempt: () => Choices): Choices | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof Unsuited) return undefined;
    throw error;
  }
}

type Treat = (open: (contract: Contract) => void) => Treatment;

function unfolded(
  request: RequestDeclaration,
  { pools, valuesOf }: Sources,
  contractsOf: Surroundings["contractsOf"],
  treat: Treat,
): Omit<Choices, "evaluations"> {
  const treatment = treat(open);
  const used = new Set<Pool>();
  let [size, tests, isEndToEnd] = [0, 0, false];

  function poolOf(contract: Contract): Pool {
    const pool = pools.get(contract, contract.conditions);
    used.add(pool);
    return pool;
  }

  function open(contract: Contract): void {
    if (!contract.amounts.areLinked && (contract.isSummed || !contract.linkedCost)) poolOf(contract);
  }

  function choose({ contract, link }: Case, below: readonly Draft[]): Choice {
    requireAtMost("choices", ++size);
    const { implementation, constant: cost, charges } = contract;
    const demands = below.map((child, instance) => {
      const clauses = contract.demands[instance];
      const known = child.demands.length;
      const demand = demandOn(child, clauses, charges[instance]);
      // Counted ahead, so that a hopeless enumeration ends early.
      const isNew = clauses.isEnumerated && child.demands.length > known;
      if (isNew) treatment.spend?.(STEPS.test * child.component.implementations.length);
      return demand;
    });
    return { implementation, cost, pool: poolOf(contract), demands, link };
  }

  /** For demands with the same charge, which the contract's cost includes. */
  function offer(slot: Draft, demands: readonly Demand[], judge: Judge, contract: Contract): void {
    const below = slotsBelow(slot, contract.implementation);
    const isLinked = readsInstances(contract) || treatment.covers?.(contract);
    let treat: ReturnType<typeof treater> | undefined;
    let plain: Choice | undefined;
    let isPushed = false;

    tests += demands.length;
    requireAtMost("demands to test", tests);
    const verdicts = judge(contract);
    for (let k = 0; k < demands.length; k++) {
      // Where what it provides reads its host, the demand is pushed down into the conditions of its pool.
      const pushed = verdicts[k];
      if (!pushed) continue;
      const { clauses, accepted } = demands[k];
      if (isLinked || (pushed.length > 0 && (clauses.isEnumerated || pushed.some(isLink)))) {
        isEndToEnd = true;
        treat ??= treater(slot, contract, below);
        for (const choice of treat(pushed)) accepted.push(choice);
      } else if (pushed.length > 0) {
        isPushed = true;
        accepted.push(choose({ contract: withConditions(contract, pushed) }, below));
      } else {
        plain ??= choose({ contract }, below);
        accepted.push(plain);
      }
    }
    if (!plain && !isPushed && !treat) open(contract);
  }

  /** Gives the choices of a contract under a demand. Demands that allow the same case share its choice. */
  function treater(
    slot: Draft,
    contract: Contract,
    below: readonly Draft[],
  ): (pushed: readonly Comparison[]) => Choice[] {
    const [byDemand, byCase] = [new Map<string, Choice[]>(), new Map<string | Case, Choice>()];

    function choiceOf(one: Case): Choice {
      const key = one.link ? one : keyOfCase(one.contract);
      treatment.spend?.(byCase.has(key) ? 1 : STEPS.choice);
      const choice = byCase.get(key) ?? choose(one, below);
      byCase.set(key, choice);
      return choice;
    }

    return (pushed) => {
      const { key } = allOf(pushed);
      const choices = byDemand.get(key) ?? [
        ...new Set(treatment.casesOf(contract, pushed, { slot, below }).map(choiceOf)),
      ];
      byDemand.set(key, choices);
      return choices;
    };
  }

  function unfold(slot: Draft): void {
    const contracts = contractsOf(slot.component);
    const groups = slot.demands.length > 0 ? groupBy(slot.demands, ({ charge }) => keyOfCharge(charge)).values() : [[]];
    for (const demands of groups) {
      const judge = judgeOf(demands.map(({ clauses }) => clauses));
      for (const contract of contracts) {
        const charged = chargedWith(treatment.prepare?.(contract) ?? contract, demands.at(0)?.charge);
        if (!charged) continue;
        for (const variant of variantsOf(charged, { contractsOf, valuesOf })) offer(slot, demands, judge, variant);
      }
    }
    for (const children of slot.children.values()) children.forEach(unfold);
    const isUnmet = ({ demands }: Draft): boolean => demands.some(({ accepted }) => accepted.length === 0);
    if (![...slot.children.values()].some((children) => children.some(isUnmet))) return;
    for (const { accepted } of slot.demands) retain(accepted, isViable);
  }

  const top = draftOf(request.target);
  const clauses =
    decideLabels(request.labelClauses, request.labels) && decide(request.requiring, withMeta(request.meta));
  const root = clauses
    ? demandOn(top, allOf(clauses), NO_CHARGE)
    : { slot: top, clauses: allOf([]), charge: NO_CHARGE, accepted: [] };
  unfold(top);
  return { root, pools: [...used], size, tests, isEndToEnd };
}

const readsInstances = ({ links, linkedCost, amounts }: Contract): boolean =>
  links.length > 0 || linkedCost !== undefined || amounts.areLinked;

const chargedWith = (contract: Contract, charge = NO_CHARGE): Contract | undefined =>
  charge.size > 0 ? withCost(contract, substitute(costOfCharge(charge), contract.provide)) : contract;

const keyOfCase = ({ conditions, demands, constant, remainder, amounts }: Contract): string =>
  [conditions.key, constant, remainder.key, amounts.key, ...demands.map(({ key }) => key)].join(";");

const isViable = ({ demands }: Choice): boolean => demands.every(({ accepted }) => accepted.length > 0);

function retain<Item>(items: Item[], test: (item: Item) => boolean): void {
  let kept = 0;
  for (const item of items) if (test(item)) items[kept++] = item;
  items.length = kept;
}

function slotsBelow(slot: Draft, { instances }: Implementation): readonly Draft[] {
  const { children, lastBelow } = slot;
  if (
    lastBelow.length === instances.length &&
    instances.every(({ component }, k) => component === lastBelow[k].component)
  )
    return lastBelow;
  const counts = new Map<Component, number>();
  slot.lastBelow = instances.map(({ component }) => {
    const k = counts.get(component) ?? 0;
    counts.set(component, k + 1);
    const slots = children.get(component) ?? [];
    children.set(component, slots);
    slots[k] ??= draftOf(component);
    return slots[k];
  });
  return slot.lastBelow;
}

function demandOn(slot: Draft, clauses: Conjunction, charge: Charge): Demand {
  const key = clauses.key + keyOfCharge(charge);
  let demand = slot.demandsByKey.get(key);
  if (!demand) {
    demand = { slot, clauses, charge, accepted: [] };
    slot.demandsByKey.set(key, demand);
    slot.demands.push(demand);
  }
  return demand;
}
