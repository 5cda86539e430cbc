import type { Mip } from "../problem/mip.js";
import { isLimit, priceRange, provesInfeasible } from "./lagrangian.js";
import { Softmin } from "./softmin.js";

/** The result is a hint, so these decide speed alone. */
const COOLING = 0.92;
const MOST_ROUNDS = 350;
const STEP = 0.8;
const MOMENTUM = 0.85;
/** The share of the change in a step that is added to it, as in Nesterov's method. It damps oscillation. */
const LOOKAHEAD = 0.5;
/** The most by which one round scales all prices together. */
const MOST_RESCALING = 0.05;
/** The first and the last temperature, as shares of the dearest and of the cheapest way to meet a demand. */
const TEMPERATURE = { first: 0.006, fromStart: 0.018, last: 3e-5 };
/**
 * A price moves by about a temperature each round, so cooling too early leaves it far too low. Whenever the highest has
 * grown by this factor, the temperature goes back up to this share of it.
 */
const REHEATING = { growth: 1.2, share: 0.06 };
/** A column that got nothing for this many rounds is left out, until all come back in the next full round. */
const IDLE_ROUNDS = 6;
const FULL_ROUND_EVERY = 12;

/**
 * Estimates the LP's duals of the limits. Each follows its load in the smoothed relaxation, as in Sinkhorn's method for
 * transport problems. Without that smoothing all demand would rush to the same cheapest host, and the duals would never settle.
 * The duals start from 0, or from `start`. That must have about the right level, since there is no reheating then.
 */
export function anneal(problem: Mip, isOver: () => boolean, start?: Float64Array): Float64Array {
  const { rowUpper } = problem;
  const limits = [...rowUpper.keys()].filter((row) => isLimit(problem, row));
  const shadowPrices = new ShadowPrices(rowUpper, limits, start);
  const softmin = new Softmin(problem);
  const { cheap, dear } = priceRange(problem);

  let temperature = (start ? TEMPERATURE.fromStart : TEMPERATURE.first) * dear;
  let reheatedAt = start ? Infinity : 0;
  for (let round = 1; round <= MOST_ROUNDS && temperature > TEMPERATURE.last * cheap && !isOver(); round++) {
    if (round % FULL_ROUND_EVERY === 0) softmin.includeAll();
    shadowPrices.follow(softmin.loadsAt(shadowPrices.duals, temperature), temperature);
    if (shadowPrices.highest > REHEATING.growth * reheatedAt) {
      reheatedAt = shadowPrices.highest;
      temperature = Math.max(temperature, REHEATING.share * reheatedAt);
    }
    if (!shadowPrices.areRising) temperature *= COOLING;
    else if (round % IDLE_ROUNDS === 0 && provesInfeasible(problem, shadowPrices.duals)) break;
    if (round % IDLE_ROUNDS === 0) softmin.dropIdle();
  }
  return shadowPrices.duals;
}

class ShadowPrices {
  readonly duals: Float64Array;
  /** The highest price that there has been. */
  highest = 0;
  readonly #capacities: Float64Array;
  /** The limits that have any room. */
  readonly #rows: readonly number[];
  readonly #steps: Float64Array;
  readonly #pulls: Float64Array;
  #rescaling = 0;

  constructor(capacities: Float64Array, limits: readonly number[], start?: Float64Array) {
    this.#capacities = capacities;
    this.#rows = limits.filter((row) => capacities[row] > 0);
    this.duals = new Float64Array(capacities.length);
    this.#steps = new Float64Array(capacities.length);
    this.#pulls = new Float64Array(capacities.length);
    for (const row of limits) if (capacities[row] === 0) this.duals[row] = -Infinity;
    for (const row of this.#rows) if (start && Number.isFinite(start[row])) this.duals[row] = Math.min(0, start[row]);
  }

  /** Whether their common level is far too low. Cooling has to wait for that. */
  get areRising(): boolean {
    return this.#rescaling === MOST_RESCALING;
  }

  follow(loads: Float64Array, temperature: number): void {
    const { duals } = this;
    const factor = this.#nextFactor(loads);
    for (const row of this.#rows) {
      const pull = -STEP * temperature * Math.max(-3, Math.log(loads[row] / this.#capacities[row]));
      const scaled = duals[row] * factor;
      duals[row] = Math.min(0, scaled + pull + MOMENTUM * this.#steps[row] + LOOKAHEAD * (pull - this.#pulls[row]));
      this.#steps[row] = duals[row] - scaled;
      this.#pulls[row] = pull;
      if (-duals[row] > this.highest) this.highest = -duals[row];
    }
  }

  /**
   * Where hosts are scarce, loads hardly respond to the common level of the prices, so single steps would never find
   * it. All are scaled together, by more while the direction holds and by less once it turns.
   */
  #nextFactor(loads: Float64Array): number {
    let excess = 0;
    for (const row of this.#rows) excess -= this.duals[row] * (loads[row] - this.#capacities[row]);
    const size = Math.abs(this.#rescaling) || MOST_RESCALING / 2;
    this.#rescaling =
      Math.sign(excess) * (excess * this.#rescaling > 0 ? Math.min(MOST_RESCALING, 1.3 * size) : size / 2);
    return 1 + this.#rescaling;
  }
}
