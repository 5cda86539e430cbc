import { book } from "./market.js";
import { type MasterSolution, TreeMaster } from "./master.js";
import type { Sweep } from "./relaxation.js";
import type { TreeSearch } from "./search.js";
import { columnsOf, type Tree } from "./tree.js";

/** The weight of the best shadow prices so far against the master's, which swing widely (Wentges's smoothing). */
const SMOOTHING = 0.85;
const MOST_ROUNDS = 300;
/** Column generation ends once its bound is this near the master's cost: a share of the gap, within limits. */
const SLACK = { share: 0.2, least: 1e-5, most: 2e-3 };
/** Exceeding a limit costs this many times the dearest tree. */
const PENALTY = 4;
/** A dive fixes about one in so many of the open roots at a time, and then prices for so many rounds. */
const DIVE = { steps: 12, rounds: 3 };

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
  const { forest, relaxation, state } = search;
  const dearest = first.trees.reduce((most, { price }) => Math.max(most, Math.abs(price)), relaxation.typical);
  const master = new TreeMaster(await search.load(), forest, relaxation.costs, PENALTY * dearest);
  const used = forest.roots.map((): Tree[] => []);
  try {
    master.add(first.trees.map(({ tree }) => tree));
    if (known) master.add(known);
    const solution = generate(search, master, first);
    search.bound();
    for (const { root, tree } of solution?.shares ?? []) used[root].push(tree);
    if (solution && !state.done && !state.isInterrupted) dive(search, master, solution);
  } finally {
    master.dispose();
  }
  return used;
}

const blend = (first: Float64Array, weight: number, second: Float64Array): Float64Array =>
  first.map((price, row) => weight * price + (1 - weight) * second[row]);

function generate(search: TreeSearch, master: TreeMaster, first: Sweep): MasterSolution | undefined {
  const { relaxation, state } = search;
  const slack = Math.min(SLACK.most, Math.max(SLACK.least, SLACK.share * state.parameters.gap));
  // The rest of the time is for the dive.
  const spared = state.seconds < Infinity ? state.seconds / 3 : 0;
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

function dive(search: TreeSearch, master: TreeMaster, start: MasterSolution): void {
  const { forest, relaxation, state } = search;
  const room = forest.problem.rowUpper.slice();
  const fixed = forest.roots.map((): Tree | undefined => undefined);
  let prices = search.best?.prices ?? relaxation.pricesOf(start.duals);

  function tryFix(root: number, tree: Tree): boolean {
    const columns = columnsOf(tree);
    for (const column of columns) book(forest, room, column, 1);
    if (columns.every((column) => forest.limitsOf(column).every((row) => room[row] >= 0))) {
      fixed[root] = tree;
      master.fix(tree);
    } else for (const column of columns) book(forest, room, column, -1);
    return fixed[root] === tree;
  }

  let solution: MasterSolution | undefined = start;
  for (let open = fixed.length; solution && open > 0; ) {
    const before = open;
    let left = state.isCutShort ? Infinity : open / DIVE.steps;
    for (const { root, tree, share } of solution.shares.toSorted((a, b) => b.share - a.share)) {
      const isWhole = share > 1 - 1e-6;
      if (fixed[root] || (left <= 0 && !isWhole) || !tryFix(root, tree)) continue;
      open--;
      if (!isWhole) left--;
    }
    if (open === before || open === 0 || state.isCutShort) break;
    solution = master.solve();
    for (let round = 0; solution && round < DIVE.rounds; round++) {
      prices = blend(prices, 0.5, relaxation.pricesOf(solution.duals));
      const market = { costs: relaxation.costs, prices, room };
      const trees = forest.roots.map((root, index) =>
        fixed[index] ? undefined : relaxation.price(root, market)?.tree,
      );
      if (master.add(trees) === 0) break;
      solution = master.solve();
    }
  }
  search.complete(fixed, prices);
}
