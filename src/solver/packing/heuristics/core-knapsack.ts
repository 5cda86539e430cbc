import type { Usage } from "../../problem/bin.js";

export interface Candidate {
  readonly usage: Usage;
  /** The fractions that it takes of the totals, added up: its size in the surrogate constraint. */
  readonly weight: number;
  profit: number;
  /** What a solution loses against the LP bound by deciding otherwise on it than the greedy one. */
  deviation: number;
  isTaken: boolean;
}

const CORE = 20;
const MOST_NODES = 400;

/**
 * A multidimensional knapsack that is solved again and again with other profits. It fills greedily by profit for weight,
 * and then searches the *core*: the candidates that are so near the last ratio that flipping them costs little.
 */
export class CoreKnapsack {
  readonly #candidates: readonly Candidate[];
  readonly #rooms: readonly number[];
  readonly #places: number;
  /** The weight of all the room in the dimensions that are used. */
  readonly #capacity: number;
  readonly #left: Float64Array;
  #placesLeft = 0;
  /** How many dimensions are overfilled, the places counting as one. */
  #overfilled = 0;

  constructor(candidates: readonly Candidate[], rooms: readonly number[], totals: readonly number[], places: number) {
    const used = new Set(candidates.flatMap(({ usage }) => usage.dimensions.filter((_, k) => usage.amounts[k] > 0)));
    this.#candidates = candidates;
    this.#rooms = rooms;
    this.#places = places;
    this.#capacity = [...used].reduce(
      (sum, dimension) => sum + (rooms[dimension] / totals[dimension] || 0),
      1e-9 * candidates.length,
    );
    this.#left = new Float64Array(rooms.length);
  }

  /** Sets `isTaken`. */
  solve(): void {
    this.#left.set(this.#rooms);
    [this.#placesLeft, this.#overfilled] = [this.#places, 0];
    const earning: Candidate[] = [];
    for (const candidate of this.#candidates) {
      candidate.isTaken = false;
      if (candidate.profit > 0) earning.push(candidate);
    }
    earning.sort((a, b) => b.profit * a.weight - a.profit * b.weight);

    let slack = this.#capacity;
    const critical = earning.find((candidate) => {
      slack += this.#flip(candidate);
      return this.#overfilled > 0;
    });
    if (!critical) return;
    slack += this.#flip(critical);
    const ratio = critical.profit / critical.weight;
    for (const candidate of earning) candidate.deviation = Math.abs(candidate.profit - ratio * candidate.weight);
    const core = earning.filter(({ deviation }) => deviation < ratio * slack).sort((a, b) => a.deviation - b.deviation);
    for (const candidate of this.#bestFlips(core.slice(0, CORE), ratio, slack)) this.#flip(candidate);
  }

  /** A solution earns the LP bound, less the deviations of its flips, less the ratio times the weight that it leaves unused. */
  #bestFlips(core: readonly Candidate[], ratio: number, firstSlack: number): readonly Candidate[] {
    const path: Candidate[] = [];
    let [best, leastLoss, nodes] = [[] as Candidate[], ratio * firstSlack, 0];
    // Every subset of the first few is tried before one that has a later candidate.
    const extend = (end: number, deviations: number, slack: number): void => {
      for (let k = 0; k < end && deviations + core[k].deviation < leastLoss && nodes++ < MOST_NODES; k++) {
        const [total, rest] = [deviations + core[k].deviation, slack + this.#flip(core[k])];
        path.push(core[k]);
        if (this.#overfilled === 0 && total + ratio * rest < leastLoss)
          [best, leastLoss] = [[...path], total + ratio * rest];
        extend(k, total, rest);
        path.pop();
        this.#flip(core[k]);
      }
    };
    extend(core.length, 0, firstSlack);
    return best;
  }

  /** Returns the change in the weight that is unused. */
  #flip(candidate: Candidate): number {
    const { dimensions, amounts } = candidate.usage;
    const sign = candidate.isTaken ? 1 : -1;
    candidate.isTaken = !candidate.isTaken;
    for (let k = 0; k < dimensions.length; k++) {
      if (!(this.#left[dimensions[k]] >= 0)) this.#overfilled--;
      this.#left[dimensions[k]] += sign * amounts[k];
      if (!(this.#left[dimensions[k]] >= 0)) this.#overfilled++;
    }
    if (this.#placesLeft < 0) this.#overfilled--;
    this.#placesLeft += sign;
    if (this.#placesLeft < 0) this.#overfilled++;
    return sign * candidate.weight;
  }
}
