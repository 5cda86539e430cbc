import type { BlockMip } from "../problem/block-mip.js";
import { anneal } from "../relaxation/anneal.js";
import type { Memory } from "../relaxation/relax.js";
import { type Linearized, linearized } from "./linearized.js";
import type { Sweep } from "./relaxation.js";
import type { TreeSearch } from "./search.js";
import { Readings, treesOf } from "./tree.js";

/** The size of the linearized problem: at first, and once the weights on its rows are worth this share of all trees. */
const COLUMNS = { first: 80_000, most: 400_000 };
const RUNAWAY = 0.1;

const MOST_ROUNDS = 24;
/** Later weights overshoot, and so their shadow prices give poor bounds. */
const BOUNDING_ROUNDS = 2;
/** It ends after so many rounds with a solution and no better one. */
const PATIENCE = 4;
/** With no more failing trees than this share, it is worth giving those others in the room that is left. */
const FEW_FAILING = 0.15;

/** A row that has no weight starts from this share of its tree's price. */
const FIRST_WEIGHT = 1e-3;

/**
 * For deep trees, whose tests can be met in countless ways, so that the hosts are what is hard. Each linearized test is
 * charged for with a weight, and the flow solver assigns all hosts at once. Weights grow where a test fails, until the
 * trees pass. A deployment's values are cheap to improve a little, so it costs little to overshoot.
 */
export function weighTests(search: TreeSearch, sweep: Sweep): void {
  const { forest, relaxation, state } = search;
  const { derived, limits, whole, weights } = firstWeights(search, sweep);
  const flow = withoutRowsFrom(whole, forest.suppliers.length);
  const memory: Memory = {};

  for (let round = 0, idle = 0; round < MOST_ROUNDS && idle < PATIENCE && !state.over; round++) {
    const { solution, prices } = search.relaxAndDive({ ...flow, cost: charged(whole, weights) }, memory);
    if (!solution) break;
    if (round < BOUNDING_ROUNDS) {
      search.sweep(prices);
      search.bound();
    }

    const trees = treesOf(forest, derived.expand(solution));
    const areValid = trees.map((tree) => new Readings(forest, tree).isValid);
    const failing = areValid.filter((isValid) => !isValid).length;
    const before = state.cost;
    if (failing <= FEW_FAILING * trees.length || state.cutoff === Infinity) search.complete(trees, prices);
    if (failing <= FEW_FAILING * trees.length && state.solution) idle = state.cost < before ? 0 : idle + 1;
    const loads = loadsOf(whole, solution);
    if (failing === 0) break;

    for (const [k, rows] of limits.entries()) {
      const stake = Math.abs(sweep.trees[k].price) || relaxation.typical;
      const least = (FIRST_WEIGHT * stake) / rows.reduce((sum, row) => sum + whole.rowUpper[row], 0);
      reweigh(
        weights,
        rows,
        rows.map((row) => loads[row] / whole.rowUpper[row]),
        areValid[k],
        least,
      );
    }
  }
}

/** Moves the weights of one root's rows. `fullness` is each row's load as a share of its limit. */
function reweigh(
  weights: Float64Array,
  rows: readonly number[],
  fullness: readonly number[],
  isValid: boolean,
  least: number,
): void {
  const mean = rows.reduce((sum, row) => sum + weights[row], 0) / rows.length;
  // A tree can fail within its rows, where they are only tangents.
  const failing = isValid ? Infinity : Math.min(1, Math.max(...fullness));
  for (const [k, row] of rows.entries()) {
    const weight = Math.max(weights[row], 0.3 * mean, least);
    const excess = Math.max(1, fullness[k]);
    if (rows.length > 1) {
      // One of many paths answers weakly to its weight, and the next solve may well fail on one that is nearly full.
      if (fullness[k] >= failing) weights[row] = weight * Math.min(4, 1.5 * excess ** 3);
      else if (fullness[k] > 0.85) weights[row] = 1.2 * weight;
    } else if (!isValid) weights[row] = weight * Math.min(4, (fullness[k] > 1 ? 1.06 : 1.3) * excess);
    else if (fullness[k] < 0.85) weights[row] *= Math.sqrt(0.1 + fullness[k]);
  }
}

/** Annealing estimates the shadow prices of the rows. Where they run away, the columns were too few. */
function firstWeights({ forest, relaxation, state }: TreeSearch, sweep: Sweep): Weighted {
  const serving = relaxation.serving(sweep);
  for (let most = COLUMNS.first; ; most = COLUMNS.most) {
    const { derived, limits } = linearized(forest, relaxation.costs, serving, most);
    const whole = derived.build();
    const duals = anneal(whole, () => state.isCutShort);
    const weights = new Float64Array(duals.length);
    for (const row of limits.flat()) weights[row] = -duals[row];
    const worth = weights.reduce((sum, weight, row) => (weight > 0 ? sum + weight * whole.rowUpper[row] : sum), 0);
    const stake = serving.trees.reduce((sum, { price }) => sum + Math.abs(price), 0);
    if (worth < RUNAWAY * stake || derived.size < most / 2 || most === COLUMNS.most || state.isCutShort) {
      return { derived, limits, whole, weights };
    }
  }
}

interface Weighted extends Linearized {
  readonly whole: BlockMip;
  /** By row. */
  readonly weights: Float64Array;
}

/** The costs, plus the weights of the rows that each column takes room in. */
function charged({ cost, starts, entryRows, entryValues }: BlockMip, weights: Float64Array): Float64Array {
  const costs = cost.slice();
  for (let column = 0; column < costs.length; column++) {
    for (let entry = starts[column]; entry < starts[column + 1]; entry++)
      costs[column] += weights[entryRows[entry]] * entryValues[entry];
  }
  return costs;
}

function loadsOf({ rowUpper, starts, entryRows, entryValues }: BlockMip, solution: readonly number[]): Float64Array {
  const loads = new Float64Array(rowUpper.length);
  for (const column of solution) {
    for (let entry = starts[column]; entry < starts[column + 1]; entry++) loads[entryRows[entry]] += entryValues[entry];
  }
  return loads;
}

function withoutRowsFrom(problem: BlockMip, end: number): BlockMip {
  const isKept = (_: number, entry: number): boolean => problem.entryRows[entry] < end;
  const starts = new Int32Array(problem.starts.length);
  for (let column = 0, entry = 0, count = 0; column < problem.cost.length; starts[++column] = count) {
    for (; entry < problem.starts[column + 1]; entry++) if (problem.entryRows[entry] < end) count++;
  }
  const [rowLower, rowUpper] = [problem.rowLower.slice(0, end), problem.rowUpper.slice(0, end)];
  return {
    ...problem,
    rowLower,
    rowUpper,
    starts,
    entryRows: problem.entryRows.filter(isKept),
    entryValues: problem.entryValues.filter(isKept),
  };
}
