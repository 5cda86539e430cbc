import type { Highs } from "highs";
import { optimize } from "../../objectives/lexicographic.js";
import type { Location } from "../../problem/bin.js";
import type { Block } from "../../problem/block.js";
import { columnsByBlock, spanOf } from "../../problem/block-mip.js";
import type { Callbacks, Minimize } from "../../problem/search-state.js";
import type { Answer, Task } from "../../problem/task.js";
import { Forest, NONE } from "../forest.js";
import { nodesOf, solutionOf, type Tree, treesOf } from "../tree.js";
import { TreeSolver } from "../tree-solver.js";
import { firstCandidate, summaryOf } from "./first-candidate.js";
import { bringHome } from "./homecoming.js";
import { type Unpacked, unpack } from "./unpack.js";
import { unplaceableIn } from "./unplaceable.js";

/** Takes problems that have both bins and budgets to the tree solver. */
export class PackedTreeSolver {
  #trees = new TreeSolver();
  /** That of the rows which the tree solver remembers shadow prices for. */
  #numbering?: string;

  async solve(given: readonly Block[], task: Task, callbacks: Callbacks, load: () => Promise<Highs>): Promise<Answer> {
    const unpacked = unpack(given, task.rowCount, task.bottleneck);
    const { problem, blocks, bins, numbering } = unpacked;
    if (numbering !== this.#numbering) {
      this.dispose();
      [this.#trees, this.#numbering] = [new TreeSolver(), numbering];
    }
    let forest = new Forest(problem, blocks, bins);
    const unplaceable = unplaceableIn(forest);
    for (const column of unplaceable) problem.upper[column] = 0;
    if (unplaceable.length > 0) forest = new Forest(problem, blocks, bins);
    const { kept, trees, summary } = firstCandidate(forest, bins, callbacks.interrupted);

    const minimize: Minimize = (stage, state) => this.#trees.minimize(stage, state, blocks, load, { bins, trees });
    const { best, absoluteGap } = await optimize(problem, { ...task, warmStart: summary }, minimize, callbacks);
    if (!best) return { absoluteGap };
    if (best === "warm start") return { ...placementOf(unpacked, trees), absoluteGap, summary };
    const own = best.filter((column) => column < problem.cost.length);
    const settled = bringHome(forest, bins, treesOf(forest, own), kept);
    return {
      ...placementOf(unpacked, settled),
      absoluteGap,
      summary: summaryOf(problem, solutionOf(forest, settled), true),
    };
  }

  dispose(): void {
    this.#trees.dispose();
  }
}

function placementOf(
  { problem: { spans }, ways }: Unpacked,
  trees: readonly (Tree | undefined)[],
): Pick<Answer, "best" | "locations"> {
  const [columns, locations] = [[] as number[], new Map<string, Map<number, Location>>()];
  for (const top of trees) {
    if (!top) continue;
    const [span, located] = [spanOf(spans, top.column), new Map<number, Location>()];
    for (const { column, site } of nodesOf(top)) {
      columns.push(column);
      if (site !== NONE)
        located.set(column - spans.firsts[span], { bin: spans.names[spanOf(spans, site)], way: ways[site] });
    }
    locations.set(spans.names[span], located);
  }
  return { best: columnsByBlock(spans, columns), locations };
}
