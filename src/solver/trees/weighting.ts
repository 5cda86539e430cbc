import { anneal } from "../relaxation/anneal.js";
import { Derived } from "./derived.js";
import { amountOf, type Linearized, likelyColumns, linearized, type Option } from "./linearized.js";
import { blend, type Sweep } from "./relaxation.js";
import type { TreeSearch } from "./search.js";
import { nodesOf, Readings, type Tree, treesOf } from "./tree.js";
import { Widener } from "./widening.js";

/** How many options there are: at first, and once the weights on the limits are worth this share of all trees. */
const OPTIONS = { first: 80_000, most: 400_000 };
const RUNAWAY = 0.1;

const MOST_ROUNDS = 16;
/** The first weights aim at this share of a limit, since whole trees scatter around it: the more so, the more limits. */
const TARGET = { single: 0.97, several: 0.8 };
/** A limit that has no weight starts from this share of its tree's price. */
const FIRST_WEIGHT = 1e-3;
/** The weights of the old shadow prices against the first weighted LP's, as they are tried for a bound. */
const BLENDS = [0.5, 0.25, 0.1];

/** A root with a budget, and a weight for each limit of its linearized tests. */
interface Weighted extends Linearized {
  readonly index: number;
  /** About what its tree costs. */
  readonly stake: number;
  readonly weights: number[];
}

/**
 * For deep trees, whose tests can be met in countless ways, so that the hosts are what is hard. Each linearized test is
 * charged for with a weight, and the flow LP assigns all hosts at once. A root whose tree then passes keeps to that
 * tree's allowances from there on, and the others' weights grow. Returns the shadow prices of the first LP.
 */
export function weighTests(search: TreeSearch, sweep: Sweep): Float64Array | undefined {
  const { forest, relaxation, state } = search;
  const { all, isOffered, prices: annealed } = firstWeights(search, sweep);
  const market = { costs: relaxation.costs, prices: annealed, room: forest.problem.rowUpper };
  let open = all;
  let trees: readonly Tree[] = [];
  let firstPrices: Float64Array | undefined;

  for (let round = 0; round < MOST_ROUNDS && open.length > 0 && !state.over; round++) {
    const derived = new Derived(forest, relaxation.costs);
    const widener = new Widener(forest, market, derived, isOffered);
    for (const root of all) {
      if (open.includes(root)) addOptions(search, derived, root);
      else widener.widen(forest.roots[root.index], trees[root.index]);
    }
    const duals = { ofRow: market.prices.map((price) => -price), flows: new Float64Array() };
    const { solution, prices } = search.relaxAndDive(derived.build(), { duals });
    if (!solution || (state.isCutShort && round > 0)) break;
    firstPrices ??= prices;
    market.prices = prices;
    const found = treesOf(forest, derived.expand(solution));
    trees = found;
    open = open.filter(({ index }) => !new Readings(forest, found[index]).isValid);
    for (const root of open) reweigh(root, trees[root.index]);
  }
  if (trees.length > 0 && !state.isInterrupted) search.complete(trees, market.prices);
  return firstPrices;
}

/** Annealing estimates the shadow prices of the limits. Where they run away, the options were too few. */
function firstWeights(
  search: TreeSearch,
  sweep: Sweep,
): { all: Weighted[]; isOffered: Uint8Array; prices: Float64Array } {
  const { forest, relaxation, state } = search;
  const serving = relaxation.serving(sweep);
  for (let most = OPTIONS.first; ; most = OPTIONS.most) {
    const isOffered = likelyColumns(forest, relaxation.costs, serving, most);
    const derived = new Derived(forest, relaxation.costs);
    const parts = forest.roots.flatMap((root, index) => {
      if (!root.hasBudget || state.isCutShort) return [];
      const { tree, price } = serving.trees[index];
      const linear = {
        ...linearized(forest, root, tree, isOffered),
        index,
        stake: Math.abs(price) || relaxation.typical,
      };
      const rows = linear.limits.map((limit) =>
        derived.addRow(limit * (linear.limits.length > 1 ? TARGET.several : TARGET.single)),
      );
      addOptions(search, derived, { ...linear, weights: rows.map(() => 0) }, rows);
      return { linear, rows };
    });
    if (state.isCutShort) return { all: [], isOffered, prices: sweep.prices };

    const duals = anneal(derived.build(), () => state.isCutShort);
    const all = parts.map(({ linear, rows }) => ({ ...linear, weights: rows.map((row) => -duals[row]) }));
    const worth = sumOf(all.flatMap(({ weights, limits }) => weights.map((weight, k) => weight * limits[k])));
    if (worth < RUNAWAY * sumOf(all.map(({ stake }) => stake)) || derived.size < most / 2 || most === OPTIONS.most) {
      return { all, isOffered, prices: relaxation.pricesOf(duals) };
    }
  }
}

const sumOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

/** Each option pays the weights of the limits that it takes room in. With `rows`, it also takes that room. */
function addOptions({ forest }: TreeSearch, derived: Derived, root: Weighted, rows?: readonly number[]): void {
  const { starts, entryRows } = forest.problem;
  for (const option of root.options) {
    const { column, site, slot } = option;
    const terms = root.terms.get(slot) ?? [];
    const surcharge = terms.reduce((sum, term) => sum + root.weights[term.limit] * amountOf(option, term), 0);
    derived.add(entryRows[starts[column]], forest.needs[column], column, site, surcharge);
    if (rows) for (const term of terms) derived.take(rows[term.limit], amountOf(option, term));
  }
}

/** Raises the weights of a root whose tree fails a test. */
function reweigh({ limits, options, terms, weights, stake }: Weighted, tree: Tree): void {
  const sites = new Map(nodesOf(tree).map(({ column, site }) => [column, site]));
  const fullness = limits.map(() => 0);
  for (const option of options.filter(({ column, site }: Option) => sites.get(column) === site)) {
    for (const term of terms.get(option.slot) ?? [])
      fullness[term.limit] += amountOf(option, term) / limits[term.limit];
  }
  // A tree can fail within its limits, where they are only tangents.
  const failing = Math.min(1, Math.max(...fullness));
  const least = Math.max(sumOf(weights) / weights.length, (FIRST_WEIGHT * stake) / sumOf(limits));
  for (const [k, share] of fullness.entries()) {
    // The next solve may well fail on a limit that is nearly full.
    const growth = share >= failing ? Math.min(8, GROWTH.failing * Math.max(1, share) ** 3) : GROWTH.nearlyFull;
    if (share >= Math.min(failing, TARGET.several)) weights[k] = growth * Math.max(weights[k], least);
  }
}

const GROWTH = { failing: 1.6, nearlyFull: 1.5 };

/** The weighted LP lacks columns, so its shadow prices give a better bound together with those of the whole problem. */
export function raiseBound(search: TreeSearch, prices: Float64Array): void {
  const start = search.best;
  for (const weight of BLENDS) {
    if (!start || search.state.over || search.sweep(blend(start.prices, weight, prices)) !== search.best) break;
  }
  if (!search.state.over) search.bound();
}
