import { addTo } from "../../../common/collections.js";
import { compensatedSum } from "../../../common/sum.js";
import { optimize } from "../../objectives/lexicographic.js";
import { OVERFILL, type Usage } from "../../problem/bin.js";
import type { Block } from "../../problem/block.js";
import type { Callbacks, Minimize } from "../../problem/search-state.js";
import type { Outcome, Task } from "../../problem/task.js";
import type { Placement } from "../model/answer.js";
import { expand } from "./expand.js";

/** About how many columns the compact ILP has. */
export function compactSizeOf(blocks: readonly Block[]): number {
  const bins = blocks.filter(({ bin, limits }) => bin && limits[0].upper > 0).length;
  return blocks.reduce((size, { bin, binColumns, cost, limits }) => {
    if (bin) return size + (limits[0].upper > 0 ? bin.type.pools.length : 0);
    return size + cost.length * (binColumns?.placings.size ? bins : 1);
  }, 0);
}

/** Branch and bound on the compact ILP, with its totals to the last digit if the leading ones were not enough. */
export async function solveExactly(
  blocks: readonly Block[],
  task: Task,
  minimize: Minimize,
  callbacks: Callbacks,
): Promise<Outcome<Placement>> {
  for (const isExact of [false, true]) {
    const { problem, read } = expand(blocks, task.rowCount, { isExact, isBottleneck: task.bottleneck });
    const { best, absoluteGap } = await optimize(problem, task, minimize, callbacks);
    const placement = typeof best === "object" ? read(best) : best;
    if (typeof placement !== "object" || !overfills(blocks, placement)) return { best: placement, absoluteGap };
  }
  return { best: task.warmStart && "warm start", absoluteGap: Infinity };
}

function overfills(blocks: readonly Block[], { best, locations }: Placement): boolean {
  const byName = new Map(blocks.map((block) => [block.name, block]));
  const byRow = new Map(blocks.flatMap((block) => (block.bin ? [[block.limits[0].row, block] as const] : [])));
  const [amountsBy, totals] = [new Map<string, number[]>(), new Map<string, number>()];
  function consume({ bin }: Block, { dimensions, amounts }: Usage): void {
    dimensions.forEach((dimension, k) => {
      const { name = "", total = 0 } = bin?.dimensions[dimension] ?? {};
      addTo(amountsBy, name, amounts[k]);
      totals.set(name, total);
    });
  }

  for (const [name, columns] of best) {
    const { starts, entryRows, binColumns } = byName.get(name) as Block;
    for (const column of columns) {
      const [site, location] = [binColumns?.sites.get(column), locations.get(name)?.get(column)];
      const rows = entryRows.subarray(starts[column], starts[column + 1]);
      const host = location ? byName.get(location.bin) : byRow.get(rows.find((row) => byRow.has(row)) ?? -1);
      const usage = location
        ? host?.bin?.type.usages[host.bin.type.pools.indexOf(rows[1]) + location.way]
        : site?.usage;
      if (host && usage) consume(host, usage);
    }
  }
  return [...totals].some(
    ([name, total]) => !(compensatedSum(amountsBy.get(name) ?? []) - total <= OVERFILL * Math.abs(total)),
  );
}
