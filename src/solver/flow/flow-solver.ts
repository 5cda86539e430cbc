import type { Highs } from "highs";
import type { Program } from "../program.js";
import type { Standing } from "../standing.js";
import { dive } from "./dive.js";
import { cheapestTrees, pricesAt } from "./prices.js";
import { relax } from "./relax.js";
import { search } from "./search.js";
import { WorkingLp } from "./working-lp.js";

/** The first window of a search has about this many columns, or twice those that the LP uses. */
const FIRST_WINDOW = 1000;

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
    const { prices, relaxed } = relax(lp, program, known, standing);
    if (relaxed) dive(lp, program, relaxed, standing);
    const window = Math.max(FIRST_WINDOW, 2 * (relaxed?.columns.length ?? 0));
    if (!standing.over) search(highs, program, prices, window, standing);
  }

  dispose(): void {
    for (const lp of this.#lps.values()) lp.dispose();
    this.#lps.clear();
  }
}
