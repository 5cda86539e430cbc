import type { BlockMip } from "../problem/block-mip.js";
import type { SearchState } from "../problem/search-state.js";
import type { Prices } from "../relaxation/lagrangian.js";
import type { LpSolution, RestrictedMaster } from "../relaxation/restricted-master.js";

/** What is known of a problem in flow form when a heuristic is called. */
export interface Knowledge {
  readonly problem: BlockMip;
  /** The Lagrangian relaxation at the best duals so far. */
  readonly prices: Prices;
  /** Undefined until the LP relaxation is solved. */
  readonly lp?: { readonly master: RestrictedMaster; readonly solution: LpSolution };
}

/** A primal heuristic offers `state` the solutions that it finds. It may find none, and proves nothing. */
export type Heuristic = (knowledge: Knowledge, state: SearchState) => void;
