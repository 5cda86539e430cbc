import type { Highs } from "highs";
import type { Clock } from "../model/clock.js";
import type { Aggregate } from "./aggregate.js";
import { type Evaluation, Lagrangian } from "./lagrangian.js";
import { type Column, Master, type MasterSolution } from "./master.js";
import type { Load } from "./pricer.js";

/** Wentges' smoothing: loads are priced this far from the LP's duals toward the best prices so far, as the duals jump about. */
const SMOOTHING = 0.7;

/** Solves the LP over all loads, by pricing those that the master lacks. Loads can then be fixed, and the rest solved again. */
export class ColumnGeneration {
  readonly #lagrangian: Lagrangian;
  readonly #master: Master;
  #prices: Float64Array;
  /** The best since the last load was fixed. */
  best?: Evaluation;

  /** `prices` are a first guess by pool, and `loads` those that are known already. */
  constructor(highs: Highs, aggregate: Aggregate, prices: Float64Array, loads: readonly Load[]) {
    const { classes, needs, most } = aggregate;
    const dearest = Math.max(
      prices.reduce(
        (high, price, pool) => (most[pool] > 0 && price < Infinity ? Math.max(high, Math.abs(price)) : high),
        0,
      ),
      classes.reduce((high, { overhead }) => Math.max(high, overhead), 0),
      needs.reduce(
        (high, { alternatives }) => alternatives.reduce((a, { cost }) => Math.max(a, Math.abs(cost)), high),
        0,
      ),
    );
    const artificialCost = 10 * (dearest || 1);
    this.#lagrangian = new Lagrangian(aggregate);
    this.#master = new Master(highs, aggregate, artificialCost);
    this.#prices = prices.map((price) => Math.min(price, artificialCost));
    this.#master.add(loads);
  }

  /** Stops early once the LP's cost is within `tolerance` of the bound, as a fraction of what the deployments are worth. */
  solve(clock: Clock, patience: Clock, tolerance: number, rounds = Infinity): MasterSolution | undefined {
    if (!this.best && rounds > 0) this.#master.add(this.#evaluate(this.#prices, clock)?.loads ?? []);
    for (let round = 1; ; round++) {
      const solution = this.#master.solve(clock);
      const { best } = this;
      if (!solution || !best || round >= rounds || patience.over) return solution;
      if (solution.cost + this.#lagrangian.aggregate.constant - best.bound <= tolerance * best.worth) return solution;
      const isImproved = [SMOOTHING, 0.3, 0].some((weight) => {
        const between = solution.prices.map((dual, pool) => weight * this.#prices[pool] + (1 - weight) * dual);
        return this.#master.add(this.#evaluate(between, clock)?.loads ?? [], solution) > 0;
      });
      if (!isImproved) return solution;
    }
  }

  /** Whether one more bin can get this load. */
  allows({ binClass, counts }: Column): boolean {
    if (this.#lagrangian.binsLeft[binClass] === 0) return false;
    for (const [pool, count] of counts) if (count > this.#lagrangian.copiesOf(pool)) return false;
    return true;
  }

  /** Gives one bin this load for good. */
  fix({ binClass, counts }: Column): void {
    const { binsLeft, supplied, aggregate } = this.#lagrangian;
    this.#master.setBins(binClass, --binsLeft[binClass]);
    for (const [pool, count] of counts) {
      supplied[pool] += count;
      this.#master.setDemand(pool, aggregate.demand[pool] - supplied[pool]);
    }
    this.best = undefined;
  }

  /** Closes the loads that are no longer allowed. Those that were in use come back without what is no longer wanted. */
  tidy({ used }: MasterSolution): void {
    const trimmed = used.flatMap(({ column }): Load[] => {
      if (this.allows(column) || this.#lagrangian.binsLeft[column.binClass] === 0) return [];
      const { pools } = this.#lagrangian.aggregate.classes[column.binClass].ways;
      const seen = new Map<number, number>();
      const isWanted = (pool: number): boolean =>
        (seen.set(pool, (seen.get(pool) ?? 0) + 1).get(pool) ?? 0) <= this.#lagrangian.copiesOf(pool);
      return [{ binClass: column.binClass, ways: column.ways.filter((way) => isWanted(pools[way])) }];
    });
    this.#master.close((column) => !this.allows(column));
    this.#master.add(trimmed);
  }

  dispose(): void {
    this.#master.dispose();
  }

  #evaluate(prices: Float64Array, clock: Clock): Evaluation | undefined {
    const evaluation = this.#lagrangian.evaluate(prices, clock);
    if (evaluation && evaluation.bound > (this.best?.bound ?? -Infinity))
      [this.best, this.#prices] = [evaluation, prices];
    return evaluation;
  }
}
