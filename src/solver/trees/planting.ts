import { largestOf } from "../problem/mip.js";
import { type Forest, NONE, type Root } from "./forest.js";
import { book, type Market, priceOf } from "./market.js";
import type { Priced } from "./pricing.js";
import { columnsOf, hostOf, nodesOf, Readings, type Tree } from "./tree.js";

/** Finds the cheapest valid tree of a root, which may want more of a host than is left. */
export type Pricer = (root: Root, market: Market) => Priced | undefined;

type Terms = Omit<Market, "room" | "held">;

/** How often roots may take room from others before a planting gives up. */
const EVICTIONS = 30;

const ROUNDING = 1e-12;

/** How often a root is priced again because its deployments were in each other's way. */
const ROUNDS = { toImprove: 2, toFit: 8 };

/** Trees that fit the limits together, and the room that they leave. */
export class Planting {
  readonly trees: (Tree | undefined)[];
  readonly #forest: Forest;
  readonly #price: Pricer;
  readonly #room: Float64Array;
  /** By root and then by slot: the hosts that are set aside until it has a tree. */
  readonly #held: Map<number, number>[];

  constructor(forest: Forest, price: Pricer, trees: readonly (Tree | undefined)[] = []) {
    this.#forest = forest;
    this.#price = price;
    this.#room = forest.problem.rowUpper.slice();
    this.#held = forest.roots.map(() => new Map());
    this.trees = forest.roots.map((_, index) => trees.at(index));
    for (const tree of trees) if (tree) this.#book(tree, 1);
  }

  /** Sets aside the hosts that deployments run on, so that no other root takes them first. False where there are none. */
  holdRunning(): boolean {
    const { roots, hosts, problem } = this.#forest;
    for (const [index, { first, end }] of roots.entries()) {
      for (let column = first; column < end; column++) {
        if (hosts[column] !== NONE && problem.upper[column] > 0) this.#hold(index, column, hosts[column]);
      }
    }
    return this.#held.some(({ size }) => size > 0);
  }

