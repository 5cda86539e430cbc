import type { Ilp } from "../ilp/live-ilp.js";
import type { WorkCounters } from "../ilp/work.js";
import { shortName } from "../language/addresses.js";
import type { Objective } from "../language/declarations.js";
import type { Plan, Stats } from "./plan.js";

/** The solver minimizes, so its cost is the objective times this, and the objective its cost times this. */
export const signOf = ({ sense }: Objective): number => (sense === "maximize" ? -1 : 1);

/** `absoluteGap` is how much better than the plan another can be, at most. */
export function statusOf(hasPlan: boolean, absoluteGap: number): Plan["status"] {
  if (hasPlan) return absoluteGap === 0 ? "optimal" : "feasible";
  return absoluteGap === 0 ? "infeasible" : "timeout";
}

/** As a fraction of the smaller of cost and bound, so that it holds whichever the optimum is nearer to. */
export function gapOf(cost: number, absoluteGap: number): number | null {
  if (absoluteGap <= Number.MIN_VALUE) return 0;
  const smaller = cost > 0 ? cost - absoluteGap : -cost;
  return smaller > 0 && absoluteGap < Infinity ? absoluteGap / smaller : null;
}

export function statsOf(
  { declarations, size, hosts, requests }: Ilp,
  work: WorkCounters,
  solverRestarts: number,
  solve: number,
  total: number,
): Stats {
  const paths = [...work.resources].filter((path) => hosts.has(path));
  return {
    recomputed: {
      requests: [...work.requests].filter((name) => requests.has(name)),
      resources: paths.map((path) => shortName(declarations.resources, path)),
    },
    evaluations: work.evaluations,
    ...size,
    solverRestarts,
    milliseconds: { formulate: work.milliseconds, solve, total: work.milliseconds + total },
  };
}
