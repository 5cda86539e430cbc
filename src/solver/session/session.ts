import type { Highs } from "highs";
import { loadHighs, solveMip } from "../backends/highs.js";
import { optimize } from "../objectives/lexicographic.js";
import { PackingSolver } from "../packing/packing-solver.js";
import type { Block } from "../problem/block.js";
import { type BlockMip, columnsByBlock, layOut, overwrite, type Solution } from "../problem/block-mip.js";
import type { MipSolver } from "../problem/mip.js";
import type { Minimize } from "../problem/search-state.js";
import type { Answer, Observer, Outcome, Report, Task } from "../problem/task.js";
import { FlowSolver } from "../search/flow-solver.js";
import { minimizeWith } from "../search/whole-search.js";
import { PackedTreeSolver } from "../trees/bins/packed-tree-solver.js";
import { locate } from "../trees/locations.js";
import { TreeSolver } from "../trees/tree-solver.js";
import { Stages } from "./stages.js";

/** Holds the blocks of one ILP and the LP bases from solving it, and answers one task at a time. */
export class Session {
  readonly #blocks = new Map<string, Block>();
  readonly #external?: MipSolver;
  #problem?: BlockMip;
  readonly #flow = new FlowSolver();
  readonly #trees = new TreeSolver();
  readonly #packing = new PackingSolver();
  readonly #packedTrees = new PackedTreeSolver();

  /** Without an external solver, it uses HiGHS. */
  constructor(external?: MipSolver) {
    this.#external = external;
  }

  async solve(task: Task, observer: Observer): Promise<Answer> {
    const problem = this.#patch(task);
    let deadline = performance.now() + 1000 * task.seconds;
    const seconds = (): number => (deadline - performance.now()) / 1000;

    /** Loading HiGHS does not count toward the time limit. */
    async function load(): Promise<Highs> {
      const started = performance.now();
      const highs = await loadHighs();
      deadline += performance.now() - started;
      return highs;
    }

    const whole = minimizeWith(this.#external ?? (async (mip, limits) => solveMip(await load(), mip, limits)));
    const blocks = this.#blocks;
    const hasBudgets = [...blocks.values()].some(({ budget }) => budget);
    if (!problem && hasBudgets)
      return this.#packedTrees.solve([...blocks.values()], task, { ...observer, seconds }, load);
    if (!problem) {
      const facilities = { ...observer, seconds, load, minimize: whole, isExternal: this.#external !== undefined };
      return this.#packing.solve([...this.#blocks.values()], task, facilities);
    }
    const minimize: Minimize = (problem, state) => {
      if (hasBudgets) return this.#trees.minimize(problem, state, blocks, load);
      return task.flow && !this.#external
        ? this.#flow.minimize(problem, state, load, task.isLast)
        : whole(problem, state);
    };
    const answerOf = ({ best, absoluteGap }: Outcome<Solution>): Answer => {
      if (typeof best !== "object") return { best, absoluteGap };
      if (!hasBudgets) return { best: columnsByBlock(problem.spans, best), absoluteGap };
      const { rest, locations } = locate(problem, blocks, best);
      return { best: columnsByBlock(problem.spans, rest), locations, absoluteGap };
    };
    const stages = new Stages(task);
    function report(latest: Report): void {
      const outcome = latest.phase === "search" ? stages.outcome : undefined;
      if (outcome) observer.checkpoint?.(answerOf(outcome));
      observer.report(latest);
    }
    return answerOf(await optimize(problem, task, stages.following(minimize), { ...observer, report, seconds }));
  }

  dispose(): void {
    this.#flow.dispose();
    this.#trees.dispose();
    this.#packedTrees.dispose();
  }

  /** Blocks with bins are not laid out as one problem. */
  #patch({ changed, removed, rowCount, packed }: Task): BlockMip | undefined {
    const versions = changed.map((after) => ({ before: this.#blocks.get(after.name), after }));
    for (const name of removed) this.#blocks.delete(name);
    for (const block of changed) this.#blocks.set(block.name, block);
    if (packed) {
      this.#problem = undefined;
      return undefined;
    }
    const problem = removed.length === 0 && this.#problem?.rowLower.length === rowCount ? this.#problem : undefined;
    this.#problem = problem && overwrite(problem, versions) ? problem : layOut(this.#blocks.values(), rowCount);
    return this.#problem;
  }
}
