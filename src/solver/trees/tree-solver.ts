import type { Highs } from "highs";
import type { Block } from "../problem/block.js";
import type { BlockMip, Solution } from "../problem/block-mip.js";
import { largestOf } from "../problem/mip.js";
import type { SearchState } from "../problem/search-state.js";
import { pricesAt } from "../relaxation/lagrangian.js";
import type { Memory as Basis } from "../relaxation/relax.js";
import { FlowSolver } from "../search/flow-solver.js";
import { surrogateShare } from "../search/surrogate.js";
import { amortized, type Bins } from "./bins/bins.js";
import { needsSharing, ruinAndRecreate } from "./bins/ruin-and-recreate.js";
import { Derived } from "./derived.js";
import { Forest } from "./forest.js";
import { Planting } from "./planting.js";
import { priceAndDive, priceForBound } from "./price-and-dive.js";
import { TreeRelaxation } from "./relaxation.js";
import { TreeSearch } from "./search.js";
import { nodesOf, type Tree, treesOf } from "./tree.js";
import { fitTogether, isValid } from "./validity.js";
import { raiseBound, weighTests } from "./weighting.js";
import { Widener } from "./widening.js";

/** What the last full search of a stage ended with. */
interface Memory {
  readonly prices: Float64Array;
  /** The relative gap that it was asked for, and the one that it reached. */
  readonly asked: number;
  readonly reached: number;
}

/** What comes with a problem whose hosts are packed. */
export interface Packed {
  readonly bins: Bins;
  /** By root: those of the first candidate. */
  readonly trees: readonly (Tree | undefined)[];
}

/** Where the last full search missed the gap, a change does without one if its gap is within this many times that. */
const ABOUT_AS_NEAR = 1.5;

/** Column generation suits trees of up to so many deployments on average, and forests of up to so many in all. */
const SMALL = { tree: 5, forest: 250 };

/** For the last step, which seldom gains much. */
const CORE_SECONDS = 1;

/**
 * Minimizes problems in flow form whose blocks have budgets. Every solution that it offers passes their tests, and its
 * bound is Lagrangian. It does not branch, so it ends once its heuristics have run, whatever gap is left.
 */
export class TreeSolver {
  readonly #memories = new Map<string, Memory>();
  /** For the problem without its budgets. */
  readonly #bases = new Map<string, Basis>();
  readonly #flow = new FlowSolver();

  async minimize(
    whole: BlockMip,
    state: SearchState,
    blocks: ReadonlyMap<string, Block>,
    load: () => Promise<Highs>,
    packed?: Packed,
  ): Promise<void> {
    const { stage, gap, surrogate } = state.parameters;
    state.report("relax");
    const bins = packed?.bins;
    const forest = withoutHopeless(new Forest({ ...whole, cost: amortized(bins, whole.cost) }, blocks, bins), blocks);
    const charges = surrogate ? blended(forest, whole.cost, surrogate) : whole.cost;
    const costs = surrogate ? amortized(bins, charges) : forest.problem.cost;
    const search = new TreeSearch(forest, costs, charges, state, load);
    const memory = this.#memories.get(stage);
    const prices = search.relaxation.pricesOf(memory?.prices.map((price) => -price) ?? new Float64Array());
    if (surrogate) search.boundAt(new Float64Array(prices.length));
    // Even without time there is one pass, so that the first plan comes with a gap.
    const { bound, error } = pricesAt(forest.problem);
    state.raiseBound(bound - error);

    if (!state.solution) repair(search, prices, packed?.trees);
    if (memory) {
      search.sweep(prices);
      search.bound();
      const wasOutOfReach = memory.asked === gap && memory.reached > gap;
      const isNear = (): boolean => state.done || (wasOutOfReach && gapOf(state) <= ABOUT_AS_NEAR * memory.reached);
      // A repair moves little whatever that costs, and a search around it often wins that back.
      if (!isNear() && search.best && state.solution && !bins && !state.over) {
        const cheapest = search.best.trees.map(({ tree }) => [tree]);
        await searchCore(search, cheapest);
      }
      if (isNear()) return;
    }
    if (!state.over) await this.#relax(search, memory !== undefined);
    const { best } = search;
    const isWanting = (): boolean => state.cutoff === Infinity && !state.done && !state.isInterrupted;
    // A greedy solution is poor, and so is tried first only where any will do, and last where nothing else was found.
    if (gap === Infinity && isWanting()) search.complete([], best?.prices ?? prices);
    if (best && !state.over) await improve(search);
    if (gap < Infinity && isWanting()) search.complete([], search.best?.prices ?? prices);
    if (bins) ruinAndRecreate(search);
    if (!best) return;
    if (state.cutoff === Infinity && !state.over) search.refute();
    const reached = state.isInterrupted || gapOf(state) === Infinity ? 0 : gapOf(state);
    // A host that is down keeps its price, or its return would spoil the bound.
    const kept = (search.best ?? best).prices.map((price, row) =>
      whole.rowUpper[row] === 0 ? (memory?.prices[row] ?? 0) : price,
    );
    this.#memories.set(stage, { prices: kept, asked: gap, reached });
  }

  dispose(): void {
    this.#flow.dispose();
  }

