import { groupBy, remembered } from "../../common/collections.js";
import type { Ids } from "../../common/ids.js";
import { merged } from "../../common/merged.js";
import type { Catalogue, Implementation, Part } from "../../language/declarations.js";
import type { Expression } from "../../language/expression.js";
import type { Binding } from "../../language/solution.js";
import type { Conjunction } from "../contracts/algebra.js";
import type { Amounts, Contract } from "../contracts/contract.js";
import type { LabelConditions } from "../contracts/labels.js";
import { requireAtMost } from "../limits.js";
import { binderFor, onlyBinding } from "./bind.js";
import {
  type Bound,
  compile,
  compileLabelTest,
  compileTest,
  type Formula,
  passes,
  type Test,
  type Threshold,
  thresholdOf,
} from "./compile.js";
import { type Fit, type FitFinder, fitFinder } from "./fits.js";
import type { Hardware } from "./hardware.js";

export { type Fit, passes };

/** What an implementation asks of its host. Pools that differ only in cost share one, and so its evaluation. */
export interface Filter {
  readonly implementation: Implementation;
  /** The implementation's parts; the same array for all that ask for the same types. */
  readonly shape: readonly Part[];
  readonly conditions: Conjunction;
  readonly labels: LabelConditions;
  readonly tests: readonly Test[];
  /** Those of `tests` that are thresholds, again. */
  readonly thresholds: readonly Threshold[];
  readonly pools: Map<string, Pool>;
}

/** All choices that are interchangeable on hosts: same implementation, hardware conditions, amounts and hardware cost. */
export class Pool {
  readonly filter: Filter;
  readonly id: number;
  /** The part of its cost that reads hardware. */
  readonly cost: Expression;
  readonly amounts: Amounts;
  #costOf?: Formula;
  #finder?: FitFinder;
  #binder?: (host: Hardware) => Bound | undefined;
  #fits?: WeakMap<Hardware, Fit | undefined>;
  /** Whether no request uses it any more. Its `id` may then belong to another pool. */
  isDropped = false;

  constructor(filter: Filter, { remainder, amounts }: Contract, id: number) {
    this.amounts = amounts;
    this.filter = filter;
    this.id = id;
    this.cost = remainder.expression;
  }

  get costOf(): Formula {
    this.#costOf ??= compile(this.cost, this.filter.shape);
    return this.#costOf;
  }

  /**
   * The ways to run on a host that differ in what they use up, whether or not the host has that much. With the
   * bindings of a running deployment, the ways in which that stays.
   */
  fitsOn(host: Hardware, running?: readonly Binding[]): readonly Fit[] {
    this.#finder ??= fitFinder(merged(this.filter, { cost: this.cost, amounts: this.amounts }));
    return this.#finder(host, running);
  }

  /** The cheapest way to run on a host, whatever it consumes. It is the same object for the same hardware. */
  fitOn(host: Hardware): Fit | undefined {
    this.#fits ??= new WeakMap();
    if (!this.#fits.has(host)) this.#fits.set(host, this.#findFit(host));
    return this.#fits.get(host);
  }

  #findFit(host: Hardware): Fit | undefined {
    const { implementation, shape, conditions, labels, tests } = this.filter;
    let bound = onlyBinding(shape, host);
    if (bound === "several") {
      this.#binder ??= binderFor(implementation, conditions.comparisons, this.cost, labels.conditions);
      bound = this.#binder(host);
    }
    if (!bound || !passes(tests, bound)) return undefined;
    const cost = this.costOf(bound);
    return Number.isFinite(cost) ? { bound, cost } : undefined;
  }
}

/** Pools of one filter that were added together. A pool is *open* while hosts have columns for it. */
export interface Batch {
  /** Rises from batch to batch, so that a host can tell which it has seen. */
  readonly serial: number;
  readonly filter: Filter;
  readonly pools: readonly Pool[];
}

/** The share of unused pools at which they are dropped. Until then, a request that comes back finds its pools open. */
const UNUSED_SHARE = 0.25;

const partsIn = remembered(
  ({ components }: Catalogue) =>
    new Set([...components.values()].flatMap(({ implementations }) => implementations.map(({ parts }) => parts))),
);

