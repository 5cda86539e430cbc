import type { Executable, Finding, Output } from "./executable.js";

export const cbc: Executable = {
  name: "cbc",
  debianPackage: "coinor-cbc",
  tolerance: 0,
  resolution: 1e-11,
  argumentsFor: (problemFile, solutionFile, { gap, seconds }) => [
    ...[problemFile, "-ratioGap", `${gap}`],
    // By default it overlooks improvements below 1e-5, and reduced costs below 1e-7.
    ...["-increment", "0", "-dualTolerance", "1e-9"],
    ...(Number.isFinite(seconds) ? ["-timeMode", "elapsed", "-seconds", `${seconds}`] : []),
    ...["-solve", "-solution", solutionFile],
  ],
  read,
};

/** The file holds `STATUS - objective value COST`, then `INDEX NAME VALUE COST` for the columns that are not 0. */
function read({ solution, log, cutShort }: Output, columns: number): Finding | undefined {
  const [, status, cost] = /^(.+) - objective value +(\S+)/.exec(solution) ?? [];
  // Preprocessing that runs out of time claims that there is no solution.
  if (status === "Infeasible" || status === "Integer infeasible")
    return { proof: cutShort ? "none" : "exact", bound: -Infinity };
  if (!/^(Optimal|Stopped on (time|iterations|ctrl-c))/.test(status)) return undefined;

  const bound = boundIn(log, Number(cost));
  if (status.includes("no integer solution")) return { proof: "none", bound };
  const values = new Float64Array(columns);
  for (const [, column, value] of solution.matchAll(/^[ *]*\d+ +x(\d+) +(\S+)/gm))
    values[Number(column)] = Number(value);
  // After a restart on a reduced problem it says "Optimal" even if the gap or the clock ended the search.
  const isComplete = status === "Optimal" && !GAP_REACHED.test(log) && !/^Cbc00(05|20|27)I/m.test(log);
  return { values, proof: isComplete ? "exact" : "none", bound };
}

const GAP_REACHED = /^Cbc0011I Exiting as integer gap of (\S+)/m;

/** Errs on the low side of what was printed: the bound has three decimals, the gap eight digits. */
function boundIn(log: string, cost: number): number {
  const bound = /^Lower bound: +(\S+)/m.exec(log);
  if (bound) return Number(bound[1]) - 5e-4;
  const gap = GAP_REACHED.exec(log);
  return gap ? cost - Number(gap[1]) * (1 + 1e-7) : -Infinity;
}
