import type { Highs } from "highs";
import { cheapestTrees } from "../heuristics/cheapest-trees.js";
import { dive } from "../heuristics/dive.js";
import { greedy } from "../heuristics/greedy.js";
import type { Heuristic } from "../heuristics/heuristic.js";
import type { BlockMip } from "../problem/block-mip.js";
import type { SearchState } from "../problem/search-state.js";
import { type Memory, pricesFrom, relax } from "../relaxation/relax.js";
import { search } from "./core-search.js";
import { quickSearch } from "./quick-search.js";
import { continuationOf, probeBound, type StageMemory, solveSurrogate } from "./surrogate.js";

/** The first core problem has about this many columns, or twice those that the LP uses. */
const FIRST_CORE = 1000;

/** Those that run once the LP is solved, or has failed, in this order. */
const HEURISTICS: readonly Heuristic[] = [dive, greedy];

/** Minimizes problems in flow form: the LP from the last basis of the same stage, heuristics, then branch and bound. */
export class FlowSolver {
  readonly #memories = new Map<string, StageMemory>();
  /** What the last stage's probe has left for the one that follows it. */
  #probed?: Memory;

  /** With `isLast`, no later task needs the bases, so an LP may be skipped. */
  async minimize(problem: BlockMip, state: SearchState, load: () => Promise<Highs>, isLast = false): Promise<void> {
    const { stage, surrogate, follows } = state.parameters;
    state.report("relax");
    const memory = this.#memoryOf(stage, problem);
    const before = follows === undefined ? undefined : this.#memories.get(`${follows} surrogate`);
    if (before && !memory.duals) Object.assign(memory, this.#probed ?? continuationOf(before, problem));
    this.#probed = undefined;
    let known = pricesFrom(problem, memory);
    state.raiseBound(known.bound - known.error);
    if (!state.proven) cheapestTrees({ problem, prices: known }, state);
    if (state.proven) return;

    if (surrogate) {
      const ofSurrogate = this.#memoryOf(`${stage} surrogate`, problem);
      if (isLast && !ofSurrogate.duals) this.#probed = probeBound(problem, surrogate, ofSurrogate, state);
      if (state.done) return;
      const prices = solveSurrogate(problem, surrogate, ofSurrogate, state);
      if (prices.bound > known.bound) known = prices;
      memory.duals ??= ofSurrogate.duals;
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

  /** The rows that were appended for earlier stages move up as the blocks get more rows, and their duals move along. */
  #memoryOf(stage: string, { spans: { rowCount } }: BlockMip): StageMemory {
    const memory = this.#memories.get(stage) ?? {};
    const { duals, rowCount: before = rowCount } = memory;
    if (duals && before < rowCount) {
      const ofRow = new Float64Array(duals.ofRow.length + rowCount - before);
      ofRow.set(duals.ofRow.subarray(0, before));
      ofRow.set(duals.ofRow.subarray(before), rowCount);
      memory.duals = { ofRow, flows: duals.flows };
    }
    memory.rowCount = rowCount;
    this.#memories.set(stage, memory);
    return memory;
  }
}
