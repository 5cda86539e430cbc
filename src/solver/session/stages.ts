import type { Solution } from "../problem/block-mip.js";
import type { Minimize, SearchState } from "../problem/search-state.js";
import type { Outcome, Task } from "../problem/task.js";

/** Follows the minimizations of one task, to tell what its answer would be if it ended now. */
export class Stages {
  readonly #task: Task;
  #current?: SearchState;
  #areEarlierOnesDone = true;

  constructor(task: Task) {
    this.#task = task;
  }

  following(minimize: Minimize): Minimize {
    return async (problem, state) => {
      this.#current = state;
      await minimize(problem, state);
      this.#areEarlierOnesDone &&= state.done;
    };
  }

  /** Undefined where the current stage has nothing that is known to be as good as the task's warm start. */
  get outcome(): Outcome<Solution> | undefined {
    if (!this.#current) return undefined;
    const { best, absoluteGap } = this.#current.outcome;
    // The other stages minimize penalties or a bottleneck: their solutions are valid, but their gaps are not the cost's.
    const minimizesCost = !this.#current.parameters.whole && !this.#task.bottleneck;
    if (!best || (this.#task.warmStart && !minimizesCost)) return undefined;
    return { best, absoluteGap: minimizesCost && this.#areEarlierOnesDone ? absoluteGap : Infinity };
  }
}
