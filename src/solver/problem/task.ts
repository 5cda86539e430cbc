import type { Locations } from "./bin.js";
import type { Block } from "./block.js";

/** What a session is asked, as plain data: the blocks that changed since its last task, and when to stop. */
export interface Task {
  readonly changed: readonly Block[];
  readonly removed: readonly string[];
  /** Every row's number is less than this. */
  readonly rowCount: number;
  /** Whether the blocks are in flow form (see `relaxation/lagrangian.ts`), which is solved far faster. */
  readonly flow: boolean;
  /** Whether the hosts are bins (see `bin.ts`). */
  readonly packed?: boolean;
  /** Whether to minimize the bottleneck objective before the cost. */
  readonly bottleneck: boolean;
  readonly gap: number;
  /** Infinity for no limit. */
  readonly seconds: number;
  readonly warmStart?: WarmStart;
  /** Whether the session gets no task after this one. */
  readonly isLast?: boolean;
}

/** A solution that the caller has, and keeps unless one is found that is better by more than the gap. */
export interface WarmStart {
  readonly cost: number;
  /** The sum of its costs without their signs, which says how much rounding to expect. */
  readonly magnitude: number;
  readonly bottleneck: number;
  /** Whether it differs from what runs anyway. Unless it is proven within the gap, any better solution replaces it. */
  readonly isRepaired: boolean;
  /** Its `Block.penalties` that are not 0. Their price is not in `cost`. */
  readonly penalties: readonly { readonly rank: number; readonly weight: number; readonly amount: number }[];
  /** Its totals of `Block.ties`, by rank. */
  readonly ties: readonly number[];
  /** Where the solver has added penalties to `cost`: the part without them. */
  readonly objective?: number;
}

export interface Outcome<Solution> {
  /** Undefined where none was found. */
  readonly best?: Solution | "warm start";
  /** How much better than `best` a solution can be, at most: 0 for a proof, also of there being none. */
  readonly absoluteGap: number;
}

/** The columns of a solution, each as often as its value says, by the name of their block. */
export interface Answer extends Outcome<ReadonlyMap<string, readonly number[]>> {
  /** Where hosts are bins, or blocks have budgets: on which hosts the columns that draw on pools have their deployments. */
  readonly locations?: Locations;
  /** Where hosts are bins: what the solution scores. */
  readonly summary?: WarmStart;
  /** Where it is not proven that no more priority can be served: how much more at most, as a fraction of what is. */
  readonly priorityGap?: number;
}

export interface Report {
  readonly phase: "relax" | "dive" | "search";
  /** The best solution's cost or bottleneck, without penalties. */
  readonly value?: number;
  readonly absoluteGap: number;
}

/** How a caller follows and ends a task. */
export interface Observer {
  readonly report: (report: Report) => void;
  /** Polled; true ends the task with the best solution so far. */
  readonly interrupted: () => boolean;
  /** Gets the best answer so far during branch and bound, which can go a long time without polling. */
  readonly checkpoint?: (answer: Answer) => void;
}
