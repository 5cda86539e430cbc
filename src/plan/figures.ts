import type { Ilp } from "../ilp/formulation.js";
import type { Tally } from "../ilp/tally.js";
import { shortName } from "../language/addresses.js";
import type { Objective } from "../language/declarations.js";
import type { Plan, Stats } from "./plan.js";

/** The solver minimizes, so its cost is the objective times this, and the objective its cost times this. */
export const signOf = ({ sense }: Objective): number => (sense === "maximize" ? -1 : 1);

/** `distance` is how much better than the plan another can be, at most. */
export function statusOf(hasPlan: boolean, distance: number): Plan["status"] {
  if (hasPlan) return distance === 0 ? "optimal" : "feasible";
  return distance === 0 ? "infeasible" : "timeout";
}

/** As a fraction of the smaller of cost and bound, so that it holds whichever the optimum is nearer to. */
export function gapOf(cost: number, distance: number): number | null {
  if (distance <= Number.MIN_VALUE) return 0;
  const smaller = cost > 0 ? cost - distance : -cost;
  return smaller > 0 && distance < Infinity ? distance / smaller : null;
}

export function statsOf(
  { declarations, size, hosts, requests }: Ilp,
  tally: Tally,
  solve: number,
  total: number,
): Stats {
  const paths = [...tally.resources].filter((path) => hosts.has(path));
  return {
    recomputed: {
      requests: [...tally.requests].filter((name) => requests.has(name)),
      resources: paths.map((path) => shortName(declarations.resources, path)),
    },
    evaluations: tally.evaluations,
    ...size,
    milliseconds: { formulate: tally.milliseconds, solve, total: tally.milliseconds + total },
  };
}
