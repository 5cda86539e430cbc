import { type MasterSolution, TreeMaster } from "./master.js";
import { Planting } from "./planting.js";
import { blend, type Sweep } from "./relaxation.js";
import type { TreeSearch } from "./search.js";
import type { Tree } from "./tree.js";
import { fitTogether, isValid } from "./validity.js";

/** The weight of the best shadow prices so far against the master's, which swing widely (Wentges's smoothing). */
const SMOOTHING = 0.85;
const MOST_ROUNDS = 300;
/** How much of the time that is left column generation may take. */
const TIME_SHARE = { beforeDive: 2 / 3, forBound: 1 / 4 };
/** Column generation ends once its bound is this near the master's cost: a share of the gap, within limits. */
const SLACK = { share: 0.2, least: 1e-5, most: 2e-3 };
/** Exceeding a limit costs this many times the dearest tree. */
const PENALTY = 4;
/**
 * A dive fixes one in so many `steps` of the open roots at a time, and then prices for some `rounds`. It takes a step
 * back, up to so many `retreats`, where the cost rises by more than the share `leap`.
 */
const DIVE = { steps: 8, rounds: 4, retreats: 20, leap: 1e-3 };
/** For one dive after another: how strongly it prefers to fix dear roots, which would lose most if left to the end. */
const BIASES = [0.3, 0.1, 0.6, 0.2];

/**
 * Column generation over whole trees, then a dive that fixes trees of the LP and prices others in the room that is
 * left. Its bound is the best that shadow prices can give. It needs few rounds only where trees are small. Returns the
 * trees that the LP used, by root.
 */
export async function priceAndDive(
  search: TreeSearch,
  first: Sweep,
  known: readonly Tree[] | undefined,
): Promise<Tree[][]> {
  const { forest, state } = search;
  const master = await masterFor(search, first, known);
  const used = forest.roots.map((): Tree[] => []);
  try {
    const solution = generate(search, master, first, TIME_SHARE.beforeDive);
    search.bound();
    for (const { root, tree } of solution?.shares ?? []) used[root].push(tree);
    if (solution && !state.done && !state.isInterrupted) {
      // The bound allows a tree whose deployments all want one host or break a `placing` line, and the LP uses it.
      master.keep((tree) => fitTogether(forest, [tree]) && isValid(forest, tree));
      for (const bias of BIASES) if (bias === BIASES[0] || !state.over) dive(search, master, solution, bias);
    }
  } finally {
    master.dispose();
  }
  return used;
}

/** Column generation for the bound alone. */
export async function priceForBound(
  search: TreeSearch,
  first: Sweep,
  known: readonly Tree[] | undefined,
): Promise<void> {
  const master = await masterFor(search, first, known);
  try {
    generate(search, master, first, TIME_SHARE.forBound);
    search.bound();
  } finally {
    master.dispose();
  }
}

async function masterFor(search: TreeSearch, first: Sweep, known: readonly Tree[] | undefined): Promise<TreeMaster> {
  const { forest, relaxation } = search;
  const dearest = first.trees.reduce((most, { price }) => Math.max(most, Math.abs(price)), relaxation.typical);
  const master = new TreeMaster(await search.load(), forest, relaxation.costs, PENALTY * dearest);
  master.add(first.trees.map(({ tree }) => tree));
  if (known) master.add(known);
  return master;
}

function generate(search: TreeSearch, master: TreeMaster, first: Sweep, share: number): MasterSolution | undefined {
  const { relaxation, state } = search;
  const slack = Math.min(SLACK.most, Math.max(SLACK.least, SLACK.share * state.parameters.gap));
  const spared = state.seconds < Infinity ? state.seconds * (1 - share) : 0;
  let solution = master.solve();
  for (let round = 0, smoothing = SMOOTHING; solution && round < MOST_ROUNDS && state.seconds > spared; round++) {
    const { prices, value } = search.best ?? first;
    if (solution.cost - value <= slack * Math.abs(solution.cost) || value >= state.cutoff) break;
    const sweep = search.sweep(blend(prices, smoothing, relaxation.pricesOf(solution.duals)));
    if (!sweep) break;
    if (master.add(sweep.trees.map(({ tree }) => tree)) > 0) solution = master.solve();
    else if (smoothing === 0) break;
    else smoothing = Math.max(0, 2 * smoothing - 1);
  }
  return solution;
}

function dive(search: TreeSearch, master: TreeMaster, start: MasterSolution, bias: number): void {
  const { forest, relaxation, state } = search;
  const planting = new Planting(forest, relaxation.price);
  const fixed = planting.trees;
  /** Trees that cost too much to fix. */
  const shunned = new Set<Tree>();
  const leap = Math.max(DIVE.leap, state.parameters.gap / 5) * Math.abs(start.cost);
  let prices = search.best?.prices ?? relaxation.pricesOf(start.duals);

  /** Returns whether the tree fits. */
  function fix({ root, tree }: Share, isFixed: boolean): boolean {
    master.fix(tree, isFixed);
    return planting.set(root, tree, isFixed);
  }

  const meritOf = ({ root, share }: Share): number => share * Math.abs(search.best?.trees[root].price || 1) ** bias;

  /** Fixes the trees that the LP uses whole, and up to `count` more. Returns those, or undefined where it fixed none. */
  function round({ shares }: MasterSolution, count: number): Share[] | undefined {
    let rounded: Share[] | undefined;
    for (const one of shares.toSorted((a, b) => meritOf(b) - meritOf(a))) {
      const isWhole = one.share > 1 - 1e-6;
      if (fixed[one.root] || (!isWhole && (shunned.has(one.tree) || (rounded?.length ?? 0) >= count))) continue;
      if (fix(one, true)) rounded = [...(rounded ?? []), ...(isWhole ? [] : [one])];
      else fix(one, false);
    }
    return rounded;
  }

  function resolve(last: MasterSolution): MasterSolution | undefined {
    let solution = master.solve();
    for (let round = 0; solution && round < DIVE.rounds && solution.cost - last.cost > leap / 10; round++) {
      prices = blend(prices, 0.5, relaxation.pricesOf(solution.duals));
      const terms = { costs: relaxation.costs, prices };
      const trees = fixed.map((tree, index) => (tree ? undefined : planting.propose(index, terms)));
      if (master.add(trees) === 0) break;
      solution = master.solve();
    }
    return solution;
  }

  master.add(fixed.map((_, index) => planting.propose(index, { costs: relaxation.costs, prices })));
  let solution = resolve(start);
  for (let retreats = 0, isWary = false; solution; ) {
    const open = fixed.filter((tree) => !tree).length;
    const rounded = round(solution, state.isCutShort ? Infinity : isWary ? 1 : open / DIVE.steps);
    if (!rounded || state.isCutShort) break;
    const next = resolve(solution);
    if (!next) break;
    isWary = next.cost - solution.cost > leap && rounded.length > 0 && retreats++ < DIVE.retreats;
    if (isWary && rounded.length === 1) shunned.add(rounded[0].tree);
    if (isWary) for (const one of rounded) fix(one, false);
    else solution = next;
  }
  for (const tree of fixed) if (tree) master.fix(tree, false);
  search.complete(fixed, prices);
}

type Share = MasterSolution["shares"][number];
