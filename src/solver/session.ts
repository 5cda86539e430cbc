import type { Highs } from "highs";
import type { Block } from "./block.js";
import { FlowSolver } from "./flow/flow-solver.js";
import { optimize } from "./goals/optimize.js";
import { loadHighs, solveMip } from "./highs.js";
import type { MipSolver } from "./mip.js";
import { minimizeWith } from "./plain.js";
import { layOut, overwrite, type Program, picksByBlock } from "./program.js";
import type { Minimize } from "./standing.js";
import type { Answer, Observer, Task } from "./task.js";

/** Holds the blocks of one ILP and what was learnt from solving it, and answers one task at a time. */
export class Session {
  readonly #blocks = new Map<string, Block>();
  readonly #external?: MipSolver;
  #program?: Program;
  readonly #flow = new FlowSolver();

  /** Without an external solver, it uses HiGHS. */
  constructor(external?: MipSolver) {
    this.#external = external;
  }

  async solve(task: Task, observer: Observer): Promise<Answer> {
    const program = this.#patch(task);
    let deadline = performance.now() + 1000 * task.seconds;
    const seconds = (): number => (deadline - performance.now()) / 1000;

    /** The time limit does not run meanwhile. */
    async function load(): Promise<Highs> {
      const started = performance.now();
      const highs = await loadHighs();
      deadline += performance.now() - started;
      return highs;
    }

    const minimize: Minimize =
      task.flow && !this.#external
        ? (problem, standing) => this.#flow.minimize(problem, standing, load)
        : minimizeWith(this.#external ?? (async (mip, limits) => solveMip(await load(), mip, limits)));
    const { best, distance } = await optimize(program, task, minimize, { ...observer, seconds });
    return { best: typeof best === "object" ? picksByBlock(program.spans, best) : best, distance };
  }

  dispose(): void {
    this.#flow.dispose();
  }

  #patch({ changed, removed, rowCount }: Task): Program {
    const versions = changed.map((after) => ({ before: this.#blocks.get(after.name), after }));
    for (const name of removed) this.#blocks.delete(name);
    for (const block of changed) this.#blocks.set(block.name, block);
    const program = removed.length === 0 && this.#program?.rowLower.length === rowCount ? this.#program : undefined;
    this.#program = program && overwrite(program, versions) ? program : layOut(this.#blocks.values(), rowCount);
    return this.#program;
  }
}
