import type { Highs } from "highs";
import type { Program } from "../program.js";
import type { Standing } from "../standing.js";
import { dive } from "./dive.js";
import { relax } from "./relax.js";
import { search } from "./search.js";
import { WorkingLp } from "./working-lp.js";

/** Minimizes programs in flow form: the LP from the basis that the same stage left, then a dive, then a search. */
export class FlowSolver {
  readonly #highs: Highs;
  readonly #lps = new Map<string, WorkingLp>();

  constructor(highs: Highs) {
    this.#highs = highs;
  }

  minimize(program: Program, standing: Standing): void {
    if (program.rowLower.every((demand) => demand <= 0)) {
      standing.offer([]);
      standing.raise(0);
      return;
    }
    const lp = this.#lps.get(standing.aim.stage) ?? new WorkingLp(this.#highs);
    this.#lps.set(standing.aim.stage, lp);

    standing.report("relax");
    const { prices, relaxed } = relax(lp, program, standing);
    if (relaxed) dive(lp, program, relaxed, standing);
    if (!standing.over)
      search(this.#highs, program, prices, Math.max(1000, 2 * (relaxed?.columns.length ?? 0)), standing);
  }

  dispose(): void {
    for (const lp of this.#lps.values()) lp.dispose();
    this.#lps.clear();
  }
}
