import type { Component, Implementation, Objective, RequestDeclaration } from "../language/declarations.js";
import { allOf, type Comparison, type Conjunction, decide } from "./contracts/algebra.js";
import { type Contract, contractOf, withMeta } from "./contracts/contract.js";
import { decideLabels } from "./contracts/labels.js";
import { type Surroundings, variantsOf } from "./contracts/variants.js";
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
}

/** A slot while it is unfolded. */
interface Draft extends Slot {
  readonly demandsByKey: Map<string, Demand>;
  /** The k-th is for the k-th instance of that component. */
  readonly children: Map<Component, Draft[]>;
}

const draftOf = (component: Component): Draft => ({
  component,
  demands: [],
  demandsByKey: new Map(),
  children: new Map(),
});

/** Evaluates the clauses between components, so that the solver sees only which choices go together. */
export function choicesOf(
  request: RequestDeclaration,
  objective: Objective,
  pools: Pools,
  valuesOf: Surroundings["valuesOf"],
): Choices {
  const contracts = new Map<Component, readonly Contract[]>();
  const used = new Set<Pool>();
  let [size, tests, evaluations] = [0, 0, 0];

  function contractsOf(component: Component): readonly Contract[] {
    let known = contracts.get(component);
    if (!known) {
      known = component.implementations.flatMap((one) => contractOf(one, objective, request) ?? []);
      contracts.set(component, known);
      evaluations += component.implementations.length;
    }
    return known;
  }

  function poolOf(contract: Contract, pushed: readonly Comparison[]): Pool {
    const { conditions } = contract;
    const all = pushed.length > 0 ? allOf([...conditions.comparisons, ...pushed]) : conditions;
    const pool = pools.get(contract, all);
    used.add(pool);
    return pool;
  }

  function offer(slot: Draft, contract: Contract): void {
    const { implementation, constant: cost } = contract;
    const below = slotsBelow(slot, implementation);
    const choose = (pushed: readonly Comparison[]): Choice => {
      requireAtMost("choices", ++size);
      const demands = below.map((child, instance) => demandOn(child, contract.demands[instance]));
      return { implementation, cost, pool: poolOf(contract, pushed), demands };
    };

    tests += slot.demands.length;
    requireAtMost("demands to test", tests);
    let plain: Choice | undefined;
    let isPushed = false;
    for (const { clauses, accepted } of slot.demands) {
      // Where what it provides reads its host, the demand is pushed down into the conditions of its pool.
      const pushed = decide(clauses.comparisons, contract.provide);
      if (pushed?.length) isPushed = true;
      if (pushed?.length === 0) plain ??= choose(pushed);
      if (pushed) accepted.push(pushed.length === 0 && plain ? plain : choose(pushed));
    }
    if (!plain && !isPushed) poolOf(contract, []);
  }

  function unfold(slot: Draft): void {
    for (const contract of contractsOf(slot.component)) {
      for (const variant of variantsOf(contract, { contractsOf, valuesOf })) offer(slot, variant);
    }
    for (const children of slot.children.values()) children.forEach(unfold);
    for (const { accepted } of slot.demands) retain(accepted, isViable);
  }

  const top = draftOf(request.target);
  const clauses =
    decideLabels(request.labelClauses, request.labels) && decide(request.requiring, withMeta(request.meta));
  const root = clauses ? demandOn(top, allOf(clauses)) : { slot: top, clauses: allOf([]), accepted: [] };
  unfold(top);
  return { root, pools: [...used], size, tests, evaluations };
}

const isViable = ({ demands }: Choice): boolean => demands.every(({ accepted }) => accepted.length > 0);

function retain<Item>(items: Item[], test: (item: Item) => boolean): void {
  let kept = 0;
  for (const item of items) if (test(item)) items[kept++] = item;
  items.length = kept;
}

function slotsBelow({ children }: Draft, { instances }: Implementation): Draft[] {
  if (instances.length === 0) return [];
  const counts = new Map<Component, number>();
  return instances.map(({ component }) => {
    const k = counts.get(component) ?? 0;
    counts.set(component, k + 1);
    const slots = children.get(component) ?? [];
    children.set(component, slots);
    slots[k] ??= draftOf(component);
    return slots[k];
  });
}

function demandOn(slot: Draft, clauses: Conjunction): Demand {
  let demand = slot.demandsByKey.get(clauses.key);
  if (!demand) {
    demand = { slot, clauses, accepted: [] };
    slot.demandsByKey.set(clauses.key, demand);
    slot.demands.push(demand);
  }
  return demand;
}
