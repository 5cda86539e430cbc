import type { Highs } from "highs";
import { largestOf } from "../mip.js";
import type { Program } from "../program.js";
import type { Standing } from "../standing.js";
import { dive } from "./dive.js";
import { cheapestTrees, greedyTrees } from "./greedy.js";
import { type Prices, priceRange, pricesAt } from "./prices.js";
import { relax } from "./relax.js";
import { search } from "./search.js";
import { WorkingLp } from "./working-lp.js";

/** The first window of a search has about this many columns, or twice those that the LP uses. */
const FIRST_WINDOW = 1000;

/** All that a guide adds to a solution's cost is about this share of the largest cost. */
const GUIDE_SHARE = 0.05;

/** Minimizes programs in flow form: the LP from the basis that the same stage left, then a dive, then a search. */
export class FlowSolver {
  readonly #lps = new Map<string, WorkingLp>();

  async minimize(program: Program, standing: Standing, load: () => Promise<Highs>): Promise<void> {
    const { stage } = standing.aim;
    standing.report("relax");
    const known = pricesAt(program, this.#lps.get(stage)?.duals);
    standing.raise(known.bound - known.error);
    // Where nothing competes for a limit, this is the optimum, and HiGHS need not even be loaded.
    const trees = standing.proven ? undefined : cheapestTrees(program, known);
    if (trees) standing.offer(trees);
    if (standing.proven) return;

    const highs = await load();
    const lp = this.#lps.get(stage) ?? new WorkingLp(highs);
    this.#lps.set(stage, lp);
    const guided = standing.aim.guide && followGuide(lp, program, standing.aim.guide, standing);
    const { prices, relaxed } = relax(lp, program, guided && guided.bound > known.bound ? guided : known, standing);
    if (relaxed) dive(lp, program, relaxed, standing);
    fallBack(program, prices, standing);
    const window = Math.max(FIRST_WINDOW, 2 * (relaxed?.columns.length ?? 0));
    if (!standing.over) search(highs, program, prices, window, standing);
  }

  dispose(): void {
    for (const lp of this.#lps.values()) lp.dispose();
    this.#lps.clear();
  }
}

/** Relaxes and dives with a little of the guide added to the costs. Its solution and its rents serve the true costs too. */
function followGuide(lp: WorkingLp, program: Program, guide: Float64Array, standing: Standing): Prices {
  const demands = program.rowLower.filter((demand) => demand > 0).length;
  const share = (GUIDE_SHARE * largestOf(program.cost)) / (demands * priceRange({ ...program, cost: guide }).dear);
  const blend = { ...program, cost: program.cost.map((cost, column) => cost + share * guide[column]) };
  const scout = standing.scout(blend.cost);
  const { prices, relaxed } = relax(lp, blend, pricesAt(blend, lp.duals), scout);
  const rents = pricesAt(program, prices.ofRow);
  standing.raise(rents.bound - rents.error);
  if (relaxed && !standing.done) dive(lp, blend, relaxed, scout);
  if (!standing.picks) fallBack(blend, prices, scout);
  if (scout.picks) standing.offer(scout.picks);
  return rents;
}

/** Where the dive failed or the time is up, a poor solution is better than none. An interruption wants neither. */
function fallBack(program: Program, prices: Prices, standing: Standing): void {
  if (standing.needed < Infinity || standing.done || standing.isInterrupted) return;
  const picks = greedyTrees(program, prices);
  if (picks) standing.offer(picks);
}
