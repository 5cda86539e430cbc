import { compensatedSum } from "../../common/sum.js";
import type { Block, Penalty } from "../problem/block.js";
import type { WarmStart } from "../problem/task.js";
import { isUnchanged } from "./heuristics/homecoming.js";
import { isOmitted } from "./heuristics/insertion.js";
import { forEachNode, type Node, type Packing } from "./model/packing.js";

/** What a packing scores in each of the objectives of the blocks. */
export function summaryOf(packing: Packing, blocks: readonly Block[]): WarmStart {
  const byName = new Map(blocks.map((block) => [block.name, block]));
  const { overheadCosts } = packing.instance;
  const costs = [...overheadCosts.filter((_, overhead) => packing.users[overhead] > 0)];
  const [penalties, ties]: [WarmStart["penalties"][number][], number[]] = [[], [0, 0, 0]];
  let isRepaired = false;
  for (const tree of packing.trees) {
    const block = tree && byName.get(tree.job.name);
    if (!block) continue;
    const used = new Set<number>();
    forEachNode(tree, ({ option: { column }, host, way }) => {
      used.add(column);
      costs.push(block.cost[column], host && way >= 0 ? host.ways.costs[way] : 0);
    });
    const totalOf = ({ columns, amounts }: Penalty): number =>
      amounts.reduce((sum, amount, k) => (used.has(columns[k]) ? sum + amount : sum), 0);
    for (const penalty of block.penalties ?? []) {
      if (totalOf(penalty) > 0)
        penalties.push({ rank: penalty.rank, weight: penalty.weight, amount: totalOf(penalty) });
    }
    for (const tie of block.ties ?? []) ties[tie.rank] += totalOf(tie);
    isRepaired ||= tree.job.isRunning ? !isUnchanged(tree) : !isOmitted(tree);
  }
  const magnitude = costs.reduce((sum, cost) => sum + Math.abs(cost), 0);
  return { cost: compensatedSum(costs), magnitude, bottleneck: bottleneckOf(packing), penalties, ties, isRepaired };
}

export function costWithoutMoves({ cost, trees }: Packing): number {
  let priced = 0;
  const add = ({ option }: Node): void => {
    priced += option.priced;
  };
  for (const tree of trees) if (tree) forEachNode(tree, add);
  return cost - priced;
}

/** The cost of the dearest deployment; 0 where there is none. */
export function bottleneckOf({ residents }: Packing): number {
  let greatest = -Infinity;
  for (const nodes of residents) {
    for (const { option, host, way } of nodes)
      greatest = Math.max(greatest, host && way >= 0 ? host.ways.costs[way] : option.bottleneck);
  }
  return greatest === -Infinity ? 0 : greatest;
}
