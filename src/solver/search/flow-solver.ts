import type { Highs } from "highs";
import { dive } from "../heuristics/dive.js";
import { cheapestTrees, greedyTrees } from "../heuristics/greedy.js";
import type { BlockMip } from "../problem/block-mip.js";
import { largestOf } from "../problem/mip.js";
import type { SearchState } from "../problem/search-state.js";
import { type Prices, priceRange, pricesAt } from "../relaxation/lagrangian.js";
import { relax } from "../relaxation/relax.js";
import { RestrictedMaster } from "../relaxation/restricted-master.js";
import { search } from "./core-search.js";

/** The first window of a search has about this many columns, or twice those that the LP uses. */
const FIRST_CORE = 1000;

/** All that a guide adds to a solution's cost is about this share of the largest cost. */
const SURROGATE_SHARE = 0.05;

/** Minimizes programs in flow form: the LP from the basis that the same stage left, then a dive, then a search. */
export class FlowSolver {
  readonly #masters = new Map<string, RestrictedMaster>();

  async minimize(problem: BlockMip, state: SearchState, load: () => Promise<Highs>): Promise<void> {
    const { stage } = state.parameters;
    state.report("relax");
    const known = pricesAt(problem, this.#masters.get(stage)?.duals);
    state.raiseBound(known.bound - known.error);
    // Where nothing competes for a limit, this is the optimum, and HiGHS need not even be loaded.
    const trees = state.proven ? undefined : cheapestTrees(problem, known);
    if (trees) state.offer(trees);
    if (state.proven) return;

    const highs = await load();
    const master = this.#masters.get(stage) ?? new RestrictedMaster(highs);
    this.#masters.set(stage, master);
    const surrogatePrices =
      state.parameters.surrogate && solveSurrogate(master, problem, state.parameters.surrogate, state);
    const { prices, relaxed } = relax(
      master,
      problem,
      surrogatePrices && surrogatePrices.bound > known.bound ? surrogatePrices : known,
      state,
    );
    if (relaxed) dive(master, problem, relaxed, state);
    fallBack(problem, prices, state);
    const coreSize = Math.max(FIRST_CORE, 2 * (relaxed?.columns.length ?? 0));
    if (!state.over) search(highs, problem, prices, coreSize, state);
  }

  dispose(): void {
    for (const master of this.#masters.values()) master.dispose();
    this.#masters.clear();
  }
}

/** Relaxes and dives with a little of the guide added to the costs. Its solution and its rents serve the true costs too. */
function solveSurrogate(
  master: RestrictedMaster,
  problem: BlockMip,
  surrogate: Float64Array,
  state: SearchState,
): Prices {
  const demands = problem.rowLower.filter((demand) => demand > 0).length;
  const share =
    (SURROGATE_SHARE * largestOf(problem.cost)) / (demands * priceRange({ ...problem, cost: surrogate }).dear);
  const blend = { ...problem, cost: problem.cost.map((cost, column) => cost + share * surrogate[column]) };
  const forSurrogate = state.forSurrogate(blend.cost);
  const { prices, relaxed } = relax(master, blend, pricesAt(blend, master.duals), forSurrogate);
  const shadowPrices = pricesAt(problem, prices.ofRow);
  state.raiseBound(shadowPrices.bound - shadowPrices.error);
  if (relaxed && !state.done) dive(master, blend, relaxed, forSurrogate);
  if (!state.solution) fallBack(blend, prices, forSurrogate);
  if (forSurrogate.solution) state.offer(forSurrogate.solution);
  return shadowPrices;
}

/** Where the dive failed or the time is up, a poor solution is better than none. An interruption wants neither. */
function fallBack(problem: BlockMip, prices: Prices, state: SearchState): void {
  if (state.needed < Infinity || state.done || state.isInterrupted) return;
  const solution = greedyTrees(problem, prices);
  if (solution) state.offer(solution);
}
