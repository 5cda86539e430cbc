// Where penalties are minimized, most columns cost nothing. The true costs then serve as a surrogate that breaks the ties.
import { dive } from "../heuristics/dive.js";
import { greedy } from "../heuristics/greedy.js";
import type { BlockMip } from "../problem/block-mip.js";
import { withRow } from "../problem/extend.js";
import { largestOf, type Mip } from "../problem/mip.js";
import type { SearchState } from "../problem/search-state.js";
import { anneal } from "../relaxation/anneal.js";
import { type Prices, priceRange, pricesAt, scaledPrices } from "../relaxation/lagrangian.js";
import { isSmall, type Memory, pricesFrom, relax } from "../relaxation/relax.js";

/** All that surrogate costs add to a solution's cost is about this share of the largest cost. */
const SURROGATE_SHARE = 0.05;
/** With larger penalties than this, the least total is seldom the next whole number above the bound. */
const SMALL_PENALTY = 10;
/** About the share by which a bound from annealed duals is below the LP's. */
const SHORTFALL = 0.001;

/** Duals that are too large are multiplied by this factor, at most so often. */
const SHRINKING = { factor: 0.8, times: 30 };

export interface StageMemory extends Memory {
  /** Of a solve with surrogate costs: their factor. */
  share?: number;
  /** That of the blocks, when the duals were made. */
  rowCount?: number;
}

/** Relaxes and dives with a little of the surrogate added to the costs. The solution and the duals serve the true costs too. */
export function solveSurrogate(
  problem: BlockMip,
  surrogate: Float64Array,
  memory: StageMemory,
  state: SearchState,
): Prices {
  const blend = blended(problem, surrogate, memory);
  const forSurrogate = state.forSurrogate(blend.cost);
  const { prices, master } = relax(blend, memory, pricesFrom(blend, memory), forSurrogate);
  const shadowPrices = pricesAt(problem, prices.ofRow);
  state.raiseBound(shadowPrices.bound - shadowPrices.error);
  const knowledge = { problem: blend, prices, master };
  if (!state.done) dive(knowledge, forSurrogate);
  if (state.cutoff === Infinity) greedy(knowledge, forSurrogate);
  if (forSurrogate.solution) state.offer(forSurrogate.solution);
  return shadowPrices;
}

/**
 * Guesses that the least penalty is its estimated bound, rounded up, and minimizes the surrogate under a row for that. A
 * solution proves the guess. It then returns the duals and the basis, which are those of the stage that follows: that saves
 * one LP and one dive.
 */
export function probeBound(
  problem: BlockMip,
  surrogate: Float64Array,
  memory: StageMemory,
  state: SearchState,
): Memory | undefined {
  if (isSmall(problem) || largestOf(problem.cost) > SMALL_PENALTY) return undefined;
  const ofRow = anneal(blended(problem, surrogate, memory), () => state.over);
  Object.assign(memory, { duals: { ofRow, flows: new Float64Array() }, isAnnealed: true });
  const { bound, error } = pricesAt(problem, ofRow);
  state.raiseBound(bound - error);
  const guess = Math.max(0, Math.ceil(state.bound - 1e-4));
  if (state.over || guess < (1 + SHORTFALL) * state.bound) return undefined;

  const held = withRow({ ...problem, cost: surrogate }, problem.cost, -Infinity, guess);
  const [next, forSurrogate]: [Memory, SearchState] = [
    { guess: bestMultipleOf(held, withHeldRow(ofRow, memory.share)) },
    state.forSurrogate(surrogate),
  ];
  const { prices, master } = relax(held, next, pricesAt(held), forSurrogate);
  dive({ problem: held, prices, master }, forSurrogate);
  if (!forSurrogate.solution) return undefined;
  state.offer(forSurrogate.solution);
  return next;
}

/**
 * The stage before minimized `penalty + share · cost`, and this one minimizes the cost under a row for the penalty.
 * That is the same LP where the row's shadow price is `1 / share`, so the duals carry over, divided by `share`.
 * Where the LP's penalty was far below the whole number in the row, they are too large, and their bound shows that. They
 * then only start the annealing.
 */
export function continuationOf({ duals, basis, share = 0 }: StageMemory, problem: BlockMip): Memory {
  const { rowLower } = problem;
  if (duals?.ofRow.length !== rowLower.length - 1 || !(share > 0)) return {};
  const ofRow = withHeldRow(duals.ofRow, share);
  const memory = { basis, duals: { ofRow, flows: duals.flows }, isSound: true };
  return pricesFrom(problem, memory).bound < pricesAt(problem).bound
    ? { guess: bestMultipleOf(problem, ofRow) }
    : memory;
}

/** The duals of a stage with surrogate costs, for the stage that holds its optimum in one more row. */
const withHeldRow = (duals: Float64Array, share = 1): Float64Array =>
  Float64Array.from([...duals, -1], (dual) => dual / share);

/** Shrinks duals for as long as that raises their bound. */
function bestMultipleOf(problem: Mip, duals: Float64Array): Float64Array {
  let best = pricesAt(problem, duals);
  for (let step = 0; step < SHRINKING.times; step++) {
    const next = scaledPrices(problem, best, SHRINKING.factor);
    if (!(next.bound > best.bound)) break;
    best = next;
  }
  return best.ofRow;
}

/** The factor with which surrogate costs are added to those of a problem that has so many demands. */
export const surrogateShare = (problem: Mip, surrogate: Float64Array, demands: number): number =>
  (SURROGATE_SHARE * largestOf(problem.cost)) / (demands * priceRange({ ...problem, cost: surrogate }).dear);

function blended(problem: BlockMip, surrogate: Float64Array, memory: StageMemory): BlockMip {
  const demands = problem.rowLower.filter((demand) => demand > 0).length;
  const fresh = surrogateShare(problem, surrogate, demands);
  // With another factor, however near, no column of the last basis would be tight.
  const share = memory.share && Math.abs(Math.log2(fresh / memory.share)) < 0.5 ? memory.share : fresh;
  memory.share = share;
  return { ...problem, cost: problem.cost.map((cost, column) => cost + share * surrogate[column]) };
}
