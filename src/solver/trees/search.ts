import type { Highs } from "highs";
import type { BlockMip, Solution } from "../problem/block-mip.js";
import { SearchState } from "../problem/search-state.js";
import { anneal } from "../relaxation/anneal.js";
import { priceRange } from "../relaxation/lagrangian.js";
import type { FlowSolver } from "../search/flow-solver.js";
import type { Forest } from "./forest.js";
import { Planting } from "./planting.js";
import { type Sweep, TreeRelaxation } from "./relaxation.js";
import { columnsOf, type Tree } from "./tree.js";

/** One minimization of a forest: what its heuristics share. */
export class TreeSearch {
  readonly forest: Forest;
  readonly state: SearchState;
  readonly load: () => Promise<Highs>;
  /** With the costs that guide the heuristics. */
  readonly relaxation: TreeRelaxation;
  /** The sweep of the highest value so far. */
  best?: Sweep;
  readonly #exact: TreeRelaxation;
  #bounded?: Sweep;

  constructor(forest: Forest, costs: Float64Array, state: SearchState, load: () => Promise<Highs>) {
    this.forest = forest;
    this.state = state;
    this.load = load;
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
   * Offers a solution made from trees that fit the limits. Roots whose tree is missing or fails a test get another in
   * the room that is left. Then each takes what it can gain there.
   */
  complete(trees: readonly (Tree | undefined)[], prices: Float64Array): Tree[] | undefined {
    const { costs, price } = this.relaxation;
    const planting = new Planting(this.forest, price, trees);
    const { order } = this;
    if (!planting.plantAll(order, { costs, prices }, () => this.state.isInterrupted)) return undefined;
    this.offer(planting.trees);
    const free = { costs, prices: new Float64Array(prices.length) };
    for (const index of order) if (!this.state.isCutShort) planting.plant(index, free);
    return this.offer(planting.trees);
  }

  offer(trees: readonly (Tree | undefined)[]): Tree[] {
    const all = trees.filter((tree) => tree !== undefined);
    this.state.offer(all.flatMap(columnsOf));
    this.state.report();
    return all;
  }

  /** Solves a problem in plain flow form, in about `seconds`; a first solution may take longer. */
  async solveFlow(solver: FlowSolver, problem: BlockMip, { gap, seconds }: Effort): Promise<FlowResult> {
    const { state } = this;
    const started = performance.now();
    const left = (): number => (inner.solution ? seconds : 5 * seconds) - (performance.now() - started) / 1000;
    const { stage } = state.parameters;
    const inner: SearchState = new SearchState(
      problem.cost,
      { stage, gap },
      {
        seconds: () => Math.min(state.seconds, left()),
        interrupted: () => state.isInterrupted,
        report() {},
      },
    );
    await solver.minimize(problem, inner, this.load);
    return { solution: inner.solution, bound: inner.bound, prices: this.relaxation.pricesOf(annealed(problem)) };
  }
}

/** Near the LP's duals. */
export function annealed(problem: BlockMip): Float64Array {
  const { cheap, dear } = priceRange(problem);
  return anneal(problem, 0.2 * dear, 1e-4 * cheap).duals;
}

interface Effort {
  readonly gap: number;
  readonly seconds: number;
}

interface FlowResult {
  readonly solution?: Solution;
  readonly bound: number;
  readonly prices: Float64Array;
}
