import type { Location, Locations } from "../problem/bin.js";
import type { Block } from "../problem/block.js";
import { type BlockMip, type Solution, spanOf } from "../problem/block-mip.js";
import { Forest, NONE } from "./forest.js";
import { nodesOf, treesOf } from "./tree.js";

/**
 * Under a budget, it matters which of its pool's hosts a deployment gets. Returns those, and the solution without their
 * host columns.
 */
export function locate(
  problem: BlockMip,
  blocks: ReadonlyMap<string, Block>,
  solution: Solution,
): { readonly rest: Solution; readonly locations: Locations } {
  const { names, firsts } = problem.spans;
  const forest = new Forest(problem, blocks);
  const trees = treesOf(
    forest,
    solution.filter((column) => column < problem.cost.length),
  );
  const locations = new Map<string, Map<number, Location>>();
  const rest = forest.roots.flatMap(({ first, hasBudget }, index) => {
    const nodes = nodesOf(trees[index]);
    const located = nodes.filter(({ site }) => site !== NONE);
    const columns = nodes.map(({ column }) => column);
    if (!hasBudget) return [...columns, ...located.map(({ site }) => site)];
    const span = spanOf(problem.spans, first);
    const locationOf = (site: number): Location => ({ bin: names[spanOf(problem.spans, site)], way: 0 });
    locations.set(names[span], new Map(located.map(({ column, site }) => [column - firsts[span], locationOf(site)])));
    return columns;
  });
  return { rest, locations };
}
