import { addTo } from "../../common/collections.js";
import { merged } from "../../common/merged.js";
import { largestOf } from "../problem/mip.js";
import { crowdingIn, misplacementIn } from "./bins/conflicts.js";
import { type Forest, NONE } from "./forest.js";
import { type Bar, book, heldIn, type Market, priceOf } from "./market.js";
import type { Priced, Pricer } from "./pricing.js";
import { columnsOf, costOf, hostOf, nodesOf, overheadsOf, Readings, seatOf, type Tree } from "./tree.js";
import { fitTogether, isValid } from "./validity.js";

type Terms = Omit<Market, "room" | "held" | "users">;

/** How often roots may take room from others before a planting gives up. */
const EVICTIONS = 30;

const ROUNDING = 1e-12;

/** How often a root is priced again because its deployments were in each other's way. */
const ROUNDS = { toImprove: 2, toFit: 8 };

/** How often a root on packed hosts is priced to get out of conflicts: at least, and more for each deployment. */
const BRANCHES = { least: 24, each: 3 };

/** Trees that fit the limits together, and the room that they leave. */
export class Planting {
  readonly trees: (Tree | undefined)[];
  readonly #forest: Forest;
  readonly #price: Pricer;
  readonly #room: Float64Array;
  /** By overhead: how many deployments bring it about. */
  readonly #users?: Int32Array;
  /** By root and then by slot: the columns whose room is set aside until it has a tree. */
  readonly #held: Map<number, number>[];

  /** Of the given trees, it takes those that fit. */
  constructor(forest: Forest, price: Pricer, trees: readonly (Tree | undefined)[] = []) {
    this.#forest = forest;
    this.#price = price;
    this.#room = forest.problem.rowUpper.slice();
    this.#held = forest.roots.map(() => new Map());
    if (forest.bins?.sharers.size) this.#users = new Int32Array(forest.problem.cost.length);
    this.trees = forest.roots.map(() => undefined);
    for (const [index, tree] of trees.entries()) if (tree && !this.set(index, tree, true)) this.set(index, tree, false);
  }

  /** Sets aside the hosts that deployments run on, so that no other root takes them first. False where there are none. */
  holdRunning(): boolean {
    const { roots, hosts, problem, bins } = this.#forest;
    for (const [index, { first, end }] of roots.entries()) {
      for (let column = first; column < end && !this.trees[index]; column++) {
        const isStay = bins ? bins.stays.has(column) : hosts[column] !== NONE;
        if (isStay && problem.upper[column] > 0) this.#hold(index, column, column);
      }
    }
    return this.#held.some(({ size }) => size > 0);
  }

