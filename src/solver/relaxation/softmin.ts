import type { Mip } from "../problem/mip.js";
import { countLeaves, isLimit } from "./lagrangian.js";

/** A supplier that is this many temperatures dearer than the cheapest gets nothing. */
const NEGLIGIBLE = 12;
/** A balance with less load than this passes none on. */
const LEAST_LOAD = 1e-7;

const STEPS = 256;
const LAST = NEGLIGIBLE * STEPS;
const DECAYS = Float32Array.from({ length: LAST + 1 }, (_, k) => (k < LAST ? Math.exp(-k / STEPS) : 0));

/** exp(-x) within 0.2%, for x from 0 on; 0 from `NEGLIGIBLE` on, and for NaN. */
const decay = (x: number): number => DECAYS[x < NEGLIGIBLE ? (x * STEPS + 0.5) | 0 : LAST];

/**
 * The Lagrangian relaxation of a problem in flow form, smoothed: demand spreads over all suppliers, in proportion to
 * exp(-price / temperature). Columns that get nothing can be left out for a while.
 */
export class Softmin {
  readonly #problem: Mip;
  /** Most columns are leaves, so those that take part are copied side by side. */
  readonly #leaves: Leaves;
  /** The other columns that take part. */
  readonly #others: Others;
  /** By column: 1 if it has had any flow since idle ones were last left out. */
  readonly #isBusy: Uint8Array;
  /** By row, as duals; NaN for a balance until its first consumer asks. */
  readonly #prices: Float64Array;
  /** By balance: its cheapest supplier's price, and Σ exp((least - price) / temperature) over its suppliers. */
  readonly #least: Float64Array;
  readonly #mass: Float64Array;
  readonly #loads: Float64Array;

