import { PRICED, PRIORITY_RANK } from "../problem/block.js";
import type { Answer } from "../problem/task.js";
import { isOmitted } from "./heuristics/insertion.js";
import { deploys, type Job } from "./model/instance.js";
import type { Packing } from "./model/packing.js";
import type { PackingSearch } from "./search.js";

/** How far a packing can be from the best. */
export interface Gaps extends Pick<Answer, "absoluteGap" | "priorityGap"> {
  /** As a fraction, in the first objective that is not proven. Infinity where that says nothing. */
  readonly relative: number;
}

const UNKNOWN: Gaps = { absoluteGap: Infinity, relative: Infinity };

export function gapsOf(search: PackingSearch, packing: Packing, isBottleneck: boolean): Gaps {
  const { levels, ranks } = packing.instance;
  const { goals } = search;
  const ranked = ranks.at(-1) === PRICED ? levels - 1 : levels;
  const goal = goals.of(packing, ranked);
  if (!packing.isSolution) return goal.bound > 0 ? { absoluteGap: 0, relative: 0 } : UNKNOWN;

  if (goal.entry < ranked) {
    const priorityOf = ({ root }: Job): number =>
      root.options.find((option) => option.column >= 0 && !deploys(option) && option.below.length === 0)?.penalties?.[
        goal.entry
      ] ?? 0;
    const served = packing.trees.reduce(
      (sum, tree) => (tree && !isOmitted(tree) ? sum + priorityOf(tree.job) : sum),
      0,
    );
    if (ranks[goal.entry] !== PRIORITY_RANK || !(served > 0)) return UNKNOWN;
    const priorityGap = Math.max(Number.EPSILON, goal.gapOf(packing) / served);
    return { absoluteGap: Infinity, priorityGap, relative: priorityGap };
  }
  if (!isBottleneck) return fractionOf(packing.cost, goal.gapOf(packing));

  const score = search.bottleneckScoreOf(packing);
  const least =
    packing.busy.members.length === 0 ? score : goals.leastBottleneck(goal.banned) + (ranked < levels ? goal.bound : 0);
  if (score > least) return fractionOf(score, score - least);
  // The bottleneck is the lowest, and the sum that breaks its ties may not be.
  const sum = goals.of(packing);
  const { absoluteGap, relative } = sum.entry === levels ? fractionOf(packing.cost, sum.gapOf(packing)) : UNKNOWN;
  return { absoluteGap: absoluteGap === 0 ? 0 : Number.MIN_VALUE, relative };
}

export function fractionOf(value: number, absoluteGap: number): Gaps {
  const smaller = value > 0 ? value - absoluteGap : -value;
  return { absoluteGap, relative: absoluteGap === 0 ? 0 : smaller > 0 ? absoluteGap / smaller : Infinity };
}
