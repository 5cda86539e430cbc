import type { Highs } from "highs";
import { cheapestTrees } from "../heuristics/cheapest-trees.js";
import { dive } from "../heuristics/dive.js";
import { greedy } from "../heuristics/greedy.js";
import type { Heuristic } from "../heuristics/heuristic.js";
import type { BlockMip } from "../problem/block-mip.js";
import { largestOf } from "../problem/mip.js";
import type { SearchState } from "../problem/search-state.js";
import { type Prices, priceRange, pricesAt } from "../relaxation/lagrangian.js";
import { type Memory, pricesFrom, relax } from "../relaxation/relax.js";
import { search } from "./core-search.js";
import { quickSearch } from "./quick-search.js";

/** The first core problem has about this many columns, or twice those that the LP uses. */
const FIRST_CORE = 1000;

/** All that surrogate costs add to a solution's cost is about this share of the largest cost. */
const SURROGATE_SHARE = 0.05;

interface StageMemory extends Memory {
  /** Of a solve with surrogate costs: their factor. */
  share?: number;
}

/** Those that run once the LP is solved, or has failed, in this order. */
const HEURISTICS: readonly Heuristic[] = [dive, greedy];

/** Minimizes problems in flow form: the LP from the last basis of the same stage, heuristics, then branch and bound. */
export class FlowSolver {
  readonly #memories = new Map<string, StageMemory>();

  async minimize(problem: BlockMip, state: SearchState, load: () => Promise<Highs>): Promise<void> {
    const { stage, surrogate, follows } = state.parameters;
    state.report("relax");
    const memory = this.#memoryOf(stage);
    const before = follows === undefined ? undefined : this.#memories.get(`${follows} surrogate`);
    if (before && !memory.duals) Object.assign(memory, continuationOf(before, problem));
    let known = pricesFrom(problem, memory);
    state.raiseBound(known.bound - known.error);
    if (!state.proven) cheapestTrees({ problem, prices: known }, state);
    if (state.proven) return;

    if (surrogate) {
      const prices = solveSurrogate(problem, surrogate, this.#memoryOf(`${stage} surrogate`), state);
      if (prices.bound > known.bound) known = prices;
      memory.duals ??= this.#memoryOf(`${stage} surrogate`).duals;
    }
    const { prices, master } = relax(problem, memory, known, state);
    for (const heuristic of HEURISTICS) heuristic({ problem, prices, master }, state);
    if (master && !state.over) quickSearch(problem, prices, memory.basis, state);
    const coreSize = Math.max(FIRST_CORE, 2 * (state.solution?.length ?? 0));
    if (!state.over) search(await load(), problem, prices, coreSize, state);
  }

  dispose(): void {
    this.#memories.clear();
  }

  #memoryOf(stage: string): StageMemory {
    const memory = this.#memories.get(stage) ?? {};
    this.#memories.set(stage, memory);
    return memory;
  }
}

/**
 * The stage before minimized `penalty + share · cost`, and this one minimizes the cost under a row for the penalty.
 * That is the same LP where the row's shadow price is `1 / share`, so the duals carry over, divided by `share`.
 * They are of no use where the LP's penalty was far below the whole number in the row, and their bound shows that.
 */
function continuationOf({ duals, basis, share = 0 }: StageMemory, problem: BlockMip): Memory {
  const { rowLower } = problem;
  if (duals?.ofRow.length !== rowLower.length - 1 || !(share > 0)) return {};
  const ofRow = new Float64Array(rowLower.length).fill(-1);
  ofRow.set(duals.ofRow);
  const memory = { basis, duals: { ofRow: ofRow.map((dual) => dual / share), flows: duals.flows }, isSound: true };
  return pricesFrom(problem, memory).bound < pricesAt(problem).bound ? {} : memory;
}

/** Relaxes and dives with a little of the surrogate added to the costs. The solution and the duals serve the true costs too. */
function solveSurrogate(problem: BlockMip, surrogate: Float64Array, memory: StageMemory, state: SearchState): Prices {
  const demands = problem.rowLower.filter((demand) => demand > 0).length;
  const share =
    (SURROGATE_SHARE * largestOf(problem.cost)) / (demands * priceRange({ ...problem, cost: surrogate }).dear);
  memory.share = share;
  const blend = { ...problem, cost: problem.cost.map((cost, column) => cost + share * surrogate[column]) };
  const forSurrogate = state.forSurrogate(blend.cost);
  const { prices, master } = relax(blend, memory, pricesFrom(blend, memory), forSurrogate);
  const shadowPrices = pricesAt(problem, prices.ofRow);
  state.raiseBound(shadowPrices.bound - shadowPrices.error);
  const knowledge = { problem: blend, prices, master };
  if (!state.done) dive(knowledge, forSurrogate);
  if (!state.solution) greedy(knowledge, forSurrogate);
  if (forSurrogate.solution) state.offer(forSurrogate.solution);
  return shadowPrices;
}
