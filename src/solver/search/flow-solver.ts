import type { Highs } from "highs";
import { cheapestTrees } from "../heuristics/cheapest-trees.js";
import { dive } from "../heuristics/dive.js";
import { greedy } from "../heuristics/greedy.js";
import type { Heuristic } from "../heuristics/heuristic.js";
import type { BlockMip } from "../problem/block-mip.js";
import { largestOf } from "../problem/mip.js";
import type { SearchState } from "../problem/search-state.js";
import { type Prices, priceRange, pricesAt } from "../relaxation/lagrangian.js";
import { relax } from "../relaxation/relax.js";
import { RestrictedMaster } from "../relaxation/restricted-master.js";
import { search } from "./core-search.js";

/** The first core problem has about this many columns, or twice those that the LP uses. */
const FIRST_CORE = 1000;

/** All that surrogate costs add to a solution's cost is about this share of the largest cost. */
const SURROGATE_SHARE = 0.05;

/** Those that run once the LP is solved, or has failed, in this order. */
const HEURISTICS: readonly Heuristic[] = [dive, greedy];

/** Minimizes problems in flow form: the LP from the last basis of the same stage, heuristics, then branch and bound. */
export class FlowSolver {
  readonly #masters = new Map<string, RestrictedMaster>();

  async minimize(problem: BlockMip, state: SearchState, load: () => Promise<Highs>): Promise<void> {
    const { stage } = state.parameters;
    state.report("relax");
    const known = pricesAt(problem, this.#masters.get(stage)?.duals);
    state.raiseBound(known.bound - known.error);
    // Where nothing competes for a limit, this is the optimum, and HiGHS need not even be loaded.
    if (!state.proven) cheapestTrees({ problem, prices: known }, state);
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
    for (const heuristic of HEURISTICS)
      heuristic({ problem, prices, lp: relaxed && { master, solution: relaxed } }, state);
    const coreSize = Math.max(FIRST_CORE, 2 * (relaxed?.columns.length ?? 0));
    if (!state.over) search(highs, problem, prices, coreSize, state);
  }

  dispose(): void {
    for (const master of this.#masters.values()) master.dispose();
    this.#masters.clear();
  }
}

/** Relaxes and dives with a little of the surrogate added to the costs. The solution and the duals serve the true costs too. */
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
  const knowledge = { problem: blend, prices, lp: relaxed && { master, solution: relaxed } };
  if (!state.done) dive(knowledge, forSurrogate);
  if (!state.solution) greedy(knowledge, forSurrogate);
  if (forSurrogate.solution) state.offer(forSurrogate.solution);
  return shadowPrices;
}