  /** Gives a root the cheapest tree that it finds in the room that is left, or keeps its own. False where it has none. */
  plant(index: number, terms: Terms): boolean {
    const forest = this.#forest;
    const market = merged(terms, { room: this.#room, held: this.#held[index], users: this.#users });
    let best = this.trees[index];
    if (best) this.#turnToHolds(index, best);
    if (best && !isValid(forest, best)) best = undefined;
    let least = best ? this.#priceOf(best, terms) : Infinity;
    let isStuck = false;
    for (let round = 0; round < (best ? ROUNDS.toImprove : ROUNDS.toFit); round++) {
      const found = this.#price(forest.roots[index], market);
      if (!found || found.price >= least) break;
      const { tree } = found;
      this.#release(index);
      if (misplacementIn(forest, tree)) {
        const placed = this.#branch(index, market, found, least);
        if (placed && this.#priceOf(placed, terms) < least) best = placed;
        isStuck = false;
        break;
      }
      this.#book(tree, 1);
      const fits = this.#untangle(tree, market);
      this.#turnToHolds(index, tree, round % 2 === 1);
      const price = fits ? this.#priceOf(tree, terms) : Infinity;
      if (price < least) [best, least] = [tree, price];
      isStuck = !best;
      if (price <= found.price + ROUNDING * Math.abs(price)) break;
    }
    if (isStuck && forest.bins) {
      this.#release(index);
      best = this.#branch(index, market, this.#price(forest.roots[index], market), Infinity);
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
    const open = order.filter((index) => !this.trees[index] || !isValid(forest, this.trees[index]));
    /** By row. Each time that a host is taken away its toll rises, so that two roots do not take turns on it. */
    const tolls = new Float64Array(this.#room.length).fill(this.#toll);
    let evictions = EVICTIONS;
    for (const index of open) {
      if (this.plant(index, terms)) continue;
      if (evictions-- === 0 || !mayEvict() || !this.plant(index, merged(terms, { tolls }))) return false;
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

  /**
   * Gives some roots other trees, which `treeFor` is asked for one by one once all of them have none. It does so only
   * where they fit, and where the change in cost is as `wanted`.
   */
  exchange(
    roots: readonly number[],
    treeFor: (index: number) => Tree | undefined,
    costs: Float64Array,
    wanted: "gain" | "tie" | "any",
  ): boolean {
    const before = roots.map((index) => this.trees[index]);
    let [saving, magnitude] = [0, 0];
    const count = (tree: Tree, sign: number): void => {
      const cost = costOf(tree, costs) + this.#overheadOf(tree, costs);
      saving += sign * cost;
      magnitude += Math.abs(cost);
    };
    for (const [k, tree] of before.entries()) {
      if (!tree) continue;
      this.set(roots[k], tree, false);
      count(tree, 1);
    }
    const fit = roots.every((index) => {
      const tree = treeFor(index);
      if (tree) count(tree, -1);
      return tree !== undefined && this.set(index, tree, true);
    });
    const least = { gain: ROUNDING * magnitude + Number.MIN_VALUE, tie: -Number.EPSILON * magnitude, any: -Infinity };
    if (fit && saving >= least[wanted]) return true;
    for (const index of roots) if (this.trees[index]) this.set(index, this.trees[index], false);
    for (const [k, tree] of before.entries()) if (tree) this.set(roots[k], tree, true);
    return false;
  }

  /** By host: the roots that have a deployment on it. */
  residents(): Map<number, number[]> {
    const residents = new Map<number, number[]>();
    for (const [index, tree] of this.trees.entries()) {
      const hosts = new Set(tree && nodesOf(tree).map((node) => hostOf(this.#forest, node)));
      for (const host of hosts) if (host !== NONE) addTo(residents, host, index);
    }
    return residents;
  }

  /** Of a tree that is not booked, whether or not it has room. */
  #priceOf(tree: Tree, terms: Terms): number {
    const forest = this.#forest;
    const ample = merged(terms, { room: forest.problem.rowUpper, tolls: undefined });
    return nodesOf(tree).reduce(
      (sum, { column, site }) => {
        const hosting = site === NONE ? 0 : priceOf(forest, ample, site) + (terms.surcharge ?? 0);
        return sum + priceOf(forest, ample, column) + hosting;
      },
      this.#overheadOf(tree, terms.costs),
    );
  }

  /** What a tree that is not booked would add. */
  #overheadOf(tree: Tree, costs: Float64Array): number {
    const users = this.#users;
    if (!users) return 0;
    return overheadsOf(this.#forest, columnsOf(tree)).reduce(
      (sum, one) => (users[one] > 0 ? sum : sum + costs[one]),
      0,
    );
  }

  /**
   * Searches depth first for a tree that meets its `placing` lines and fits. At each conflict it bars one party from
   * where it is, and prices again. The root must hold no room.
   */
  #branch(index: number, given: Market, first: Priced | undefined, cutoff: number): Tree | undefined {
    const forest = this.#forest;
    let left = BRANCHES.least + BRANCHES.each * (first ? nodesOf(first.tree).length : 0);

    const descend = ({ tree }: Priced, market: Market): Tree | undefined => {
      let remedies = misplacementIn(forest, tree);
      if (!remedies) {
        this.#book(tree, 1);
        remedies = this.#untangle(tree, market) ? undefined : crowdingIn(forest, tree, this.#room);
        this.#book(tree, -1);
      }
      if (!remedies) return tree;
      for (const bars of remedies) {
        const branches = bars.flatMap((bar) => {
          const isBarred: Bar = (column, slot) => bar(column, slot) || market.isBarred?.(column, slot) === true;
          const narrowed = merged(market, { isBarred });
          const found = left-- > 0 ? this.#price(forest.roots[index], narrowed) : undefined;
          return found && found.price < cutoff ? { found, narrowed } : [];
        });
        for (const { found, narrowed } of branches.sort((a, b) => a.found.price - b.found.price)) {
          const placed = descend(found, narrowed);
          if (placed) return placed;
        }
      }
      return undefined;
    };
    return first && descend(first, given);
  }

  #fits(tree: Tree): boolean {
    const { upper } = this.#forest.problem;
    return columnsOf(tree).every((column) => upper[column] > 0 && !this.#isOverfull(column));
  }

  #isOverfull(column: number): boolean {
    return this.#forest.limitsOf(column).some((row) => this.#room[row] < 0);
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
    for (const column of columnsOf(tree)) this.#bookColumn(column, count);
  }

  #bookColumn(column: number, count: 1 | -1): void {
    const [forest, users] = [this.#forest, this.#users];
    book(forest, this.#room, column, count);
    if (users) for (const overhead of forest.bins?.overheads[column] ?? []) users[overhead] += count;
  }

  /** Sets the room of `seat` aside for the slot of `column`, if it is left. */
  #hold(index: number, column: number, seat: number): void {
    const forest = this.#forest;
    const [slot, limits] = [forest.slotOf(column), forest.limitsOf(seat)];
    if (this.#held[index].has(slot) || limits.some((row) => this.#room[row] < heldIn(forest, seat, row))) return;
    this.#held[index].set(slot, seat);
    for (const row of limits) this.#room[row] -= heldIn(forest, seat, row);
  }

  #release(index: number): void {
    for (const seat of this.#held[index].values())
      for (const row of this.#forest.limitsOf(seat)) this.#room[row] += heldIn(this.#forest, seat, row);
    this.#held[index].clear();
  }

  /** Of deployments that are too many for a host, the first keep it; with `isReversed`, the last. */
  #turnToHolds(index: number, tree: Tree, isReversed = false): void {
    this.#book(tree, -1);
    for (const node of isReversed ? nodesOf(tree).reverse() : nodesOf(tree)) {
      if (hostOf(this.#forest, node) !== NONE) this.#hold(index, node.column, seatOf(node));
    }
  }

  /** Moves deployments of a booked tree off overfull hosts, the one that loses least first. True if all then fits; with tolls, if it would fit by itself. */
  #untangle(tree: Tree, market: Market): boolean {
    const forest = this.#forest;
    const nodes = nodesOf(tree);
    const readings = new Readings(forest, tree);
    const ample = { ...market, room: forest.problem.rowUpper };
    const strict = merged(market, { tolls: undefined });
    function keepsPlacing(node: Tree, site: number): boolean {
      const now = node.site;
      node.site = site;
      const isWell = !misplacementIn(forest, tree);
      node.site = now;
      return isWell;
    }

    for (const row of nodes.flatMap((node) => forest.limitsOf(seatOf(node)))) {
      while (this.#room[row] < 0) {
        let move: { node: Tree; site: number; terms: readonly number[]; loss: number } | undefined;
        for (const node of nodes) {
          if (node.site === NONE || forest.amountIn(node.site, row) === 0) continue;
          const [rule, now] = [forest.rules[node.column], priceOf(forest, ample, node.site)];
          for (const site of forest.suppliers[forest.pools[node.column]]) {
            const loss = priceOf(forest, strict, site) - now;
            if (!(loss < (move?.loss ?? Infinity)) || market.isBarred?.(site, forest.slotOf(node.column))) continue;
            const terms = forest.termsOf(rule, site);
            if (readings.allow(node, terms) && keepsPlacing(node, site)) move = { node, site, terms, loss };
          }
        }
        if (!move) break;
        this.#bookColumn(move.node.site, -1);
        this.#bookColumn(move.site, 1);
        move.node.site = move.site;
        readings.set(move.node, move.terms);
      }
    }
    return market.tolls ? fitTogether(forest, [tree]) : this.#fits(tree);
  }
}