  constructor(problem: Mip) {
    const [rows, leaves] = [problem.rowLower.length, countLeaves(problem)];
    const others = problem.cost.length - leaves;
    this.#problem = problem;
    this.#leaves = {
      size: 0,
      columns: new Int32Array(leaves),
      balances: new Int32Array(leaves),
      limits: new Int32Array(leaves),
      costs: new Float64Array(leaves),
    };
    this.#others = { size: 0, columns: new Int32Array(others), prices: new Float64Array(others) };
    this.#isBusy = new Uint8Array(problem.cost.length);
    this.#prices = new Float64Array(rows);
    this.#least = new Float64Array(rows);
    this.#mass = new Float64Array(rows);
    this.#loads = new Float64Array(rows);
    this.includeAll();
  }

  includeAll(): void {
    const { cost, upper, entryRows } = this.#problem;
    const [leaves, others] = [this.#leaves, this.#others];
    const { columns, balances, limits, costs } = leaves;
    let size = 0;
    for (let column = 0; column < costs.length; column++) {
      columns[size] = column;
      balances[size] = entryRows[2 * column];
      limits[size] = entryRows[2 * column + 1];
      costs[size] = cost[column];
      size += Number(upper[column] > 0);
    }
    leaves.size = size;
    others.size = 0;
    for (let column = costs.length; column < cost.length; column++)
      if (upper[column] > 0) others.columns[others.size++] = column;
  }

  /**
   * Leaves out the columns that have had no flow since the last call. Those that meet a demand directly stay: one that
   * sheds a request is idle only until the prices have risen.
   */
  dropIdle(): void {
    this.#spareBestLeaves();
    const { starts, entryRows, rowLower } = this.#problem;
    const [leaves, others] = [this.#leaves, this.#others];
    const { columns, balances, limits, costs } = leaves;
    const isBusy = this.#isBusy;
    let size = 0;
    for (let k = 0; k < leaves.size; k++) {
      columns[size] = columns[k];
      balances[size] = balances[k];
      limits[size] = limits[k];
      costs[size] = costs[k];
      size += isBusy[columns[k]];
    }
    leaves.size = size;
    size = 0;
    for (let k = 0; k < others.size; k++) {
      const column = others.columns[k];
      if (isBusy[column] || rowLower[entryRows[starts[column]]] > 0) others.columns[size++] = column;
    }
    others.size = size;
    isBusy.fill(0);
  }

  /** The load of each row under these duals of the limits. The next call overwrites them. */
  loadsAt(duals: Float64Array, temperature: number): Float64Array {
    const { rowLower } = this.#problem;
    for (let row = 0; row < duals.length; row++) {
      this.#prices[row] = isLimit(this.#problem, row) ? duals[row] : Number.NaN;
      this.#loads[row] = Math.max(0, rowLower[row]);
    }
    this.#least.fill(Infinity);
    this.#mass.fill(1);
    this.#priceLeaves(1 / temperature);
    this.#priceOthers(temperature);
    this.#spreadOverOthers(1 / temperature);
    this.#spreadOverLeaves(1 / temperature);
    return this.#loads;
  }

  /** A limit that lost all its leaves would see no load, however far its price fell. So its best one counts as busy. */
  #spareBestLeaves(): void {
    const { columns, balances, limits, costs, size } = this.#leaves;
    const [least, loads] = [this.#least, this.#loads];
    const [excesses, best] = [new Float64Array(least.length).fill(Infinity), new Int32Array(least.length).fill(-1)];
    for (let k = 0; k < size; k++) {
      const excess = costs[k] - least[balances[k]];
      if (!(excess < excesses[limits[k]] && loads[balances[k]] > LEAST_LOAD)) continue;
      excesses[limits[k]] = excess;
      best[limits[k]] = columns[k];
    }
    for (const column of best) if (column >= 0) this.#isBusy[column] = 1;
  }

  #priceLeaves(coldness: number): void {
    const { balances, limits, costs, size } = this.#leaves;
    const [prices, least, mass] = [this.#prices, this.#least, this.#mass];
    for (let k = 0; k < size; k++) offer(least, mass, balances[k], costs[k] - prices[limits[k]], coldness);
  }

  #priceOthers(temperature: number): void {
    const { cost, starts, entryRows, entryValues } = this.#problem;
    const { columns, prices: ofColumn, size } = this.#others;
    const [prices, least, mass] = [this.#prices, this.#least, this.#mass];
    const coldness = 1 / temperature;
    for (let k = 0; k < size; k++) {
      const column = columns[k];
      let price = cost[column];
      for (let entry = starts[column] + 1, end = starts[column + 1]; entry < end; entry++) {
        const row = entryRows[entry];
        if (Number.isNaN(prices[row])) prices[row] = least[row] - temperature * Math.log(mass[row]);
        price -= entryValues[entry] * prices[row];
      }
      ofColumn[k] = price;
      offer(least, mass, entryRows[starts[column]], price, coldness);
    }
  }

  #spreadOverOthers(coldness: number): void {
    const { starts, entryRows, entryValues } = this.#problem;
    const { columns, prices, size } = this.#others;
    const [least, mass, loads] = [this.#least, this.#mass, this.#loads];
    for (let k = size - 1; k >= 0; k--) {
      const column = columns[k];
      const supplied = entryRows[starts[column]];
      const excess = (prices[k] - least[supplied]) * coldness;
      if (!(excess < NEGLIGIBLE && loads[supplied] > LEAST_LOAD)) continue;
      const flow = (loads[supplied] * decay(excess)) / mass[supplied];
      this.#isBusy[column] = 1;
      for (let entry = starts[column] + 1, end = starts[column + 1]; entry < end; entry++) {
        loads[entryRows[entry]] += flow * Math.abs(entryValues[entry]);
      }
    }
  }

  #spreadOverLeaves(coldness: number): void {
    const { columns, balances, limits, costs, size } = this.#leaves;
    const [prices, least, loads, isBusy] = [this.#prices, this.#least, this.#loads, this.#isBusy];
    // From here on, the load of a balance for each unit of its mass.
    const shares = this.#mass;
    for (let row = 0; row < shares.length; row++) shares[row] = loads[row] > LEAST_LOAD ? loads[row] / shares[row] : 0;
    for (let k = 0; k < size; k++) {
      const flow = shares[balances[k]] * decay((costs[k] - prices[limits[k]] - least[balances[k]]) * coldness);
      isBusy[columns[k]] |= Number(flow > 0);
      loads[limits[k]] += flow;
    }
  }
}

interface Leaves {
  size: number;
  readonly columns: Int32Array;
  readonly balances: Int32Array;
  readonly limits: Int32Array;
  readonly costs: Float64Array;
}

interface Others {
  size: number;
  readonly columns: Int32Array;
  /** That of a unit through each. */
  readonly prices: Float64Array;
}

/** Counts one more supplier of a balance. */
function offer(least: Float64Array, mass: Float64Array, balance: number, price: number, coldness: number): void {
  const excess = (price - least[balance]) * coldness;
  if (excess < 0) {
    mass[balance] = mass[balance] * decay(-excess) + 1;
    least[balance] = price;
  } else mass[balance] += decay(excess);
}
