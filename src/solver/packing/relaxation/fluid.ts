import type { Clock } from "../model/clock.js";
import { type Aggregate, priceOf, valueOfDemand } from "./aggregate.js";

/** Prices and flows that nearly solve the compact LP, in which deployments are fluid and a bin can be used in part. */
export interface FluidSolution {
  readonly bound: number;
  /** By pool: the cheapest way, with what it consumes at those prices. */
  readonly pools: Float64Array;
  /** By class and dimension: the price of one unit, as far as it is due to scarcity and not to the overhead. */
  readonly scarcity: readonly (readonly number[])[];
  /** By class: what to `start` another solve from. */
  readonly rates: readonly Float64Array[];
  /** By class: how many of its bins are filled, and how many deployments each of its offers gets. */
  readonly bins: readonly number[];
  readonly flows: readonly Float64Array[];
}

/** Temperatures, as fractions of a price. They and the two below decide only how near the bound gets to the LP's. */
const HOTTEST = 0.1;
const COLDEST = 0.002;
const MOMENTUM = 0.88;
const STEP = 1.3;
/** A way that is this many temperatures dearer than the cheapest gets nothing. */
const NEGLIGIBLE = 10;
const ROUNDS = 200;
/** The flows swing with the prices, so they are averaged, with this weight on the latest. */
const RECENCY = 0.15;

/**
 * Finds them by Sinkhorn's method, like `relaxation/anneal.ts`: demand spreads over the ways by price, and the price of
 * each dimension follows its load. Any prices give a bound, so it can stop at any time, though it always makes one pass.
 */
export function solveFluid(
  aggregate: Aggregate,
  clock: Clock,
  start?: readonly (Float64Array | undefined)[],
): FluidSolution {
  const fluid = new Fluid(aggregate, start);
  let best = fluid.evaluate();
  const [started, seconds] = [performance.now(), clock.seconds];
  for (let round = 0, progress = 0; progress < 1 && best.bound < Infinity && !clock.over; round++) {
    progress = Math.max(round / ROUNDS, (performance.now() - started) / (1000 * seconds));
    fluid.adjust(HOTTEST * (COLDEST / HOTTEST) ** progress);
    const latest = fluid.evaluate();
    if (latest.bound > best.bound) best = latest;
  }
  return { bound: best.bound, pools: best.pools, ...fluid.byClass(best.rates) };
}

/** The ways of all classes as flat arrays. A *cell* is one dimension of one class; the last of a class is its capacity. */
class Fluid {
  readonly #aggregate: Aggregate;
  readonly #firstCells: number[] = [0];
  readonly #pools: Int32Array;
  readonly #costs: Float64Array;
  readonly #starts: Int32Array;
  readonly #cells: Int32Array;
  /** The fraction of one bin's cell that the way takes. */
  readonly #shares: Float64Array;
  /** By cell: its mean share, the price of all of it in one bin, and how that last changed. */
  readonly #meanShares: Float64Array;
  readonly #rates: Float64Array;
  readonly #velocities: Float64Array;
  readonly #wayPrices: Float64Array;
  /** By way and by cell, averaged over the last steps. */
  readonly #meanFlows: Float64Array;
  readonly #meanLoads: Float64Array;
  #stepCount = 0;
  #poolPrices = new Float64Array();