  /** Gives a root the cheapest tree that it finds in the room that is left, or keeps its own. False where it has none. */
  plant(index: number, terms: Terms): boolean {
    const forest = this.#forest;
    const market = { ...terms, room: this.#room, held: this.#held[index] };
    const ample = { ...terms, room: forest.problem.rowUpper, tolls: undefined };
    const priceOfAll = (tree: Tree): number =>
      nodesOf(tree).reduce((sum, { column, site }) => {
        const hosting = site === NONE ? 0 : priceOf(forest, ample, site) + (terms.surcharge ?? 0);
        return sum + priceOf(forest, ample, column) + hosting;
      }, 0);

    let best = this.trees[index];
    if (best) this.#turnToHolds(index, best);
    if (best && !new Readings(forest, best).isValid) best = undefined;
    let least = best ? priceOfAll(best) : Infinity;
    for (let round = 0; round < (best ? ROUNDS.toImprove : ROUNDS.toFit); round++) {
      const found = this.#price(forest.roots[index], market);
      if (!found || found.price >= least) break;
      const { tree } = found;
      this.#release(index);
      this.#book(tree, 1);
      const price = this.#untangle(tree, market) ? priceOfAll(tree) : Infinity;
      if (price < least) [best, least] = [tree, price];
      this.#turnToHolds(index, tree, round % 2 === 1);
      if (price <= found.price + ROUNDING * Math.abs(price)) break;
    }
    this.#release(index);
    this.trees[index] = best;
    if (best) this.#book(best, 1);
    return best !== undefined;
  }

  /**
   * Plants the roots whose tree is missing or fails a test, in the given order. One that finds no room takes it from
   * others, which are then planted again. Returns whether all have a tree in the end.
   */
  plantAll(order: readonly number[], terms: Terms, mayEvict: () => boolean): boolean {
    const forest = this.#forest;
    const open = order.filter((index) => !this.trees[index] || !new Readings(forest, this.trees[index]).isValid);
    /** By row. Each time that a host is taken away its toll rises, so that two roots do not take turns on it. */
    const tolls = new Float64Array(this.#room.length).fill(this.#toll);
    let evictions = EVICTIONS;
    for (const index of open) {
      if (this.plant(index, terms)) continue;
      if (evictions-- === 0 || !mayEvict() || !this.plant(index, { ...terms, tolls })) return false;
      for (const row of forest.limits) {
        if (this.#room[row] < 0) tolls[row] *= 2;
        while (this.#room[row] < 0) {
          const uses = (tree: Tree): boolean => columnsOf(tree).some((column) => forest.limitsOf(column).includes(row));
          const victim = order.findLast((other) => other !== index && this.trees[other] && uses(this.trees[other]));
          if (victim === undefined) return false;
          this.#uproot(victim);
          open.push(victim);
        }
      }
    }
    return true;
  }

  /** Gives a root that has none a tree, or takes it out again. Returns whether all that it uses is then within its limit. */
  set(index: number, tree: Tree, isPlanted: boolean): boolean {
    this.trees[index] = isPlanted ? tree : undefined;
    this.#book(tree, isPlanted ? 1 : -1);
    return this.#fits(tree);
  }

  /** The tree that it would give a root that has none. */
  propose(index: number, terms: Terms): Tree | undefined {
    this.plant(index, terms);
    const tree = this.trees[index];
    if (tree) this.set(index, tree, false);
    return tree;
  }

  #fits(tree: Tree): boolean {
    return columnsOf(tree).every((column) => this.#forest.limitsOf(column).every((row) => this.#room[row] >= 0));
  }

  get #toll(): number {
    return largestOf(this.#forest.problem.cost) || 1;
  }

  /** Takes a root's tree out. It holds on to the hosts that are not overfull. */
  #uproot(index: number): void {
    const tree = this.trees[index];
    if (tree) this.#turnToHolds(index, tree);
    this.trees[index] = undefined;
  }

  #book(tree: Tree, count: 1 | -1): void {
    for (const column of columnsOf(tree)) book(this.#forest, this.#room, column, count);
  }

  #hold(index: number, column: number, host: number): void {
    const slot = this.#forest.slotOf(column);
    if (this.#room[host] < 1 || this.#held[index].has(slot)) return;
    this.#held[index].set(slot, host);
    this.#room[host]--;
  }

  #release(index: number): void {
    for (const host of this.#held[index].values()) this.#room[host]++;
    this.#held[index].clear();
  }

  /** Of deployments that are too many for a host, the first keep it; with `isReversed`, the last. */
  #turnToHolds(index: number, tree: Tree, isReversed = false): void {
    this.#book(tree, -1);
    for (const node of isReversed ? nodesOf(tree).reverse() : nodesOf(tree)) {
      if (hostOf(this.#forest, node) !== NONE) this.#hold(index, node.column, hostOf(this.#forest, node));
    }
  }

  /** Moves deployments of a booked tree off overfull hosts, the one that loses least first. True if all then fits; with tolls, if it would fit by itself. */
  #untangle(tree: Tree, market: Market): boolean {
    const [forest, room] = [this.#forest, this.#room];
    const nodes = nodesOf(tree);
    const readings = new Readings(forest, tree);
    const ample = { ...market, room: forest.problem.rowUpper };
    const strict = { ...market, tolls: undefined };

    for (const crowded of nodes) {
      const host = hostOf(forest, crowded);
      while (room[host] < 0) {
        let move: { node: Tree; site: number; terms: readonly number[]; loss: number } | undefined;
        for (const node of nodes) {
          if (node.site === NONE || forest.hosts[node.site] !== host) continue;
          const [rule, now] = [forest.rules[node.column], priceOf(forest, ample, node.site)];
          for (const site of forest.suppliers[forest.pools[node.column]]) {
            const loss = priceOf(forest, strict, site) - now;
            const terms = loss < (move?.loss ?? Infinity) && forest.termsOf(rule, site);
            if (terms && readings.allow(node, terms)) move = { node, site, terms, loss };
          }
        }
        if (!move) break;
        book(forest, room, move.node.site, -1);
        book(forest, room, move.site, 1);
        move.node.site = move.site;
        readings.set(move.node, move.terms);
      }
    }
    return market.tolls ? fitsAlone(forest, tree) : this.#fits(tree);
  }
}

/** Whether a tree's own deployments leave each other room. */
export function fitsAlone(forest: Forest, tree: Tree): boolean {
  const room = forest.problem.rowUpper.slice();
  const columns = columnsOf(tree);
  for (const column of columns) book(forest, room, column, 1);
  return columns.every((column) => forest.limitsOf(column).every((row) => room[row] >= 0));
}
