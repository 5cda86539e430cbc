import { HOST, type Rule, type Step } from "../problem/budget.js";
import { type Forest, NONE, type Root } from "./forest.js";
import { NO_VALUES, programOf, type Stage } from "./formulas.js";
import { type Frontier, isOrdered, type Label, type Sieve, START } from "./frontier.js";
import { type Market, priceOf } from "./market.js";
import { Readings, type Tree } from "./tree.js";

export interface Priced {
  readonly tree: Tree;
  readonly price: number;
  /** How much dearer it is than the cheapest tree, which may fail a test. */
  readonly excess: number;
}

/** Finds the cheapest valid tree of a root, which may want more of a host than is left. */
export type Pricer = (root: Root, market: Market) => Priced | undefined;

/** A search that finds nothing is repeated with this many times the excess, and in the end with any. */
const WIDENING = [1, 4, 16, Infinity];

/** Prices that were added up in another order may differ by this share. */
const ROUNDING = 1e-12;

/**
 * The resource-constrained shortest tree of one root in one market. One pass over the columns gives the cheapest trees
 * whatever the tests. Where that fails one, labels go up from the leaves, as far as they are within some excess of it.
 */
export class Pricing {
  /** The price of the cheapest tree whatever the tests; Infinity where there is none. */
  readonly least: number;
  readonly #forest: Forest;
  readonly #root: Root;
  readonly #market: Market;
  /** By column from the root's first: its own price, that of its cheapest host column, and that with all it needs. */
  readonly #own: Float64Array;
  readonly #hosting: Float64Array;
  readonly #whole: Float64Array;
  readonly #sites: Int32Array;
  /** By row: its cheapest supplier. */
  readonly #cheapest = new Map<number, number>();
  #mayHaveMissed = false;

