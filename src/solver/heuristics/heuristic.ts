import type { BlockMip } from "../problem/block-mip.js";
import type { SearchState } from "../problem/search-state.js";
import type { Prices } from "../relaxation/lagrangian.js";
import type { RestrictedMaster } from "../relaxation/restricted-master.js";

/** What is known of a problem in flow form when a heuristic is called. */
export interface Knowledge {
  readonly problem: BlockMip;
  /** The Lagrangian relaxation at the best duals so far. */
  readonly prices: Prices;
  /** The LP relaxation at its optimum; undefined until that is known. */
  readonly master?: RestrictedMaster;
}

/** A primal heuristic offers `state` the solutions that it finds. It may find none, and proves nothing. */
export type Heuristic = (knowledge: Knowledge, state: SearchState) => void;
