import type { Highs } from "highs";
import type { Clock } from "../model/clock.js";
import type { Aggregate } from "./aggregate.js";
import { type Evaluation, Lagrangian } from "./lagrangian.js";
import { type Column, Master, type MasterSolution } from "./master.js";
import type { Load } from "./pricer.js";

/** The first half-width of the box, as a fraction of a pool's price. Beyond the last there is no box. */
const WIDTH = { first: 0.03, growth: 1.3, last: 2 };
/** Wentges' smoothing: loads are priced this far from the master's duals toward the best prices so far. */
const SMOOTHING = 0.5;

/**
 * Solves the LP over all loads, by pricing those that the master lacks. Loads can then be fixed, and the rest solved again.
 *
 * Left alone, the master's duals jump about for hundreds of rounds. So it uses the boxstep method: they are held in a box
 * around the best prices so far, which widens whenever it alone keeps the bound from rising.
 */
export class ColumnGeneration {
  readonly #lagrangian: Lagrangian;
  readonly #master: Master;
  readonly #artificialCost: number;
  readonly #typicalPrice: number;
  #prices: Float64Array;
  /** The loads of the last solution. */
  #used: readonly Load[] = [];
  /** By pool, the box's width on each side. */
  readonly #above: Float64Array;
  readonly #below: Float64Array;
  /** The best since the last load was fixed. */
  best?: Evaluation;
  /** Whether the last `solve` ran to its end. */
  isSettled = false;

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
    [this.#above, this.#below] = [prices.map(() => WIDTH.first), prices.map(() => WIDTH.first)];
    this.#artificialCost = artificialCost;
    const wanted = prices.filter((price, pool) => most[pool] > 0 && price < Infinity);
    this.#typicalPrice = wanted.reduce((sum, price) => sum + Math.abs(price) / wanted.length, 0) || dearest || 1;
    this.#master.add(loads);
  }

  /** Stops early once the LP's cost is within `tolerance` of the bound, as a fraction of what the deployments are worth. */
  solve(clock: Clock, patience: Clock, tolerance: number, rounds = Infinity): MasterSolution | undefined {
    this.isSettled = false;
    if (!this.best) this.#master.add(this.#evaluate(this.#prices, clock)?.loads ?? []);
    for (let round = 1; ; round++) {
      this.#centre();
      const solution = this.#master.solve(clock);
      const { best } = this;
      if (!solution || !best) return solution;
      this.#used = solution.used.map(({ column }) => column);
      const isBoxed = this.#widen(solution);
      const excess = solution.cost + this.#lagrangian.aggregate.constant - best.bound;
      if (round >= rounds || patience.over) {
        if (!isBoxed) return solution;
        if (solution.used.length > 0) return this.#withoutPurchases(solution, clock);
      } else if (excess <= tolerance * best.worth || this.#price(solution, clock) === 0) {
        this.isSettled = !isBoxed;
        if (!isBoxed) return solution;
        this.#widen(solution);
      }
    }
  }

  add(loads: readonly Load[]): void {
    this.#master.add(loads);
  }

  /** Runs something that fixes loads, and then frees them again. */
  tentatively<Result>(run: () => Result): Result {
    const { binsLeft, supplied, aggregate } = this.#lagrangian;
    const [best, isSettled, prices, above, below] = [
      this.best,
      this.isSettled,
      this.#prices,
      this.#above.slice(),
      this.#below.slice(),
    ];
    const used = this.#used;
    const result = run();
    for (const [index, { hosts }] of aggregate.classes.entries()) {
      binsLeft[index] = hosts.length;
      this.#master.setBins(index, hosts.length);
    }
    for (const [pool, count] of supplied.entries()) if (count > 0) this.#master.setDemand(pool, aggregate.demand[pool]);
    supplied.fill(0);
    this.#master.reopen();
    this.#master.add(used);
    [this.best, this.isSettled, this.#prices] = [best, isSettled, prices];
    this.#above.set(above);
    this.#below.set(below);
    return result;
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

  /** Returns how many loads it added. */
  #price(solution: MasterSolution, clock: Clock): number {
    for (const weight of [SMOOTHING, 0]) {
      const between = solution.prices.map((dual, pool) => weight * this.#prices[pool] + (1 - weight) * dual);
      const added = this.#master.add(this.#evaluate(between, clock)?.loads ?? [], solution);
      if (added > 0) return added;
    }
    return 0;
  }

  /** A solution that buys a pool may give away the only bins that could hold it, so it is no guide for rounding. */
  #withoutPurchases(solution: MasterSolution, clock: Clock): MasterSolution {
    if (solution.bought.length === 0) return solution;
    this.#centre(WIDTH.last);
    return this.#master.solve(clock) ?? solution;
  }

  #centre(leastAbove = 0): void {
    const [prices, far] = [this.#prices, this.#artificialCost];
    const reach = (pool: number, width: number): number =>
      width < WIDTH.last ? width * (Math.abs(prices[pool]) + 0.2 * this.#typicalPrice) : Infinity;
    this.#master.setBox(
      (pool) => Math.min(far, prices[pool] + reach(pool, Math.max(leastAbove, this.#above[pool]))),
      (pool) => Math.max(-far, prices[pool] - reach(pool, this.#below[pool])),
    );
  }

  /** Moves each side of the box that the duals press against. False if there is none. */
  #widen({ bought, sold }: MasterSolution): boolean {
    const isBoxed =
      bought.some((pool) => this.#above[pool] < WIDTH.last) || sold.some((pool) => this.#below[pool] < WIDTH.last);
    for (const pool of bought) this.#above[pool] *= WIDTH.growth;
    for (const pool of sold) this.#below[pool] *= WIDTH.growth;
    return isBoxed;
  }

  #evaluate(prices: Float64Array, clock: Clock): Evaluation | undefined {
    const evaluation = this.#lagrangian.evaluate(prices, clock);
    if (evaluation && evaluation.bound > (this.best?.bound ?? -Infinity))
      [this.best, this.#prices] = [evaluation, prices];
    return evaluation;
  }
}
