import type { Mip } from "../problem/mip.js";
import { isLimit } from "./lagrangian.js";

export interface Estimate {
  /** Near those of the LP, for the limits. */
  readonly duals: Float64Array;
  /** For each column, the most that flowed through it once the temperature was low. */
  readonly flows: Float64Array;
}

/** The result is a hint, so these decide speed alone. */
const COOLING = 0.92;
const MOST_ROUNDS = 250;
/** The last rounds, whose flows are kept. */
const COLD_ROUNDS = 55;
const STEP = 0.8;
const MOMENTUM = 0.8;
/** A supplier that is this many temperatures dearer than the cheapest gets nothing. */
const NEGLIGIBLE = 12;
/** A column that got nothing for this many rounds is left out of the rest. */
const IDLE_ROUNDS = 6;

/**
 * Finds the columns that an optimum is likely to use. Demand spreads over all suppliers, in proportion to
 * exp(-price / temperature), and each limit's dual follows its load, as in Sinkhorn's method for transport problems.
 * Without that smoothing all demand would rush to the same cheapest host, and the duals would never settle.
 */
export function anneal(problem: Mip, hottest: number, coldest: number): Estimate {
  const { cost, upper, rowLower, rowUpper } = problem;
  const limits = [...rowUpper.keys()].filter((row) => isLimit(problem, row));
  const duals = new Float64Array(rowUpper.length);
  const steps = new Float64Array(rowUpper.length);
  for (const row of limits) if (rowUpper[row] === 0) duals[row] = -Infinity;

  const state: State = {
    columns: new Int32Array(cost.length).map((_, column) => column).filter((column) => upper[column] > 0),
    values: new Float64Array(cost.length),
    prices: new Float64Array(rowUpper.length),
    least: new Float64Array(rowUpper.length),
    mass: new Float64Array(rowUpper.length),
    loads: new Float64Array(rowUpper.length),
    flows: new Float64Array(cost.length),
  };
  const rounds = Math.min(MOST_ROUNDS, Math.log(coldest / hottest) / Math.log(COOLING));
  const demands = rowLower.map((demand) => Math.max(0, demand));

  for (let round = 1, temperature = hottest; round <= rounds; round++, temperature *= COOLING) {
    state.prices.fill(Number.NaN);
    for (const row of limits) state.prices[row] = duals[row];
    priceUpward(problem, state, temperature);
    state.loads.set(demands);
    spreadDownward(problem, state, temperature);

    for (const row of limits) {
      if (rowUpper[row] === 0) continue;
      const pressure = Math.max(-3, Math.log(state.loads[row] / rowUpper[row]));
      const next = Math.min(0, duals[row] - STEP * temperature * pressure + MOMENTUM * steps[row]);
      steps[row] = next - duals[row];
      duals[row] = next;
    }
    if (round % IDLE_ROUNDS === 0 && round < rounds - COLD_ROUNDS) {
      state.columns = state.columns.filter((column) => state.flows[column] > 0);
      state.flows.fill(0);
    }
  }
  return { duals, flows: state.flows };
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
      mass[supplied] = excess < -NEGLIGIBLE ? 1 : mass[supplied] * Math.exp(excess) + 1;
      least[supplied] = price;
    } else if (excess < NEGLIGIBLE) mass[supplied] += Math.exp(-excess);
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
    const flow = (loads[supplied] * Math.exp(-excess)) / mass[supplied];
    if (flow > flows[column]) flows[column] = flow;
    for (let entry = starts[column] + 1, end = starts[column + 1]; entry < end; entry++) {
      loads[entryRows[entry]] += flow * Math.abs(entryValues[entry]);
    }
  }
}
