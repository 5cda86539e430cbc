import { totalOf } from "../../problem/block-mip.js";
import { Planting } from "../planting.js";
import { blend } from "../relaxation.js";
import type { TreeSearch } from "../search.js";
import { costOf, solutionOf, type Tree, treesOf } from "../tree.js";

/** For one pass after another: how much of an overhead is charged in full, and how much is spread over deployments. */
const WHOLE_SHARES = [1, 0.3];
/** It ends after so many passes in a row that gain next to nothing. */
const PATIENCE = 4;
const NEXT_TO_NOTHING = 1e-4;

/** Overheads matter where trees that each had hosts to themselves would cost this share more than the relaxation says. */
const MATTERS = 0.1;

/** Whether deployments gain so much from sharing hosts that rounding the relaxation, which spreads them, is of no use. */
export function needsSharing({ forest, relaxation, charges, best }: TreeSearch): boolean {
  if (!forest.bins?.sharers.size || !best) return false;
  let [waste, magnitude] = [0, 0];
  for (const { tree } of best.trees) {
    const cost = costOf(tree, relaxation.costs);
    waste += totalOf(solutionOf(forest, [tree]), charges) - cost;
    magnitude += Math.abs(cost);
  }
  return waste > MATTERS * magnitude;
}

/**
 * Empties a host, or from the second pass on two, and serves their requests again. That is kept where it costs less
 * with overheads counted as they are, which the relaxations cannot do.
 */
export function ruinAndRecreate(search: TreeSearch): void {
  const { forest, relaxation, state, charges } = search;
  if (!state.solution) return;
  const planting = new Planting(forest, relaxation.priceHastily, treesOf(forest, state.solution));
  const prices = new Float64Array(forest.problem.rowUpper.length);

  for (let pass = 0, idle = 0; idle < PATIENCE && !state.over; pass++) {
    const before = state.cost;
    const costs = blend(charges, WHOLE_SHARES[pass % WHOLE_SHARES.length], relaxation.costs);
    const recreate = (index: number): Tree | undefined => planting.propose(index, { costs, prices });
    const groups = [...planting.residents().values()].sort((a, b) => a.length - b.length);
    const tried = new Set<string>();
    for (const [k, group] of groups.entries()) {
      const other = pass > 0 ? groups[(Math.imul(k + pass * groups.length, 0x9e3779b1) >>> 8) % groups.length] : [];
      const roots = [...new Set([...other, ...group])];
      if (state.isCutShort) break;
      if (!tried.has(roots.join())) planting.exchange(roots, recreate, charges, "gain");
      tried.add(roots.join());
    }
    search.offer(planting.trees);
    idle = before - state.cost > NEXT_TO_NOTHING * state.magnitude ? 0 : idle + 1;
  }
}
