import type { Highs } from "highs";
import { PRICED } from "../problem/block.js";
import { bidding } from "./heuristics/bidding.js";
import { closing } from "./heuristics/closing.js";
import { construct } from "./heuristics/construction.js";
import { diveForLoads, packingFromLoads } from "./heuristics/dive.js";
import { roundFluid } from "./heuristics/fluid-rounding.js";
import type { Guidance, Heuristic, Surroundings } from "./heuristics/heuristic.js";
import { isInterchangeable, loadsOf, MOST_PER_BIN, meanLoadOf, repack, repackHosts } from "./heuristics/repack.js";
import { ruinAndRecreate } from "./heuristics/ruin-and-recreate.js";
import type { Clock } from "./model/clock.js";
import { hasSharedOverheads } from "./model/fleet.js";
import type { Instance } from "./model/instance.js";
import { compareScores, type Packing } from "./model/packing.js";
import { Random } from "./model/random.js";
import { type Aggregate, aggregateOf } from "./relaxation/aggregate.js";
import { ColumnGeneration } from "./relaxation/column-generation.js";
import { type Division, overheadsUnder, redivide, type Weights } from "./relaxation/cost-sharing.js";
import { type FluidSolution, solveFluid } from "./relaxation/fluid.js";
import { type Goal, Goals } from "./relaxation/goal.js";
import { Lagrangian } from "./relaxation/lagrangian.js";
import type { Load } from "./relaxation/pricer.js";
import { bottleneckOf } from "./summary.js";

const HEURISTICS: readonly Heuristic[] = [bidding, closing, repack, ruinAndRecreate];

/** The master's rows. With more, HiGHS takes too long over each round. */
const MOST_ROWS = 6000;
/** How near its bound the LP has to be. */
const TOLERANCE = 3e-4;
/** With fewer deployments than this in a mean bin, too much is lost in rounding the compact LP. */
const LEAST_TO_ROUND = 7;

/** The work on one goal's bound. */
interface Relaxation {
  aggregate: Aggregate | undefined;
  /** The prices of the pools that gave the best bound, and that bound. */
  prices?: Float64Array;
  bound: number;
  fluid?: FluidSolution;
  hasDived?: boolean;
  generation?: ColumnGeneration;
}

/** Prices that bound a goal, to start from after a change. */
export interface Duals {
  /** By pool, for the Lagrangian bound. Undefined where that was no better than the compact LP's. */
  readonly prices?: Float64Array;
  /** By the name of a host, for the compact LP. */
  readonly rates: ReadonlyMap<string, Float64Array>;
}

/** The incumbent of one packing problem and its dual bounds, and the steps that improve them. */
export class PackingSearch implements Surroundings {
  incumbent: Packing;
  guidance: Guidance;
  highs?: Highs;
  /** Where the compact LP starts. */
  rates?: Duals["rates"];
  /** How shared overheads are divided. */
  weights: Weights = new Map();
  readonly random = new Random();
  readonly goals: Goals;
  readonly #instance: Instance;
  readonly #relaxations = new Map<Goal, Relaxation>();

  constructor(instance: Instance) {
    this.#instance = instance;
    this.goals = new Goals(instance);
    this.guidance = { prices: this.goals.cheapest };
    this.incumbent = construct(instance, this);
  }

  get goal(): Goal {
    return this.goals.of(this.incumbent);
  }

  /** What gave the present goal its bound. */
  get duals(): Duals | undefined {
    const { aggregate, prices, fluid } = this.#relaxations.get(this.goal) ?? {};
    if (!aggregate || !prices) return undefined;
    const rates = aggregate.classes.flatMap(({ hosts }, index) =>
      fluid ? hosts.map(({ name }) => [name, fluid.rates[index]] as const) : [],
    );
    return { prices: prices === fluid?.pools ? undefined : prices, rates: new Map(rates) };
  }

  offer(packing: Packing): void {
    if (compareScores(packing.score, this.incumbent.score) < 0) this.incumbent = packing;
  }

  /** The Lagrangian bound at prices that are known, as those of the last solve are. */
  boundAt(prices: Float64Array, clock: Clock): void {
    const { goal } = this;
    const { aggregate } = this.#relaxationOf(goal);
    const evaluation = aggregate && new Lagrangian(aggregate).evaluate(prices, clock);
    if (evaluation) this.#note(goal, evaluation.bound, evaluation.prices);
  }

