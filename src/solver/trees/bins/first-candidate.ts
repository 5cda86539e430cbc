import { bottleneckOf } from "../../objectives/bottleneck.js";
import { type Penalty, PRIORITY_RANK } from "../../problem/block.js";
import { type BlockMip, type Solution, totalOf } from "../../problem/block-mip.js";
import { largestOf } from "../../problem/mip.js";
import type { WarmStart } from "../../problem/task.js";
import { type Forest, NONE } from "../forest.js";
import { Planting } from "../planting.js";
import { blend, TreeRelaxation } from "../relaxation.js";
import { solutionOf, type Tree } from "../tree.js";
import { amortized, type Bins } from "./bins.js";

/** How much of an overhead the first deployment on a host pays, where nothing runs. The rest is spread. */
const WHOLE_SHARE = 0.3;

export interface Candidate {
  /** By root: the tree that leaves all as it runs, where that is valid and has room. */
  readonly kept: readonly (Tree | undefined)[];
  /** By root. Some are missing where there is no `summary`. */
  readonly trees: readonly (Tree | undefined)[];
  readonly summary?: WarmStart;
}

/** Requests that can stay as they are do so. The others are served one by one, with few moves, or else shed. */
export function firstCandidate(forest: Forest, bins: Bins, isInterrupted: () => boolean): Candidate {
  const { problem, hosts, pools } = forest;
  const planting = new Planting(forest, new TreeRelaxation(forest, problem.cost).priceHastily);
  const { order, running } = ranked(forest, bins);
  const free = { costs: problem.cost, prices: new Float64Array(problem.rowUpper.length) };

  const isChange = (column: number): boolean =>
    forest.isWaiver(column) || pools[column] !== NONE || (hosts[column] !== NONE && !bins.stays.has(column));
  for (const index of order) if (running.has(index)) planting.plant(index, { ...free, isBarred: isChange });
  const kept = [...planting.trees];

  planting.holdRunning();
  // With nothing running, whole overheads would make each deployment take the smallest host that it fits.
  const terms =
    running.size > 0
      ? { ...free, surcharge: 4 * largestOf(problem.cost) || 1 }
      : { ...free, costs: blend(problem.cost, WHOLE_SHARE, amortized(bins, problem.cost)) };
  for (const index of order) {
    if (planting.trees[index]) continue;
    if (!planting.plant(index, { ...terms, isBarred: (column) => forest.isWaiver(column) }))
      planting.plant(index, terms);
  }
  const { trees } = planting;
  if (!planting.plantAll(order, terms, () => !isInterrupted())) return { kept, trees };
  const isRepaired = trees.some(
    (tree, index) => tree !== kept[index] && (running.has(index) || !forest.isWaiver(tree?.column ?? NONE)),
  );
  return { kept, trees, summary: summaryOf(problem, solutionOf(forest, trees), isRepaired) };
}

/** The roots: those that are pinned or protected first, then by priority, and then those that run. */
function ranked({ roots, problem }: Forest, { stays }: Bins): { order: number[]; running: Set<number> } {
  const owners = new Int32Array(problem.cost.length);
  for (const [index, { first, end }] of roots.entries()) owners.fill(index, first, end);
  const running = new Set(Array.from(stays.keys(), (column) => owners[column]));
  const [ranks, priorities] = [roots.map(() => PRIORITY_RANK), roots.map(() => 0)];
  for (const { rank, weight, columns } of problem.penalties) {
    const index = owners[columns[0]];
    ranks[index] = Math.min(ranks[index], rank);
    if (rank === PRIORITY_RANK) priorities[index] = weight;
  }
  const order = [...roots.keys()].sort(
    (a, b) => ranks[a] - ranks[b] || priorities[b] - priorities[a] || Number(running.has(b)) - Number(running.has(a)),
  );
  return { order, running };
}

export function summaryOf(problem: BlockMip, solution: Solution, isRepaired: boolean): WarmStart {
  const used = new Set(solution);
  const amountOf = ({ columns, amounts }: Penalty): number =>
    amounts.reduce((sum, amount, k) => (used.has(columns[k]) ? sum + amount : sum), 0);
  const ties: number[] = [];
  for (const tie of problem.ties) ties[tie.rank] = (ties[tie.rank] ?? 0) + amountOf(tie);
  return {
    cost: totalOf(solution, problem.cost),
    magnitude: totalOf(solution, problem.cost.map(Math.abs)),
    bottleneck: bottleneckOf(problem, solution),
    penalties: problem.penalties
      .map((penalty) => ({ rank: penalty.rank, weight: penalty.weight, amount: amountOf(penalty) }))
      .filter(({ amount }) => amount > 0),
    ties,
    isRepaired,
  };
}
