import type { Mip } from "../problem/mip.js";
import { isLimit, priceRange, provesInfeasible } from "./lagrangian.js";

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
const TEMPERATURE = { first: 0.006, last: 3e-5 };
/**
 * A price moves by about a temperature each round, so cooling too early leaves it far too low. Whenever the highest has
 * grown by this factor, the temperature goes back up to this share of it.
 */
const REHEATING = { growth: 1.2, share: 0.06 };
/** A supplier that is this many temperatures dearer than the cheapest gets nothing. */
const NEGLIGIBLE = 12;
/** A column that got nothing for this many rounds is left out, until all come back in the next full round. */
const IDLE_ROUNDS = 6;
const FULL_ROUND_EVERY = 30;

const DECAY_STEPS = 256;
const DECAYS = Float32Array.from({ length: NEGLIGIBLE * DECAY_STEPS + 2 }, (_, k) => Math.exp(-k / DECAY_STEPS));

/** exp(-x) for x from 0 to `NEGLIGIBLE`, within 0.2%. */
const decay = (x: number): number => DECAYS[(x * DECAY_STEPS + 0.5) | 0];

/**
 * Estimates the LP's duals of the limits. Demand spreads over all suppliers, in proportion to
 * exp(-price / temperature), and each limit's dual follows its load, as in Sinkhorn's method for transport problems.
 * Without that smoothing all demand would rush to the same cheapest host, and the duals would never settle.
 */
export function anneal(problem: Mip, isOver: () => boolean): Float64Array {
  const { cost, rowLower, rowUpper } = problem;
  const limits = [...rowUpper.keys()].filter((row) => isLimit(problem, row));
  const shadowPrices = new ShadowPrices(rowUpper, limits);
  const state: State = {
    columns: usableColumns(problem),
    values: new Float64Array(cost.length),
    prices: new Float64Array(rowUpper.length),
    least: new Float64Array(rowUpper.length),
    mass: new Float64Array(rowUpper.length),
    loads: new Float64Array(rowUpper.length),
    flows: new Float64Array(cost.length),
  };
  const { cheap, dear } = priceRange(problem);
  const demands = rowLower.map((demand) => Math.max(0, demand));

  let temperature = TEMPERATURE.first * dear;
  let reheatedAt = 0;
  for (let round = 1; round <= MOST_ROUNDS && temperature > TEMPERATURE.last * cheap && !isOver(); round++) {
    if (round % FULL_ROUND_EVERY === 0) state.columns = usableColumns(problem);
    state.prices.fill(Number.NaN);
    for (const row of limits) state.prices[row] = shadowPrices.duals[row];
    priceUpward(problem, state, temperature);
    state.loads.set(demands);
    spreadDownward(problem, state, temperature);
    shadowPrices.follow(state.loads, temperature);
    if (shadowPrices.highest > REHEATING.growth * reheatedAt) {
      reheatedAt = shadowPrices.highest;
      temperature = Math.max(temperature, REHEATING.share * reheatedAt);
    }
    if (!shadowPrices.areRising) temperature *= COOLING;
    else if (round % IDLE_ROUNDS === 0 && provesInfeasible(problem, shadowPrices.duals)) break;
    if (round % IDLE_ROUNDS === 0) {
      state.columns = withoutIdle(problem, state);
      state.flows.fill(0);
    }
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

  constructor(capacities: Float64Array, limits: readonly number[]) {
    this.#capacities = capacities;
    this.#rows = limits.filter((row) => capacities[row] > 0);
    this.duals = new Float64Array(capacities.length);
    this.#steps = new Float64Array(capacities.length);
    this.#pulls = new Float64Array(capacities.length);
    for (const row of limits) if (capacities[row] === 0) this.duals[row] = -Infinity;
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

function usableColumns({ upper }: Mip): Int32Array {
  const columns = new Int32Array(upper.length);
  let size = 0;
  for (let column = 0; column < upper.length; column++) if (upper[column] > 0) columns[size++] = column;
  return columns.subarray(0, size);
}

/** Columns that meet a demand directly stay: one that sheds a request is idle only until the prices have risen. */
function withoutIdle({ starts, entryRows, rowLower }: Mip, { columns, flows }: State): Int32Array {
  let size = 0;
  for (let k = 0; k < columns.length; k++) {
    const column = columns[k];
    if (flows[column] > 0 || rowLower[entryRows[starts[column]]] > 0) columns[size++] = column;
  }
  return columns.subarray(0, size);
}

interface State {
  /** Those that still take part. */
  columns: Int32Array;
  /** For each of `columns`, the price of a unit through it. */
  readonly values: Float64Array;
  /** By row, as duals; NaN for a balance until its first consumer asks. */
  readonly prices: Float64Array;
  /** By balance: its cheapest supplier's price, and Σ exp((least - price) / temperature) over its suppliers. */
  readonly least: Float64Array;
  readonly mass: Float64Array;
  readonly loads: Float64Array;
  readonly flows: Float64Array;
}

function priceUpward({ cost, starts, entryRows, entryValues }: Mip, state: State, temperature: number): void {
  const { columns, values, prices, least, mass } = state;
  const coldness = 1 / temperature;
  least.fill(Infinity);
  mass.fill(1);
  for (let k = 0; k < columns.length; k++) {
    const column = columns[k];
    let price = cost[column];
    for (let entry = starts[column] + 1, end = starts[column + 1]; entry < end; entry++) {
      const row = entryRows[entry];
      if (Number.isNaN(prices[row])) prices[row] = least[row] - temperature * Math.log(mass[row]);
      price -= entryValues[entry] * prices[row];
    }
    values[k] = price;
    const supplied = entryRows[starts[column]];
    const excess = (price - least[supplied]) * coldness;
    if (excess < 0) {
      mass[supplied] = excess < -NEGLIGIBLE ? 1 : mass[supplied] * decay(-excess) + 1;
      least[supplied] = price;
    } else if (excess < NEGLIGIBLE) mass[supplied] += decay(excess);
  }
}

function spreadDownward({ starts, entryRows, entryValues }: Mip, state: State, temperature: number): void {
  const { columns, values, least, mass, loads, flows } = state;
  const coldness = 1 / temperature;
  for (let k = columns.length - 1; k >= 0; k--) {
    const column = columns[k];
    const supplied = entryRows[starts[column]];
    const excess = (values[k] - least[supplied]) * coldness;
    if (!(excess < NEGLIGIBLE && loads[supplied] > 1e-7)) continue;
    const flow = (loads[supplied] * decay(excess)) / mass[supplied];
    if (flow > flows[column]) flows[column] = flow;
    for (let entry = starts[column] + 1, end = starts[column + 1]; entry < end; entry++) {
      loads[entryRows[entry]] += flow * Math.abs(entryValues[entry]);
    }
  }
}
