import { addTo } from "../../../common/collections.js";
import { bottleneckOf } from "../../objectives/bottleneck.js";
import { type Forest, NONE } from "../forest.js";
import { Planting } from "../planting.js";
import { TreeRelaxation } from "../relaxation.js";
import { columnsOf, hostOf, nodesOf, solutionOf, type Tree } from "../tree.js";
import { isValid } from "../validity.js";
import type { Bins } from "./bins.js";

/** Takes back the moves that gain nothing: those of whole requests, of one deployment, and of two that trade hosts. */
export function bringHome(
  forest: Forest,
  { stays }: Bins,
  given: readonly Tree[],
  kept: readonly (Tree | undefined)[],
): readonly (Tree | undefined)[] {
  const { problem } = forest;
  const planting = new Planting(forest, new TreeRelaxation(forest, problem.cost).price, given);
  const { trees } = planting;
  const ceiling = bottleneckOf(problem, solutionOf(forest, given));
  const homes = new Map<number | undefined, number[]>();
  for (const [stay, pooled] of stays) if (problem.upper[stay] > 0) addTo(homes, pooled, stay);
  const isAllowed = (tree: Tree): boolean =>
    isValid(forest, tree) && columnsOf(tree).every((column) => (problem.bottlenecks?.[column] ?? ceiling) <= ceiling);
  const adopt = (changes: ReadonlyMap<number, Tree>): boolean =>
    [...changes.values()].every(isAllowed) &&
    planting.exchange([...changes.keys()], (index) => changes.get(index), problem.cost, "tie");

  /** Sends one deployment of a root back to where it runs. */
  function sendBack(index: number, top: Tree, residents: ReadonlyMap<number, readonly number[]>): boolean {
    for (const node of nodesOf(top)) {
      for (const stay of homes.get(node.column) ?? []) {
        const atHome = replaced(top, node, { column: stay, site: NONE });
        if (adopt(new Map([[index, atHome]]))) return true;
        const [home, away] = [forest.hosts[stay], hostOf(forest, node)];
        for (const other of residents.get(home) ?? []) {
          const theirs = other === index ? atHome : trees[other];
          for (const traded of theirs ? withOneMoved(forest, theirs, home, away) : [])
            if (adopt(new Map([[index, atHome]]).set(other, traded))) return true;
        }
      }
    }
    return false;
  }

  for (let hasChanged = true; hasChanged; ) {
    hasChanged = false;
    const residents = planting.residents();
    for (const [index, own] of kept.entries()) {
      const tree = trees[index];
      if (!own || !tree || tree === own) continue;
      // To serve one more request is a gain at any cost.
      if (
        forest.isWaiver(tree.column)
          ? planting.exchange([index], () => own, problem.cost, "any")
          : adopt(new Map([[index, own]]))
      )
        hasChanged = true;
    }
    for (const index of trees.keys())
      for (let top = trees[index]; top && sendBack(index, top, residents); top = trees[index]) hasChanged = true;
  }
  return trees;
}

const replaced = (top: Tree, node: Tree, change: Pick<Tree, "column" | "site">): Tree =>
  top === node ? { ...top, ...change } : { ...top, below: top.below.map((below) => replaced(below, node, change)) };

/** The trees in which one deployment that is new on a host goes to another. */
function withOneMoved(forest: Forest, top: Tree, from: number, to: number): Tree[] {
  return nodesOf(top)
    .filter(({ site }) => site !== NONE && forest.hosts[site] === from)
    .flatMap((node) =>
      forest.suppliers[forest.pools[node.column]]
        .filter((site) => forest.hosts[site] === to)
        .map((site) => replaced(top, node, { column: node.column, site })),
    );
}