/** Makes one pool for each kind, and keeps the list of those that hosts have columns for. */
export class Pools {
  readonly #ids: Ids;
  /** By the parts of an implementation, which stay the same object when only a component below it changes. */
  readonly #filters = new WeakMap<readonly Part[], Map<string, Filter>>();
  readonly #shapes: (readonly Part[])[] = [];
  #unopened: Pool[] = [];
  #batches: readonly Batch[] = [];
  #count = 0;
  #serial = 0;
  #mustTidy = false;
  #catalogue?: Catalogue;

  constructor(ids: Ids) {
    this.#ids = ids;
  }

  /** `conditions` are the contract's own, and any that demands have pushed down. */
  get(contract: Contract, conditions: Conjunction): Pool {
    const { remainder, amounts } = contract;
    const filter = this.#filterFor(contract, conditions);
    const key = amounts.key ? `${remainder.key};${amounts.key}` : remainder.key;
    let pool = filter.pools.get(key);
    if (!pool) {
      requireAtMost("pools", this.#count + 1);
      this.#count++;
      pool = new Pool(filter, contract, this.#ids.take());
      filter.pools.set(key, pool);
      this.#unopened.push(pool);
    }
    return pool;
  }

  /** The open pools, which include those in use. It is the same list as before unless one of those is new. */
  open(inUse: readonly (readonly Pool[])[], catalogue: Catalogue): readonly Batch[] {
    if (this.#unopened.length === 0 && !this.#mustTidy && catalogue === this.#catalogue) return this.#batches;
    this.#catalogue = catalogue;
    const used = new Set<Pool>();
    for (const pools of inUse) for (const pool of pools) used.add(pool);

    const wanted = this.#unopened.filter((pool) => used.has(pool));
    const byFilter = groupBy(wanted, ({ filter }) => filter);
    const added = [...byFilter].map(([filter, pools]) => ({ serial: ++this.#serial, filter, pools }));

    const unused = this.#batches.flatMap(({ pools }) => pools.filter((pool) => !used.has(pool)));
    const isDue = this.#mustTidy || unused.length > UNUSED_SHARE * used.size;
    // A pool of a contract that is gone may read what hosts no longer tell.
    const closed = isDue ? unused : unused.filter(({ filter }) => !partsIn(catalogue).has(filter.implementation.parts));
    this.#drop([...this.#unopened.filter((pool) => !used.has(pool)), ...closed]);
    const kept = this.#batches.flatMap((batch) => {
      const pools = batch.pools.filter(({ isDropped }) => !isDropped);
      if (pools.length === batch.pools.length) return batch;
      return pools.length > 0 ? { ...batch, pools } : [];
    });
    this.#unopened = [];
    this.#mustTidy = false;
    if (added.length > 0 || closed.length > 0) this.#batches = [...kept, ...added];
    return this.#batches;
  }

  /** Makes the next `open` drop every pool that is not in use. */
  tidy(): void {
    this.#mustTidy = true;
  }

  #drop(pools: readonly Pool[]): void {
    this.#count -= pools.length;
    for (const pool of pools) pool.isDropped = true;
    for (const { implementation, conditions, labels, pools: siblings } of new Set(pools.map(({ filter }) => filter))) {
      for (const [key, { isDropped }] of siblings) if (isDropped) siblings.delete(key);
      if (siblings.size === 0) this.#filters.get(implementation.parts)?.delete(conditions.key + labels.key);
    }
    this.#ids.release(pools.map(({ id }) => id));
  }

  #filterFor({ implementation, labels }: Contract, conditions: Conjunction): Filter {
    let filters = this.#filters.get(implementation.parts);
    if (!filters) {
      filters = new Map();
      this.#filters.set(implementation.parts, filters);
    }
    const key = conditions.key + labels.key;
    let filter = filters.get(key);
    if (!filter) {
      const shape = this.#shapeOf(implementation.parts);
      const tests = conditions.comparisons.map((comparison) => compileTest(comparison, shape));
      for (const condition of labels.conditions) tests.push(compileLabelTest(condition));
      const thresholds = conditions.comparisons
        .map((one) => thresholdOf(one, shape))
        .filter((one) => one !== undefined);
      filter = { implementation, shape, conditions, labels, tests, thresholds, pools: new Map() };
      filters.set(key, filter);
    }
    return filter;
  }

  #shapeOf(parts: readonly Part[]): readonly Part[] {
    const isSame = (shape: readonly Part[]): boolean =>
      shape.length === parts.length &&
      shape.every(({ type, parent }, k) => type === parts[k].type && parent === parts[k].parent);
    return this.#shapes.find(isSame) ?? this.#shapes[this.#shapes.push(parts) - 1];
  }
}
