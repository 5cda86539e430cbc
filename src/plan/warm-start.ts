import { remembered } from "../common/collections.js";
import { penaltyTerms, TIE_TERMS } from "../ilp/block-builder.js";
import type { Ilp } from "../ilp/live-ilp.js";
import type { Placed } from "../ilp/running.js";
import type { WarmStart } from "../solver/problem/task.js";
import { disruptionOf, type Placements } from "./draft.js";
import { type Effort, repair } from "./repair.js";

export interface WarmStartPlan {
  readonly placements: Placements;
  readonly warmStart: WarmStart;
}

/** The repaired running plan, as the solver's first candidate. Undefined where it does not serve all that it must. */
export function warmStartIn(ilp: Ilp, canShed: boolean, effort: Effort): WarmStartPlan | undefined {
  const placements = repair(ilp, effort);
  if (!canShed && placements.size < ilp.requests.size) return undefined;
  return { placements, warmStart: summaryOf(ilp, placements) };
}

const scoreOf = remembered((placed: readonly Placed[]): Pick<WarmStart, "cost" | "magnitude" | "bottleneck"> => {
  let [cost, magnitude, bottleneck] = [0, 0, -Infinity];
  for (const one of placed) {
    cost += one.cost + one.fit.cost;
    magnitude += Math.abs(one.cost) + Math.abs(one.fit.cost);
    bottleneck = Math.max(bottleneck, one.fit.cost);
  }
  return { cost, magnitude, bottleneck };
});

/** What a plan scores in each of the solver's objectives. */
function summaryOf({ requests }: Ilp, placements: Placements): WarmStart {
  const penalties: WarmStart["penalties"][number][] = [];
  const ties = TIE_TERMS.map(() => 0);
  let [cost, magnitude, bottleneck, isRepaired] = [0, 0, -Infinity, false];
  for (const [name, { kept, running, weights }] of requests) {
    const placed = placements.get(name);
    if (placed) {
      const score = scoreOf(placed);
      cost += score.cost;
      magnitude += score.magnitude;
      bottleneck = Math.max(bottleneck, score.bottleneck);
    }
    if (placed && placed === kept) continue;

    const disruption = disruptionOf(running, placed);
    isRepaired ||= disruption.moves > 0 || (placed !== undefined && !kept);
    for (const { rank, amountOf } of TIE_TERMS) ties[rank] += amountOf(disruption);
    for (const { rank, weight, amountOf } of penaltyTerms(weights)) {
      if (amountOf(disruption) > 0) penalties.push({ rank, weight, amount: amountOf(disruption) });
    }
  }
  return { cost, magnitude, bottleneck: placements.size > 0 ? bottleneck : 0, penalties, ties, isRepaired };
}
