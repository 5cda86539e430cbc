import { groupBy } from "../../../common/collections.js";
import type { Clock } from "../model/clock.js";
import { type Aggregate, valueOfDemand } from "./aggregate.js";
import { lagrangianPricer } from "./lagrangian-pricer.js";
import type { Load, Pricer } from "./pricer.js";
import { tablePricer } from "./table-pricer.js";

export interface Evaluation {
  readonly prices: Float64Array;
  readonly bound: number;
  /** What the deployments are worth at these prices: the scale for judging a gap. */
  readonly worth: number;
  readonly loads: readonly Load[];
}

/** Over the tables of all bin types. */
const MOST_CELLS = 600_000;
/** After this many pricers, their pace tells whether the rest can end in time. */
const SAMPLE = 5;

/**
 * Puts a price on each pool in place of enforcing its row. Requests then pick their cheapest trees and bins their most
 * profitable loads, and what the first pay less what the second earn is a bound, whatever the prices.
 *
 * A dive takes loads out of it, and it is then the relaxation of what is left.
 */
export class Lagrangian {
  readonly aggregate: Aggregate;
  /** By class. */
  readonly binsLeft: number[];
  /** By pool, the deployments in the loads that were taken. */
  readonly supplied: Float64Array;
  readonly #pricers: readonly (() => Pricer)[];

  constructor(aggregate: Aggregate) {
    const { classes } = aggregate;
    this.aggregate = aggregate;
    this.binsLeft = classes.map(({ hosts }) => hosts.length);
    this.supplied = new Float64Array(aggregate.most.length);
    const families = groupBy(classes.keys(), (index) => classes[index].ways);
    this.#pricers = [...families.values()].flatMap((members) => {
      const table = tablePricer(aggregate, members, MOST_CELLS / families.size);
      return table ? () => table : members.map((index) => lazily(() => lagrangianPricer(aggregate, index)));
    });
  }

  /** How many more deployments of a pool one bin may hold. */
  copiesOf(pool: number): number {
    const { most, mostInBin } = this.aggregate;
    return Math.min(most[pool] - this.supplied[pool], mostInBin[pool]);
  }

  /** Undefined where the time does not suffice. A pool that no host takes may have the price Infinity. */
  evaluate(given: Float64Array, clock: Clock): Evaluation | undefined {
    const { classes, most } = this.aggregate;
    const prices = given.map((price, pool) => (most[pool] > 0 ? price : 0));
    const copies = most.map((_, pool) => this.copiesOf(pool));
    const pricing = { prices, copies, binsLeft: this.binsLeft, bounds: new Float64Array(classes.length), loads: [] };
    const started = performance.now();
    for (const [done, pricer] of this.#pricers.entries()) {
      const spent = (performance.now() - started) / 1000;
      const isHopeless = done >= SAMPLE && (spent / done) * (this.#pricers.length - done) > 2 * clock.seconds;
      if (clock.over || isHopeless) return undefined;
      pricer()(pricing);
    }

    let [paid, worth] = [valueOfDemand(this.aggregate, prices), 0];
    prices.forEach((price, pool) => {
      if (price === Infinity) return;
      paid -= this.supplied[pool] * price;
      worth += (most[pool] - this.supplied[pool]) * Math.abs(price);
    });
    const earned = classes.reduce(
      (sum, { overhead }, k) => sum + this.binsLeft[k] * Math.max(0, pricing.bounds[k] - overhead),
      0,
    );
    const error = 1e-11 * (Math.abs(this.aggregate.constant) + worth + earned);
    return { prices, bound: paid - earned - error, worth, loads: pricing.loads };
  }
}

function lazily<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}