  /** The bound of the compact LP, and the constructions that it steers. Returns whether the goal was new to it. */
  relaxFluid(clock: Clock, canConstruct: boolean): boolean {
    const { goal } = this;
    const relaxation = this.#relaxationOf(goal);
    if (!relaxation.aggregate || relaxation.fluid) return false;
    if (canConstruct && !relaxation.aggregate.costWeight && !clock.over) this.offer(this.#frugalPacking());
    if (this.goal !== goal) return true;
    const { aggregate, fluid, weights } = this.#solveFluid(relaxation.aggregate, clock);
    Object.assign(relaxation, { aggregate, fluid });
    [this.weights, this.rates] = [weights, undefined];
    this.#note(goal, fluid.bound, fluid.pools);

    const scarcity = new Float64Array(this.#instance.totals.length);
    // Prices of room in terms of penalties would drown the costs, so they are scaled down to them.
    const factor =
      aggregate.costWeight ||
      this.#instance.costScale /
        fluid.pools.reduce((most, price) => (price < Infinity ? Math.max(most, price) : most), 1e-9);
    for (const [index, { hosts }] of aggregate.classes.entries()) {
      for (const { dimensions } of hosts)
        for (const [k, dimension] of dimensions.entries()) scarcity[dimension] = factor * fluid.scarcity[index][k];
    }
    this.guidance = { ...this.guidance, scarcity };
    for (let thrift = 1; canConstruct && thrift < 100 && !clock.over; thrift = 1.1 * thrift ** 2) {
      const started = performance.now();
      const packing = construct(this.#instance, this, this.incumbent.ceiling, thrift);
      this.offer(packing);
      const isSlow = performance.now() - started > 20 * clock.seconds;
      if (isSlow || compareScores(packing.score, this.incumbent.score, this.#instance.levels) <= 0) break;
    }
    const isFineGrained = this.#instance.overheadCosts.length > 0 && meanLoadOf(this.incumbent) >= LEAST_TO_ROUND;
    if (canConstruct && aggregate.costWeight > 0 && isFineGrained && !clock.over)
      this.#round(aggregate, fluid, clock.part(0.25, 4));
    return true;
  }

  #solveFluid(aggregate: Aggregate, clock: Clock): Division {
    const start = aggregate.classes.map(({ hosts }) => this.rates?.get(hosts[0].name));
    const first = { aggregate, weights: this.weights, fluid: solveFluid(aggregate, clock.part(0.15, 4), start) };
    const isDivided = aggregate.costWeight > 0 && hasSharedOverheads(this.#instance);
    return isDivided ? redivide(this.#instance, first, this.goal.ceiling, clock.part(0.25, 8)) : first;
  }

  /** Opens more and more bins beyond those of the compact LP, for as long as that helps. */
  #round(aggregate: Aggregate, fluid: FluidSolution, clock: Clock): void {
    for (let margin = 0; ; margin = 2 * margin + 0.01) {
      const before = clock.seconds;
      const loads = roundFluid(aggregate, fluid, margin, clock.part(0.5), this.random);
      const packing = packingFromLoads(this.incumbent, aggregate, loads, this);
      this.offer(packing);
      if (this.incumbent !== packing || clock.over || clock.seconds < before / 2) return;
    }
  }

  /** The bound of column generation, and a dive from its solution. Returns whether the goal was new to it. */
  dive(clock: Clock, onBound: () => void): boolean {
    const { goal, highs, incumbent } = this;
    const relaxation = this.#relaxationOf(goal);
    const { aggregate, prices, hasDived } = relaxation;
    relaxation.hasDived = true;
    if (!aggregate || !prices || !highs || hasDived) return false;
    const rows = aggregate.most.filter((most) => most > 0).length + aggregate.needs.length + aggregate.classes.length;
    const isAssignment = bidding.weightFor(incumbent, this) > 1 && aggregate.costWeight > 0;
    if (rows > MOST_ROWS || isAssignment || meanLoadOf(incumbent) > 4 * MOST_PER_BIN) {
      this.boundAt(prices, clock.part(0.1));
      return false;
    }

    const generation = new ColumnGeneration(highs, aggregate, prices, this.#someLoads(aggregate));
    relaxation.generation = generation;
    const solution = generation.solve(clock, clock.part(0.45), TOLERANCE);
    if (generation.best) this.#note(goal, generation.best.bound, generation.best.prices);
    onBound();
    if (!solution || !generation.best || clock.over) return true;
    if (this.#instance.hosts.some(({ bin }) => bin.domains.size > 0) && aggregate.costWeight > 0)
      this.#repackDomains(clock.part(0.7));
    else {
      const loads = generation.tentatively(() => diveForLoads(generation, solution, clock.part(0.9), clock.part(0.7)));
      this.offer(packingFromLoads(incumbent, aggregate, loads, this));
    }
    return true;
  }

  /** Goes on with column generation where the dive could not wait for it. The incumbent's loads are good ones to have. */
  tighten(clock: Clock): void {
    const { goal } = this;
    const { generation, aggregate } = this.#relaxationOf(goal);
    if (!generation || !aggregate || generation.isSettled) return;
    generation.add(this.#someLoads(aggregate));
    generation.solve(clock, clock, TOLERANCE);
    if (generation.best) this.#note(goal, generation.best.bound, generation.best.prices);
  }

  dispose(): void {
    for (const { generation } of this.#relaxations.values()) generation?.dispose();
  }

  /** Puts each deployment where it takes the smallest share of a host, whatever that costs. */
  #frugalPacking(): Packing {
    const { totals, costScale } = this.#instance;
    const scarcity = totals.map((total) => (total > 0 ? (1000 * costScale) / total : 0));
    return construct(
      this.#instance,
      { random: this.random, guidance: { ...this.guidance, scarcity } },
      this.incumbent.ceiling,
    );
  }

  #someLoads({ classes }: Aggregate): Load[] {
    const { busy, residents } = this.incumbent;
    const hosts = this.random.sample(busy.members, 2000);
    return loadsOf(
      classes,
      hosts.map((host) => ({ host, ways: residents[host.index].map(({ way }) => way) })),
    );
  }

  /** Gives each improvement heuristic its share of the time. */
  improve(clock: Clock): void {
    const isForCost = this.goal.entry === this.#instance.levels;
    const weights = HEURISTICS.map((one) =>
      isForCost || one === ruinAndRecreate ? one.weightFor(this.incumbent, this) : 0,
    );
    HEURISTICS.forEach((heuristic, k) => {
      const share = weights[k] / weights.slice(k).reduce((a, b) => a + b);
      if (share > 0 && !clock.over) heuristic.improve(this.incumbent, this, clock.part(share));
    });
  }

  /** For a bottleneck objective: bisects over ceilings on the cost of a deployment, and keeps the lowest that it can. */
  lowerCeiling(clock: Clock): void {
    const { hosts, levels, ranks } = this.#instance;
    const ranked = ranks.at(-1) === PRICED ? levels - 1 : levels;
    const scoreOf = (packing: Packing): number[] => [
      ...packing.score.subarray(0, ranked),
      this.bottleneckScoreOf(packing),
    ];
    const least = this.goals.leastBottleneck(new Set());
    const costs = new Set([...new Set(hosts.map(({ ways }) => ways))].flatMap((ways) => [...ways.costs]));
    const ceilings = [...costs]
      .filter((cost) => cost >= least && cost < bottleneckOf(this.incumbent))
      .sort((a, b) => a - b);
    for (let [low, high] = [0, ceilings.length - 1]; low <= high && !clock.over; ) {
      const middle = (low + high) >> 1;
      const packing = construct(this.#instance, this, ceilings[middle]);
      const isAsGood = (): boolean => compareScores(packing.score, this.incumbent.score, ranked) <= 0;
      if (!isAsGood())
        ruinAndRecreate.improve(packing, this, clock.part(1 / (2 + Math.log2(high - low + 1)), 1).until(isAsGood));
      if (isAsGood()) high = middle - 1;
      else low = middle + 1;
      if (compareScores(scoreOf(packing), scoreOf(this.incumbent)) < 0) this.incumbent = packing;
    }
    if (this.incumbent.isSolution) this.incumbent.ceiling = bottleneckOf(this.incumbent);
  }

  /** The bottleneck with the price of the moves. */
  bottleneckScoreOf(packing: Packing): number {
    const { levels, ranks } = this.#instance;
    return bottleneckOf(packing) + (ranks.at(-1) === PRICED ? packing.score[levels - 1] : 0);
  }

  /** Loads know nothing of domains. So each deployment keeps its own, and each domain is packed by itself. */
  #repackDomains(clock: Clock): void {
    const { incumbent } = this;
    let left = [...incumbent.busy.members];
    while (left.length > 0 && !clock.over) {
      const [first] = left;
      const hosts = new Set(left.filter((host) => isInterchangeable(incumbent, host, first)));
      repackHosts(incumbent, [...hosts], this, clock.part(hosts.size / left.length));
      left = left.filter((host) => host !== first && !hosts.has(host));
    }
  }

  #relaxationOf(goal: Goal): Relaxation {
    const relaxation = this.#relaxations.get(goal) ?? {
      aggregate: aggregateOf(this.#instance, goal, overheadsUnder(this.#instance, this.weights)),
      bound: -Infinity,
    };
    this.#relaxations.set(goal, relaxation);
    return relaxation;
  }

  #note(goal: Goal, bound: number, prices: Float64Array): void {
    const relaxation = this.#relaxationOf(goal);
    goal.raiseBound(bound);
    if (!(bound > relaxation.bound)) return;
    Object.assign(relaxation, { bound, prices });
    if (goal.entry !== this.#instance.levels) return;
    const { cheapest } = this.goals;
    this.guidance = {
      ...this.guidance,
      prices: prices.map((price, pool) => (price < Infinity && cheapest[pool] < Infinity ? price : cheapest[pool])),
    };
  }
}
