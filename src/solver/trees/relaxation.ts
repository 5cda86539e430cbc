import { compensatedSum } from "../../common/sum.js";
import { priceRange } from "../relaxation/lagrangian.js";
import type { Forest, Root } from "./forest.js";
import { Sieve } from "./frontier.js";
import type { Market } from "./market.js";
import { type Priced, type Pricer, Pricing } from "./pricing.js";

/** The labels that a frontier may have: in a hasty search for a tree, in others, where one found none, and for a bound. */
const LABELS = { hasty: 12, tree: 48, retry: 400, bound: 640 };

/** The cheapest valid tree of each root at some shadow prices. */
export interface Sweep {
  readonly prices: Float64Array;
  readonly trees: readonly Priced[];
  /** What the Lagrangian bound would be, had the sieve lost no tree. */
  readonly value: number;
}

/** The Lagrangian relaxation that charges for the limits, and keeps the tests. */
export class TreeRelaxation {
  readonly forest: Forest;
  readonly costs: Float64Array;
  /** By root: the excess of its last tree, which is the guess for the next. */
  readonly #excesses = new Map<Root, number>();
  readonly #sieves = {
    hasty: new Sieve(LABELS.hasty, false),
    tree: new Sieve(LABELS.tree, false),
    retry: new Sieve(LABELS.retry, false),
    bound: new Sieve(LABELS.bound, true),
  };
  #typical?: number;
  #costsToServe?: Float64Array;

  constructor(forest: Forest, costs: Float64Array) {
    this.forest = forest;
    this.costs = costs;
  }

  /** About what a cheap tree costs. */
  get typical(): number {
    this.#typical ??= priceRange({ ...this.forest.problem, cost: this.costs }).cheap;
    return this.#typical;
  }

  /** The cheapest valid tree that it finds for a root. That may want more of a host than is left. */
  readonly price: Pricer = (root, market) => this.#price(root, market, this.#sieves.tree);

  /** Several times as fast, for a tree that costs a little more. */
  readonly priceHastily: Pricer = (root, market) => this.#price(root, market, this.#sieves.hasty);

  #price(root: Root, market: Market, sieve: Sieve): Priced | undefined {
    const pricing = new Pricing(this.forest, root, market);
    const guess = (): number => 1.2 * (this.#excesses.get(root) ?? 0.01 * this.typical);
    const found = pricing.cheapest(sieve, guess) ?? pricing.retry(this.#sieves.retry);
    if (found?.excess && !market.surcharge) this.#excesses.set(root, found.excess);
    return found;
  }

  /** Undefined where it finds no tree for some root, or is over before it has. */
  sweep(prices: Float64Array, isOver: () => boolean): Sweep | undefined {
    const trees: Priced[] = [];
    for (const root of this.forest.roots) {
      const found = isOver() ? undefined : this.price(root, this.#marketAt(prices));
      if (!found) return undefined;
      trees.push(found);
    }
    return { prices, trees, value: compensatedSum([...trees.map(({ price }) => price), -this.#worthAt(prices)]) };
  }

  /** The sweep with trees that serve their request in place of those that shed it, where there are any. */
  serving({ prices, trees }: Sweep): Omit<Sweep, "value"> {
    const { roots } = this.forest;
    const served = (found: Priced, index: number): Priced | undefined =>
      this.#isWaiver(roots[index], found.tree.column) ? this.price(roots[index], this.#marketToServe(prices)) : found;
    return { prices, trees: trees.map((found, index) => served(found, index) ?? found) };
  }

  /** The roots that can be shed, and that no tree would serve even with all hosts to itself. */
  hopeless(): Root[] {
    const { roots, suppliers } = this.forest;
    const sheddable = roots.filter((root) => suppliers[root.row].some((column) => this.#isWaiver(root, column)));
    if (sheddable.length === 0) return [];
    // With nothing to pay, only the best values count, and frontiers are tiny.
    const costs = this.#marketToServe(new Float64Array()).costs.map((cost) => (cost === Infinity ? cost : 0));
    const market = { ...this.#marketAt(new Float64Array(suppliers.length)), costs };
    return sheddable.filter(
      (root) => new Pricing(this.forest, root, market).bound(this.#sieves.bound, Infinity) === Infinity,
    );
  }

  /** No solution costs less. A sweep at these prices spares it the search among dearer trees. */
  boundAt(prices: Float64Array, sweep: Sweep | undefined, isOver: () => boolean): number {
    const market = this.#marketAt(prices);
    const floors = this.forest.roots.map((root, index) => {
      const excess = isOver() || !root.hasBudget ? 0 : (sweep?.trees[index] ?? this.price(root, market))?.excess;
      return new Pricing(this.forest, root, market).bound(this.#sieves.bound, excess ?? Infinity);
    });
    if (floors.includes(Infinity)) return Infinity;
    const terms = [...floors, -this.#worthAt(prices)];
    return compensatedSum(terms) - 16 * Number.EPSILON * terms.reduce((sum, term) => sum + Math.abs(term), 0);
  }

  /** The shadow prices in duals of a problem that has the forest's rows first. */
  pricesOf(duals: Float64Array): Float64Array {
    const { rowUpper } = this.forest.problem;
    const prices = new Float64Array(rowUpper.length);
    for (const row of this.forest.limits) if (duals[row] < 0 && duals[row] > -Infinity) prices[row] = -duals[row];
    return prices;
  }

  #marketAt(prices: Float64Array): Market {
    return { costs: this.costs, prices, room: this.forest.problem.rowUpper };
  }

  #isWaiver({ hasBudget }: Root, column: number): boolean {
    return hasBudget && !this.forest.rules[column];
  }

  #marketToServe(prices: Float64Array): Market {
    this.#costsToServe ??= this.costs.slice();
    for (const root of this.forest.roots) {
      for (const column of this.forest.suppliers[root.row])
        if (this.#isWaiver(root, column)) this.#costsToServe[column] = Infinity;
    }
    return { ...this.#marketAt(prices), costs: this.#costsToServe };
  }

  /** What all room is worth. */
  #worthAt(prices: Float64Array): number {
    return compensatedSum(this.forest.limits.map((row) => prices[row] * this.forest.problem.rowUpper[row]));
  }
}

/** Shadow prices between two sets. `weight` is that of the first. */
export const blend = (first: Float64Array, weight: number, second: Float64Array): Float64Array =>
  first.map((price, row) => weight * price + (1 - weight) * second[row]);
