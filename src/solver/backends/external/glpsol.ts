import type { Executable, Finding, Output } from "./executable.js";

/** glpsol counts milliseconds in 32 bits. */
const LONGEST_SECONDS = 2_000_000;

export const glpsol: Executable = {
  name: "glpsol",
  debianPackage: "glpk-utils",
  tolerance: 1e-7,
  resolution: 1e-9,
  argumentsFor: (problemFile, solutionFile, { gap, seconds }) => [
    ...["--lp", problemFile, "--write", solutionFile, "--mipgap", `${gap}`],
    // It takes whole seconds only.
    ...(seconds <= LONGEST_SECONDS ? ["--tmlim", `${Math.ceil(seconds)}`] : []),
  ],
  read,
};

/** The file holds `s mip ROWS COLUMNS STATUS COST`, then `j COLUMN VALUE` for each column, and ends in `e o f`. */
function read({ solution, log }: Output, columns: number): Finding | undefined {
  const status = /^s mip \d+ \d+ ([ofnu]) /m.exec(solution)?.[1];
  const values = Float64Array.from(solution.matchAll(/^j \d+ (\S+)/gm), ([, value]) => Number(value));
  if (values.length !== columns || !/^e o f/m.test(solution)) return undefined;

  const [, printedBound, nodes] = [...log.matchAll(PROGRESS)].at(-1) ?? [];
  const rounded = Number(printedBound);
  // It is rounded to ten digits, perhaps upwards.
  const bound = Number.isNaN(rounded) ? -Infinity : rounded - 1e-9 * Math.abs(rounded);
  switch (status) {
    case "o":
      // The tolerance only prunes nodes, and the root only for a solution that a heuristic has found.
      return { values, proof: Number(nodes) > 1 || log.includes("found by heuristic") ? "tolerant" : "exact", bound };
    case "f":
      return { values, proof: "none", bound };
    case "n":
      return { proof: "exact", bound };
    case "u":
      return /TIME LIMIT EXCEEDED/.test(log) ? { proof: "none", bound } : undefined;
    default:
      return undefined;
  }
}

/** `+  229: mip =  4.1e+04 >=  3.9e+04  2.9% (6; 0)` has the bound, then the open and the finished nodes. */
const PROGRESS = /^\+.* >= +(\S+).*\(\d+; (\d+)\)/gm;
