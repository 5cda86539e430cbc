import { columnsWhere } from "../excerpt.js";
import type { Program } from "../program.js";
import type { Standing } from "../standing.js";
import { admit, admitImproving, likelyColumns } from "./admit.js";
import { detoursAt, type Prices, pricesAt, provesInfeasible, quantile } from "./prices.js";
import type { Relaxed, WorkingLp } from "./working-lp.js";

export interface Relaxation {
  /** Those that gave the best bound. */
  readonly prices: Prices;
  /** Undefined where the LP was not solved. */
  readonly relaxed?: Relaxed;
}

/** Up to this many columns, choosing among them takes longer than solving with them all. */
const FEW_COLUMNS = 3000;
/** After this many rounds of pricing, the problem is too far from the last one for its working set to be of use. */
const ROUNDS_BEFORE_ANNEALING = 8;

/** How much of the allowed gap the LP may use up; the rest is for rounding its solution. */
const GAP_SHARE = 0.05;

/** Solves the LP over all columns, by pricing those that it lacks into the working set. */
export function relax(lp: WorkingLp, program: Program, known: Prices, standing: Standing): Relaxation {
  let best = known;
  function consider(prices: Prices): Prices {
    if (prices.bound - prices.error >= best.bound - best.error) best = prices;
    standing.raise(best.bound - best.error);
    return prices;
  }

  const isSmall = program.cost.length <= FEW_COLUMNS;
  // A small LP is solved even where the old duals would do: it takes no time, and mostly turns a gap into a proof.
  const clock = {
    get over(): boolean {
      return isSmall ? standing.proven || standing.isCutShort : standing.over;
    },
  };
  if (clock.over) return { prices: best };
  lp.follow(program);
  const annealingRound = isSmall ? -1 : lp.size === 0 ? 0 : ROUNDS_BEFORE_ANNEALING;
  if (annealingRound !== 0) admit(lp, program, best, isSmall ? columnsWhere(program, (column) => !lp.has(column)) : []);

  for (let round = 0; ; round++) {
    if (round === annealingRound) {
      const { prices, columns } = likelyColumns(program);
      if (provesInfeasible(program, consider(prices).ofRow)) {
        standing.raise(Infinity);
        return { prices };
      }
      admit(lp, program, prices, columns);
    }
    const relaxed = lp.solve(clock);
    if (!relaxed) return { prices: best };
    const prices = consider(pricesAt(program, relaxed.duals));
    if (round === 0 && lp.isBloated) lp.prune(isSmall ? () => false : idleIn(lp, program, best));
    if (relaxed.overbooked && provesInfeasible(program, relaxed.duals)) standing.raise(Infinity);
    if (standing.done) return { prices: best };

    const slack =
      isSmall || relaxed.overbooked ? 0 : GAP_SHARE * Math.min(1, standing.aim.gap) * Math.abs(relaxed.cost);
    const isOptimal = relaxed.cost - best.bound <= Math.max(slack, 100 * best.error);
    if (!isOptimal && admitImproving(lp, program, relaxed, prices)) continue;
    if (!relaxed.overbooked) return { prices: best, relaxed };
    if (!lp.raisePenalty()) return { prices: best };
  }
}

/** Tells the half of the working set that is furthest from being used. */
function idleIn(lp: WorkingLp, program: Program, prices: Prices): (column: number) => boolean {
  const detours = detoursAt(program, prices).map((detour, column) => (lp.has(column) ? detour : Infinity));
  const longest = quantile(detours, lp.size / 2);
  return (column) => detours[column] > longest;
}
