import type { Highs } from "highs";
import { dive } from "../heuristics/dive.js";
import { greedy } from "../heuristics/greedy.js";
import type { BlockMip, Solution } from "../problem/block-mip.js";
import { SearchState } from "../problem/search-state.js";
import { type Memory, pricesFrom, relax } from "../relaxation/relax.js";
import type { FlowSolver } from "../search/flow-solver.js";
import type { Forest } from "./forest.js";
import { Planting } from "./planting.js";
import { type Sweep, TreeRelaxation } from "./relaxation.js";
import { solutionOf, type Tree } from "./tree.js";

/** One minimization of a forest: what its heuristics share. */
export class TreeSearch {
  readonly forest: Forest;
  readonly state: SearchState;
  readonly load: () => Promise<Highs>;
  /** The costs that guide the heuristics, and the relaxation that has them with overheads amortized. */
  readonly charges: Float64Array;
  readonly relaxation: TreeRelaxation;
  /** The sweep of the highest value so far. */
  best?: Sweep;
  readonly #exact: TreeRelaxation;
  #bounded?: Sweep;

  constructor(
    forest: Forest,
    costs: Float64Array,
    charges: Float64Array,
    state: SearchState,
    load: () => Promise<Highs>,
  ) {
    this.forest = forest;
    this.state = state;
    this.load = load;
    this.charges = charges;
    this.relaxation = new TreeRelaxation(forest, costs);
    this.#exact = costs === forest.problem.cost ? this.relaxation : new TreeRelaxation(forest, forest.problem.cost);
  }

  /** Undefined where it finds no tree for some root, or the time is up. */
  sweep(prices: Float64Array): Sweep | undefined {
    const sweep = this.relaxation.sweep(prices, () => this.state.isCutShort);
    if (sweep && sweep.value > (this.best?.value ?? -Infinity)) this.best = sweep;
    return sweep;
  }

  /** Raises the dual bound to what the best sweep's prices prove. */
  bound(): void {
    const { best } = this;
    if (!best || best === this.#bounded) return;
    this.#bounded = best;
    this.boundAt(best.prices, this.#exact === this.relaxation ? best : undefined);
  }

  boundAt(prices: Float64Array, sweep?: Sweep): void {
    const { state } = this;
    state.raiseBound(this.#exact.boundAt(prices, sweep, () => state.isCutShort));
    state.report();
  }

  /** Where even with nothing else to pay the best prices cannot be earned back, there is no solution. */
  refute(): void {
    const { forest, state, best } = this;
    const free = new TreeRelaxation(forest, new Float64Array(forest.problem.cost.length));
    if (best && free.boundAt(best.prices, undefined, () => state.isCutShort) > 0) state.raiseBound(Infinity);
  }

  /** The roots, those with most at stake first. */
  get order(): number[] {
    const stake = (index: number): number => Math.abs(this.best?.trees[index].price ?? 0);
    return [...this.forest.roots.keys()].sort((a, b) => stake(b) - stake(a));
  }

  /**
   * Offers a solution made from trees. Roots whose tree is missing, is not valid or does not fit get another in
   * the room that is left. Then each takes what it can gain there.
   */
  complete(trees: readonly (Tree | undefined)[], prices: Float64Array): Tree[] | undefined {
    const { costs, price } = this.relaxation;
    const planting = new Planting(this.forest, price, trees);
    const { order } = this;
    if (!planting.plantAll(order, { costs, prices }, () => !this.state.isInterrupted)) return undefined;
    this.offer(planting.trees);
    const free = { costs: this.charges, prices: new Float64Array(prices.length) };
    for (const index of order) if (!this.state.isCutShort) planting.plant(index, free);
    return this.offer(planting.trees);
  }

  offer(trees: readonly (Tree | undefined)[]): Tree[] {
    const all = trees.filter((tree) => tree !== undefined);
    this.state.offer(solutionOf(this.forest, all));
    this.state.report();
    return all;
  }

  /** The LP of a problem in plain flow form, and a solution near it. */
  relaxAndDive(problem: BlockMip, memory: Memory): FlowResult & { readonly prices: Float64Array } {
    const gap = Math.min(ROUGH.most, Math.max(ROUGH.least, ROUGH.factor * this.state.parameters.gap));
    const inner = this.#innerState(problem, { gap, seconds: Infinity });
    const known = pricesFrom(problem, memory);
    inner.raiseBound(known.bound - known.error);
    const { prices, master } = relax(problem, memory, known, inner);
    if (inner.bound === Infinity) return { bound: Infinity, prices: this.relaxation.pricesOf(prices.ofRow) };
    const rounding = this.#innerState(problem, { gap, seconds: DIVE_SECONDS });
    for (const heuristic of [dive, greedy]) heuristic({ problem, prices, master }, rounding);
    return { solution: rounding.solution, bound: inner.bound, prices: this.relaxation.pricesOf(prices.ofRow) };
  }

  async solveFlow(problem: BlockMip, solver: FlowSolver, effort: Effort): Promise<FlowResult> {
    const inner = this.#innerState(problem, effort);
    await solver.minimize(problem, inner, this.load);
    return inner;
  }

  #innerState({ cost }: BlockMip, { gap, seconds }: Effort): SearchState {
    const { state } = this;
    const deadline = performance.now() + 1000 * seconds;
    return new SearchState(
      cost,
      { stage: state.parameters.stage, gap },
      {
        seconds: () => Math.min(state.seconds, (deadline - performance.now()) / 1000),
        interrupted: () => state.isInterrupted,
        report() {},
      },
    );
  }
}

interface Effort {
  readonly gap: number;
  readonly seconds: number;
}

/** The gap for an LP that only guides, which uses up a twentieth of it: a multiple of the task's, within limits. */
const ROUGH = { factor: 4, least: 2e-3, most: 0.04 };
const DIVE_SECONDS = 2;

interface FlowResult {
  readonly solution?: Solution;
  readonly bound: number;
}