  /** Solves the problem without its budgets, for a bound and shadow prices. Where they do not bind, that is all. */
  async #relax(search: TreeSearch, hasPrices: boolean): Promise<void> {
    const { forest, state, relaxation } = search;
    const isLoose = (): boolean => search.best?.trees.every(({ excess }) => excess === 0) ?? false;
    if (hasPrices && search.best && !isLoose()) return;
    const { stage, gap } = state.parameters;
    const isExact = relaxation.costs === forest.problem.cost;
    function offerIfValid(solution: Solution | undefined): boolean {
      const trees = solution && treesOf(forest, solution);
      if (!trees?.every((tree) => isValid(forest, tree)) || !fitTogether(forest, trees)) return false;
      search.offer(trees);
      return true;
    }

    const basis = this.#bases.get(stage) ?? {};
    this.#bases.set(stage, basis);
    const { solution, bound, prices } = search.relaxAndDive({ ...forest.problem, cost: relaxation.costs }, basis);
    if (isExact || bound === Infinity) state.raiseBound(bound);
    const isSolution = offerIfValid(solution);
    if (state.over) return;
    if (search.sweep(prices)) search.bound();
    else search.boundAt(prices);
    // Branch and bound knows neither overheads nor `placing` lines.
    if (!isSolution || !isExact || forest.bins || state.over) return;

    const exact = await search.solveFlow(forest.problem, this.#flow, { gap, seconds: state.seconds / 2 });
    state.raiseBound(exact.bound);
    offerIfValid(exact.solution);
  }
}

const gapOf = (state: SearchState): number => {
  const { absoluteGap } = state.outcome;
  return absoluteGap < Infinity ? absoluteGap / state.magnitude : Infinity;
};

/** The given trees or else the running ones, with as few moves as it takes for all to be valid. */
function repair(search: TreeSearch, prices: Float64Array, trees?: Packed["trees"]): void {
  const { forest, relaxation, state } = search;
  const planting = new Planting(forest, relaxation.price, trees);
  if (!planting.holdRunning() && !trees) return;
  const terms = { costs: relaxation.costs, prices, surcharge: 4 * largestOf(relaxation.costs) || 1 };
  if (planting.plantAll(search.order, terms, () => !state.isInterrupted)) search.offer(planting.trees);
}

async function improve(search: TreeSearch): Promise<void> {
  const { forest, relaxation, state, best } = search;
  if (!best) return;
  const isDeployment = ({ column }: Tree): boolean => forest.rules[column] !== undefined;
  const deployments = relaxation.serving(best).trees.flatMap(({ tree }) => nodesOf(tree).filter(isDeployment)).length;
  const isShallow = deployments <= SMALL.tree * forest.roots.filter(({ hasBudget }) => hasBudget).length;
  state.report("dive");

  if (state.solution && needsSharing(search)) {
    if (isShallow) await priceForBound(search, best, incumbentOf(search));
    return;
  }
  const weighted = isShallow ? undefined : weighTests(search, best);
  if (weighted && !state.over) await searchCore(search, []);
  if (weighted) raiseBound(search, weighted);
  const canPrice = !state.over && (isShallow || deployments <= SMALL.forest);
  const used = canPrice ? await priceAndDive(search, search.best ?? best, incumbentOf(search)) : [];
  if (!state.over) await searchCore(search, used);
}

const incumbentOf = ({ forest, state }: TreeSearch): Tree[] | undefined =>
  state.solution && treesOf(forest, state.solution);

/** Branch and bound among the valid trees that are near the incumbent's, or near those that are given for each root. */
async function searchCore(search: TreeSearch, used: readonly (readonly Tree[])[]): Promise<void> {
  const { forest, relaxation, state, best } = search;
  if (!best) return;
  const { prices, trees } = best;
  const known = incumbentOf(search);
  const core = new Derived(forest, relaxation.costs);
  const widener = new Widener(forest, { costs: relaxation.costs, prices, room: forest.problem.rowUpper }, core);
  for (const [index, root] of forest.roots.entries()) {
    const candidates = root.hasBudget ? [known?.[index] ?? trees[index].tree, ...(used.at(index) ?? [])] : [];
    for (const tree of candidates) widener.widen(root, tree);
  }
  const effort = { gap: Math.min(state.parameters.gap, 1) / 4, seconds: CORE_SECONDS };
  const { solution } = await search.solveFlow(core.build(), new FlowSolver(), effort);
  if (solution) search.complete(treesOf(forest, core.expand(solution)), prices);
}

/** Where most columns cost nothing, a little of the surrogate tells the heuristics which to prefer. */
function blended({ problem, roots }: Forest, costs: Float64Array, surrogate: Float64Array): Float64Array {
  const share = surrogateShare(problem, surrogate, roots.length);
  return costs.map((cost, column) => cost + share * surrogate[column]);
}

/** Rules out all but the waiver of a root that has no valid tree, so that no relaxation sets room aside for it. */
function withoutHopeless(forest: Forest, blocks: ReadonlyMap<string, Block>): Forest {
  const hopeless = new TreeRelaxation(forest, forest.problem.cost).hopeless();
  if (hopeless.length === 0) return forest;
  const upper = forest.problem.upper.slice();
  for (const root of hopeless)
    for (const column of forest.suppliers[root.row]) if (forest.rules[column]) upper[column] = 0;
  return new Forest({ ...forest.problem, upper }, blocks, forest.bins);
}
