import type { DualSimplex } from "../simplex/dual-simplex.js";
import { type Branch, enter } from "./branching.js";

/** So many branches are tried, for so many iterations on each side. */
const TRIAL = { branches: 4, iterations: 12 };
/** Every side counts as gaining this share of the way to the cutoff, so that the other one decides where it gains nothing. */
const LEAST_GAIN = 1e-3;

/** Strong branching: of a few branches, the one whose two sides raise the bound most, with its cheaper side first. */
export function strongestBranch(simplex: DualSimplex, all: readonly Branch[], cutoff: number): Branch {
  const room = cutoff - simplex.objective;
  if (room === Infinity) return all[0];
  const branches = all[0].isMinor ? all : all.filter(({ isMinor }) => !isMinor);
  const restore = simplex.save();
  const { objective } = simplex;

  function gainOf(branch: Branch, isUp: boolean): number {
    enter(simplex, branch, isUp);
    const status = simplex.run({ isOver: () => false, iterations: TRIAL.iterations, cutoff });
    const gain = status === "infeasible" ? room : simplex.objective - objective;
    restore();
    return gain;
  }

  let [best, highest] = [all[0], -Infinity];
  // Neighbours in the list tend to be fractional for the same reason.
  for (let k = 0; k < branches.length; k += Math.ceil(branches.length / TRIAL.branches)) {
    const [down, up] = [gainOf(branches[k], false), gainOf(branches[k], true)];
    const branch = { ...branches[k], isUpFirst: up <= down + LEAST_GAIN * room };
    if (Math.max(down, up) >= room) return branch;
    const score = (down + LEAST_GAIN * room) * (up + LEAST_GAIN * room);
    if (score > highest) [best, highest] = [branch, score];
  }
  return best;
}