  constructor(aggregate: Aggregate, start: readonly (Float64Array | undefined)[] = []) {
    this.#aggregate = aggregate;
    const { classes, costWeight, most } = aggregate;
    const deployments = most.reduce((sum, count) => sum + count, 0);
    const [pools, costs, starts, cells, shares]: number[][] = [[], [], [0], [], []];
    for (const { ways, offers, limits, capacity } of classes) {
      const first = this.#firstCells[this.#firstCells.length - 1];
      for (const way of offers) {
        const { dimensions, amounts } = ways.usages[way];
        for (let k = 0; k < dimensions.length; k++) {
          if (amounts[k] > 0) shares[cells.push(first + dimensions[k]) - 1] = amounts[k] / limits[dimensions[k]];
        }
        if (capacity < deployments || cells.length === starts[starts.length - 1]) {
          shares[cells.push(first + limits.length) - 1] = 1 / Math.min(capacity, deployments);
        }
        pools.push(ways.pools[way]);
        costs.push(costWeight * ways.costs[way]);
        starts.push(cells.length);
      }
      this.#firstCells.push(first + limits.length + 1);
    }
    [this.#pools, this.#starts, this.#cells] = [new Int32Array(pools), new Int32Array(starts), new Int32Array(cells)];
    [this.#costs, this.#shares] = [new Float64Array(costs), new Float64Array(shares)];
    this.#wayPrices = new Float64Array(pools.length);

    const size = this.#firstCells[classes.length];
    const [sums, counts] = [new Float64Array(size), new Float64Array(size)];
    this.#cells.forEach((cell, entry) => {
      sums[cell] += this.#shares[entry];
      counts[cell]++;
    });
    this.#meanShares = sums.map((sum, cell) => sum / (counts[cell] || 1));
    [this.#rates, this.#velocities] = [new Float64Array(size), new Float64Array(size)];
    [this.#meanFlows, this.#meanLoads] = [new Float64Array(pools.length), new Float64Array(size)];
    for (const [index, { limits }] of classes.entries()) {
      const rates = start[index];
      if (rates?.length === limits.length + 1) this.#rates.set(rates, this.#firstCells[index]);
      this.#coverOverhead(index, this.#meanShares);
    }
  }

  evaluate(): { readonly bound: number; readonly pools: Float64Array; readonly rates: Float64Array } {
    const [starts, cells, shares, rates, pools] = [this.#starts, this.#cells, this.#shares, this.#rates, this.#pools];
    const prices = new Float64Array(this.#aggregate.demand.length).fill(Infinity);
    for (let way = 0; way < pools.length; way++) {
      let price = this.#costs[way];
      for (let entry = starts[way]; entry < starts[way + 1]; entry++) price += rates[cells[entry]] * shares[entry];
      this.#wayPrices[way] = price;
      if (price < prices[pools[way]]) prices[pools[way]] = price;
    }
    this.#poolPrices = prices;
    const paid = valueOfDemand(this.#aggregate, prices);
    const earned = this.#aggregate.classes.reduce(
      (sum, { hosts, overhead }, index) => sum + hosts.length * Math.max(0, this.#rateOf(rates, index) - overhead),
      0,
    );
    const error = paid < Infinity ? 1e-11 * (Math.abs(paid) + Math.abs(this.#aggregate.constant) + earned) : 0;
    return { bound: paid - earned - error, pools: prices, rates: rates.slice() };
  }

  /** One step from the prices of the last `evaluate`. */
  adjust(temperature: number): void {
    const [starts, cells, shares, rates, pools] = [this.#starts, this.#cells, this.#shares, this.#rates, this.#pools];
    const { flows, typical } = this.#poolFlows(temperature);
    const heats = this.#poolPrices.map((price) => temperature * (Math.abs(price) + 0.05 * typical));
    const masses = new Float64Array(flows.length);
    const weights = this.#wayPrices;
    for (let way = 0; way < pools.length; way++) {
      const excess = (weights[way] - this.#poolPrices[pools[way]]) / heats[pools[way]];
      weights[way] = excess < NEGLIGIBLE ? Math.exp(-excess) : 0;
      masses[pools[way]] += weights[way];
    }

    const [loads, curvatures] = [new Float64Array(rates.length), new Float64Array(rates.length)];
    const recency = Math.max(RECENCY, 1 / ++this.#stepCount);
    for (let way = 0; way < pools.length; way++) {
      this.#meanFlows[way] *= 1 - recency;
      if (weights[way] === 0) continue;
      const flow = (flows[pools[way]] * weights[way]) / masses[pools[way]];
      this.#meanFlows[way] += recency * flow;
      let size = 0;
      for (let entry = starts[way]; entry < starts[way + 1]; entry++) size += shares[entry];
      for (let entry = starts[way]; entry < starts[way + 1]; entry++) {
        loads[cells[entry]] += flow * shares[entry];
        curvatures[cells[entry]] += (flow * shares[entry] * size) / heats[pools[way]];
      }
    }

    for (const [cell, load] of loads.entries()) this.#meanLoads[cell] += recency * (load - this.#meanLoads[cell]);

    const steps = this.#meanShares.map((share, cell) =>
      share === 0
        ? 0
        : STEP * (curvatures[cell] > 0 ? loads[cell] / curvatures[cell] : (temperature * typical) / share),
    );
    this.#aggregate.classes.forEach(({ hosts }, index) => {
      const [first, end] = [this.#firstCells[index], this.#firstCells[index + 1]];
      const before = rates.slice(first, end);
      const greatest = loads.subarray(first, end).reduce((a, b) => Math.max(a, b), 1e-12) / hosts.length;
      // A class that is hardly used keeps the ratios of its loads, which say how to split its overhead.
      const lift = Math.max(0, -2 - Math.log(greatest));
      for (let cell = first; cell < end; cell++) {
        const pressure = Math.max(-4, Math.min(2, Math.log(loads[cell] / hosts.length) + lift));
        rates[cell] += steps[cell] * pressure + MOMENTUM * this.#velocities[cell];
      }
      this.#coverOverhead(index, steps);
      for (let cell = first; cell < end; cell++) this.#velocities[cell] = rates[cell] - before[cell - first];
    });
  }

  byClass(rates: Float64Array): Omit<FluidSolution, "bound" | "pools"> {
    const { classes } = this.#aggregate;
    const cellsOf = (all: Float64Array): Float64Array[] =>
      classes.map((_, index) => all.subarray(this.#firstCells[index], this.#firstCells[index + 1]));
    let end = 0;
    return {
      scarcity: this.#scarcityAt(rates),
      rates: cellsOf(rates),
      bins: cellsOf(this.#meanLoads).map((loads) => Math.max(...loads)),
      flows: classes.map(({ offers }) => {
        end += offers.length;
        return this.#meanFlows.subarray(end - offers.length, end);
      }),
    };
  }

  #scarcityAt(rates: Float64Array): number[][] {
    return this.#aggregate.classes.map(({ limits, overhead }, index) => {
      const part = Math.max(0, 1 - overhead / this.#rateOf(rates, index)) || 0;
      return limits.map((limit, dimension) =>
        limit > 0 ? (part * rates[this.#firstCells[index] + dimension]) / limit : 0,
      );
    });
  }

  /** How many deployments each pool is asked for, and the mean price of one. */
  #poolFlows(temperature: number): { readonly flows: Float64Array; readonly typical: number } {
    const { needs, demand } = this.#aggregate;
    const least = new Float64Array(needs.length);
    const prices = needs.map(({ alternatives, index }) => {
      const all = alternatives.map((one) => priceOf(one, this.#poolPrices, least));
      least[index] = all.reduce((a, b) => Math.min(a, b));
      return all;
    });

    const [flows, wanted] = [demand.slice(), needs.map((need) => need.demand)];
    let value = 0;
    for (const { index, alternatives, demand: count } of needs.toReversed()) {
      if (wanted[index] === 0 || least[index] === Infinity) continue;
      const next = prices[index].reduce((a, b) => (b > least[index] ? Math.min(a, b) : a), Infinity);
      const size = Math.max(Math.abs(least[index]), next < Infinity ? 0.1 * Math.abs(next) : 0) || 1;
      const weights = prices[index].map((price) => Math.exp((least[index] - price) / (temperature * size)));
      const mass = weights.reduce((a, b) => a + b);
      value += count * size;
      alternatives.forEach((alternative, k) => {
        for (const pool of alternative.pools) flows[pool] += (wanted[index] * weights[k]) / mass;
        for (const need of alternative.needs) wanted[need.index] += (wanted[index] * weights[k]) / mass;
      });
    }
    const paid = flows.reduce((sum, flow, pool) => (flow > 0 ? sum + flow * Math.abs(this.#poolPrices[pool]) : sum), 0);
    return { flows, typical: Math.max(paid, value) / flows.reduce((a, b) => a + b, 1e-9) || 1 };
  }

  #rateOf(rates: Float64Array, index: number): number {
    return rates.subarray(this.#firstCells[index], this.#firstCells[index + 1]).reduce((a, b) => a + b, 0);
  }

  /** Makes a class's rates 0 or more and, since that loses nothing, add up to its overhead at least. */
  #coverOverhead(index: number, steps: Float64Array): void {
    const rates = this.#rates;
    const { overhead } = this.#aggregate.classes[index];
    const all = Array.from(
      { length: this.#firstCells[index + 1] - this.#firstCells[index] },
      (_, k) => this.#firstCells[index] + k,
    );
    let [raised, rise] = [all.filter((cell) => steps[cell] > 0), 0];
    if (all.reduce((sum, cell) => sum + Math.max(0, rates[cell]), 0) < overhead) {
      for (
        let count = 0;
        count !== raised.length;
        raised = raised.filter((cell) => rates[cell] + rise * steps[cell] > 0)
      ) {
        count = raised.length;
        rise =
          raised.reduce((lack, cell) => lack - rates[cell], overhead) /
          raised.reduce((sum, cell) => sum + steps[cell], 0);
      }
    }
    for (const cell of all) rates[cell] = Math.max(0, rates[cell] + rise * steps[cell]) || 0;
  }
}
