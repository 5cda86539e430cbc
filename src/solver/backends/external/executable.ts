import type { MipLimits } from "../../problem/mip.js";

/** How to call one solver program on LP text with the columns `x0`, `x1`, …, and how to read its answer. */
export interface Executable {
  readonly name: string;
  readonly debianPackage: string;
  /** It ignores improvements below this fraction of its best cost, and has no option against that. */
  readonly tolerance: number;
  /** It cannot tell apart costs that differ by less than this fraction of the largest. */
  readonly resolution: number;
  argumentsFor(problemFile: string, solutionFile: string, limits: MipLimits): string[];
  /** Undefined where the solution file is not what the program should write. */
  read(output: Output, columns: number): Finding | undefined;
}

export interface Output {
  readonly solution: string;
  /** The end of what it printed. */
  readonly log: string;
  /** Whether it was interrupted, or ran past its time limit. */
  readonly cutShort: boolean;
}

export interface Finding {
  readonly values?: Float64Array;
  /** `exact`: optimal, or infeasible where there are no values. `tolerant`: optimal up to the program's `tolerance`. */
  readonly proof: "exact" | "tolerant" | "none";
  /** Counts only where there is no proof. */
  readonly bound: number;
}
