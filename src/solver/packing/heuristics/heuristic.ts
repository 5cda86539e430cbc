import type { Highs } from "highs";
import type { Clock } from "../model/clock.js";
import type { Packing } from "../model/packing.js";
import type { Random } from "../model/random.js";

/** What the relaxations have learnt, for heuristics to steer by. */
export interface Guidance {
  /** By pool: about what one more deployment costs. Infinity where no host takes it. */
  readonly prices: Float64Array;
  /** By dimension of the fleet: the shadow price of one unit. */
  readonly scarcity?: Float64Array;
}

export interface Surroundings {
  readonly guidance: Guidance;
  readonly random: Random;
  readonly highs?: Highs;
}

/** An improvement heuristic. It changes a packing in place, and never for the worse. */
export interface Heuristic {
  /** How much of the search's time it should get for this packing, against 1 for ruin and recreate. 0 for none. */
  readonly weightFor: (packing: Packing, surroundings: Surroundings) => number;
  readonly improve: (packing: Packing, surroundings: Surroundings, clock: Clock) => void;
}