  constructor(forest: Forest, root: Root, market: Market) {
    const { starts, entryRows, upper } = forest.problem;
    const { first, end } = root;
    this.#forest = forest;
    this.#root = root;
    this.#market = market;
    this.#own = new Float64Array(end - first);
    this.#hosting = new Float64Array(end - first);
    this.#whole = new Float64Array(end - first).fill(Infinity);
    this.#sites = new Int32Array(end - first).fill(NONE);

    const bestSites = new Map<number, number>();
    for (let column = first, k = 0; column < end; column++, k++) {
      const slot = forest.slotOf(column);
      if (upper[column] === 0 || market.isBarred?.(column, slot)) continue;
      const [pool, held] = [forest.pools[column], this.#heldFor(column)];
      this.#own[k] = priceOf(forest, market, column, held);
      if (pool !== NONE) {
        const key = pool + (market.isBarred ? slot : held + 1) * forest.suppliers.length;
        this.#sites[k] = bestSites.get(key) ?? this.#bestSite(pool, slot, held);
        bestSites.set(key, this.#sites[k]);
        this.#own[k] += market.surcharge ?? 0;
        this.#hosting[k] =
          this.#sites[k] === NONE ? Number.POSITIVE_INFINITY : priceOf(forest, market, this.#sites[k], held);
      }
      this.#whole[k] = forest.needs[column].reduce(
        (sum, row) => sum + this.#priceOfRow(row),
        this.#own[k] + this.#hosting[k],
      );
      const row = entryRows[starts[column]];
      if (this.#whole[k] < this.#priceOfRow(row)) this.#cheapest.set(row, column);
    }
    this.least = this.#priceOfRow(root.row);
  }

  /** A valid tree, and the cheapest unless the sieve has lost it. `guess` gives about its excess. */
  cheapest(sieve: Sieve, guess: () => number): Priced | undefined {
    if (this.least === Infinity) return undefined;
    const tree = this.#cheapestTree(this.#root.row);
    if (!this.#root.hasBudget || new Readings(this.#forest, tree).isValid)
      return { tree, price: this.least, excess: 0 };
    const excess = guess();
    for (const factor of WIDENING) {
      sieve.isLossy = false;
      const found = this.#within(sieve, factor === Infinity ? factor : factor * excess);
      if (found) return found;
    }
    this.#mayHaveMissed = sieve.isLossy;
    return undefined;
  }

  /** After `cheapest` found none: looks again with a finer sieve, if the other may have lost them all. */
  retry(sieve: Sieve): Priced | undefined {
    return this.#mayHaveMissed ? this.#within(sieve, Infinity) : undefined;
  }

  /** No valid tree has a lower price. The sieve must be one for bounds, and `excess` that of a valid tree, or Infinity. */
  bound(sieve: Sieve, excess: number): number {
    if (excess === 0 || this.least === Infinity) return this.least;
    sieve.isLossy = false;
    const cost = this.#search(sieve, excess)?.cost ?? Infinity;
    return sieve.isLossy ? this.least : Math.max(this.least, Math.min(cost, this.least + excess));
  }

  #within(sieve: Sieve, excess: number): Priced | undefined {
    const label = this.#search(sieve, excess);
    return label && { tree: this.#treeOf(label), price: label.cost, excess: label.cost - this.least };
  }

  #heldFor(column: number): number {
    return this.#market.held?.get(this.#forest.slotOf(column)) ?? NONE;
  }

  #priceOfRow(row: number): number {
    const column = this.#cheapest.get(row);
    return column === undefined ? Number.POSITIVE_INFINITY : this.#whole[column - this.#root.first];
  }

  #bestSite(pool: number, slot: number, held: number): number {
    const [forest, market] = [this.#forest, this.#market];
    const home = held === NONE ? NONE : forest.hosts[held];
    let [best, least] = [NONE, Infinity];
    for (const site of forest.suppliers[pool]) {
      if (market.costs[site] > least) continue;
      const price = priceOf(forest, market, site, held);
      const isBetter = price < least || (price === least && forest.hosts[site] === home);
      if (isBetter && !market.isBarred?.(site, slot)) {
        best = site;
        least = price;
      }
    }
    return best;
  }

  #cheapestTree(row: number): Tree {
    const column = this.#cheapest.get(row) ?? NONE;
    const below = this.#forest.needs[column].map((needed) => this.#cheapestTree(needed));
    return { column, site: this.#sites[column - this.#root.first], below };
  }

  /** For each column, the least excess of any tree that uses it. */
  #reducedCosts(): Float64Array {
    const { starts, entryRows } = this.#forest.problem;
    const entrances = new Map([[this.#root.row, 0]]);
    const reducedCosts = this.#whole.slice();
    for (let k = reducedCosts.length - 1; k >= 0; k--) {
      if (reducedCosts[k] === Infinity) continue;
      const column = this.#root.first + k;
      const row = entryRows[starts[column]];
      reducedCosts[k] += (entrances.get(row) ?? Infinity) - this.#priceOfRow(row);
      for (const needed of this.#forest.needs[column]) {
        if (reducedCosts[k] < (entrances.get(needed) ?? Infinity)) entrances.set(needed, reducedCosts[k]);
      }
    }
    return reducedCosts;
  }

  #search(sieve: Sieve, excess: number): Label | undefined {
    const forest = this.#forest;
    const { first } = this.#root;
    const reducedCosts = this.#reducedCosts();
    const frontiers = new Map<number, Frontier>();

    const frontierOf = (row: number): Frontier => {
      let frontier = frontiers.get(row);
      if (frontier) return frontier;
      const parts = forest.suppliers[row].flatMap((column) => {
        const reducedCost = reducedCosts[column - first];
        const spare = excess - reducedCost + ROUNDING * (Math.abs(this.least) + Math.abs(this.#whole[column - first]));
        const part = reducedCost < Infinity && spare >= 0 ? frontierBy(column, spare) : undefined;
        return part?.labels.length ? part : [];
      });
      frontier =
        parts.length === 1
          ? parts[0]
          : sieve.sift(
              parts.flatMap(({ labels }) => labels),
              parts.at(0)?.directions ?? NO_VALUES,
            );
      frontiers.set(row, frontier);
      return frontier;
    };

    /** The labels of a column that cost at most `spare` more than its cheapest. */
    const frontierBy = (column: number, spare: number): Frontier | undefined => {
      const [rule, needs, own] = [forest.rules[column], forest.needs[column], this.#own[column - first]];
      if (!rule) {
        const { labels, directions } = needs.length > 0 ? frontierOf(needs[0]) : START;
        return {
          labels: labels.map((source) => ({
            cost: source.cost + own,
            values: source.values,
            column,
            state: undefined,
            source,
          })),
          directions,
        };
      }
      const leastOf = (source: Stage["source"]): number => {
        if (typeof source !== "number") return source.reduce((sum, stage) => sum + leastOf(stage.source), 0);
        return source === HOST ? this.#hosting[column - first] : this.#priceOfRow(needs[source]);
      };
      const through = (stages: Stage["source"], cost: number): Frontier => {
        if (typeof stages === "number")
          return stages === HOST ? this.#hostsFor(column, rule, sieve, spare) : frontierOf(needs[stages]);
        let state: Frontier = { labels: [{ ...START.labels[0], cost }], directions: NO_VALUES };
        let cutoff = cost + spare;
        for (const stage of stages) {
          const source = through(stage.source, 0);
          if (source.labels.length === 0) return source;
          cutoff += leastOf(stage.source);
          state = sieve.join(state, source, stage, column, cutoff);
          if (state.labels.length === 0) break;
        }
        return state;
      };
      return through(programOf(rule).stages, own);
    };

    return frontierOf(this.#root.row).labels[0];
  }

  #hostsFor(column: number, rule: Rule, sieve: Sieve, spare: number): Frontier {
    const forest = this.#forest;
    const market = this.#market;
    const { termsOn, termDirections: directions } = programOf(rule);
    const k = column - this.#root.first;
    if (forest.pools[column] === NONE || directions.length === 0) {
      return { labels: [hostLabel(this.#sites[k], this.#hosting[k], termsOn(forest.hosts[column]))], directions };
    }
    const held = this.#heldFor(column);
    const isSorted = isOrdered(directions);
    const labels: Label[] = [];
    // With the best hosts first, only one that is cheaper than all before it counts.
    const cheapest = this.#hosting[k];
    let most = cheapest + spare;
    for (const site of forest.sitesOf(rule)) {
      const price = market.costs[site] <= most ? priceOf(forest, market, site, held) : Number.POSITIVE_INFINITY;
      if (price > most || price === Infinity || market.isBarred?.(site, rule.slot)) continue;
      if (isSorted && price === labels.at(-1)?.cost) continue;
      labels.push(hostLabel(site, price, termsOn(forest.hosts[site])));
      if (isSorted && price <= cheapest) break;
      if (isSorted) most = Math.max(cheapest, price - sieve.resolutionFor(labels[0].cost - cheapest));
    }
    return sieve.sift(labels.reverse(), directions);
  }

  #treeOf(label: Label): Tree {
    const { column } = label;
    const rule = this.#forest.rules[column];
    const below: Tree[] = [];
    if (!rule) {
      if (label.source && this.#forest.needs[column].length > 0) below.push(this.#treeOf(label.source));
      return { column, site: NONE, below };
    }
    let site = NONE;
    const unwind = (steps: readonly Step[], last: Label): void => {
      let step: Label | undefined = last;
      for (const { source } of steps.toReversed()) {
        const taken = step?.source;
        if (!taken) break;
        if (typeof source !== "number") unwind(source, taken);
        else if (source === HOST) site = taken.column;
        else below[source] = this.#treeOf(taken);
        step = step?.state;
      }
    };
    unwind(rule.steps, label);
    return { column, site, below };
  }
}

const hostLabel = (column: number, cost: number, values: Label["values"]): Label => ({
  cost,
  values,
  column,
  state: undefined,
  source: undefined,
});
