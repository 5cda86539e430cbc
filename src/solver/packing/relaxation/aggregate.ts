import { groupBy } from "../../../common/collections.js";
import { fitsAlone, type Usage } from "../../problem/bin.js";
import type { Host, Ways } from "../model/fleet.js";
import { type Demand, deploys, type Instance, type Option } from "../model/instance.js";
import type { Goal } from "./goal.js";

/**
 * A relaxation of an instance in which equal hosts, and equal requests, are counted instead of told apart. It drops
 * what ties a deployment to one host: where it runs now, `placing`, quotas, and values that hosts share.
 */
export interface Aggregate {
  readonly classes: readonly BinClass[];
  /** Those that others draw on come first. */
  readonly needs: readonly Need[];
  readonly constant: number;
  /** By pool: how many deployments are wanted whatever is chosen, how many at most, and how many in one bin. */
  readonly demand: Float64Array;
  readonly most: Float64Array;
  readonly mostInBin: Float64Array;
  /** 1 if the ways' costs count, else 0. */
  readonly costWeight: number;
}

/** Hosts that are the same knapsack. */
export interface BinClass {
  readonly hosts: readonly Host[];
  readonly ways: Ways;
  /** What may be consumed of each of the bin's dimensions. */
  readonly limits: readonly number[];
  readonly capacity: number;
  /** What it costs to use one, with its share of the overheads that it has in common with others. */
  readonly overhead: number;
  /** The ways that fit, of the pools that are wanted. */
  readonly offers: Int32Array;
}

/** A choice that some requests have. One without alternatives is folded into what draws on it. */
export interface Need {
  readonly index: number;
  readonly alternatives: readonly Alternative[];
  /** How often it is wanted whatever else is chosen. */
  demand: number;
}

export interface Alternative {
  readonly cost: number;
  readonly pools: readonly number[];
  readonly needs: readonly Need[];
}

/** Beyond this many ways over all classes, a pass over them takes too long to be of use. */
const MOST_OFFERS = 4_000_000;

/** The whole instance under a goal. Undefined where it has too many different hosts. */
export function aggregateOf(instance: Instance, goal: Goal, overheadOf: (host: Host) => number): Aggregate | undefined {
  const pools = instance.poolAt.size;
  const [demand, most, mostInBin] = [new Float64Array(pools), new Float64Array(pools), new Float64Array(pools)];
  const costWeight = Number(goal.entry === instance.levels);
  const needs = new Map<string, Need>();
  const known = new Map<Demand, Alternative | undefined>();

  function alternativeOf(option: Option): Alternative | undefined {
    if (goal.banned.has(option) || option.bottleneck > goal.ceiling) return undefined;
    const { pool, cost } = pooledForm(option);
    const penalty = option.penalties?.reduce((sum, amount, level) => sum + amount * goal.weights[level], 0) ?? 0;
    const alternative = { cost: costWeight * cost + penalty, pools: pool >= 0 ? [pool] : [], needs: [] as Need[] };
    for (const below of option.below) {
      if (!known.has(below)) known.set(below, supplyOf(below));
      const supply = known.get(below);
      if (!supply) return undefined;
      alternative.cost += supply.cost;
      for (const one of supply.pools) alternative.pools.push(one);
      for (const one of supply.needs) alternative.needs.push(one);
    }
    return alternative;
  }

  function supplyOf({ options }: Demand): Alternative | undefined {
    const cheapest = new Map<string, Alternative>();
    for (const option of options) {
      const alternative = alternativeOf(option);
      const key = `${alternative?.pools};${alternative?.needs.map(({ index }) => index)}`;
      if (alternative && alternative.cost < (cheapest.get(key)?.cost ?? Infinity)) cheapest.set(key, alternative);
    }
    if (cheapest.size <= 1) return cheapest.values().next().value;
    const key = Array.from(cheapest, ([draws, { cost }]) => `${cost}:${draws}`).join(" ");
    const need = needs.get(key) ?? { index: needs.size, alternatives: [...cheapest.values()], demand: 0 };
    needs.set(key, need);
    return { cost: 0, pools: [], needs: [need] };
  }

  let constant = goal.offset;
  for (const { root } of instance.jobs) {
    known.clear();
    const supply = supplyOf(root);
    constant += supply?.cost ?? Infinity;
    for (const pool of supply?.pools ?? []) demand[pool]++;
    for (const need of supply?.needs ?? []) need.demand++;
    for (const [pool, count] of mostOf(root, false)) most[pool] += count;
    for (const [pool, count] of mostOf(root, true)) mostInBin[pool] += count;
  }

  const classes = classesOf(instance, instance.hosts, (host) => costWeight * overheadOf(host), most, goal.ceiling);
  return classes && { classes, needs: [...needs.values()], constant, demand, most, mostInBin, costWeight };
}

export function classesOf(
  { limits }: Instance,
  hosts: readonly Host[],
  overheadOf: (host: Host) => number,
  most: Float64Array,
  ceiling: number,
): BinClass[] | undefined {
  const limitsOf = ({ dimensions }: Host): number[] => dimensions.map((dimension) => limits[dimension]);
  const groups = groupBy(hosts, ({ group }) => group);
  const alike = groupBy(
    [...groups.values()].filter(([{ bin }]) => !bin.isCordoned),
    ([host]) => `${host.ways.id} ${host.capacity} ${overheadOf(host)} ${limitsOf(host)}`,
  );
  const classes: BinClass[] = [];
  let count = 0;
  for (const members of alike.values()) {
    const [[host]] = members;
    const { ways, capacity, bin } = host;
    const offers: number[] = [];
    ways.pools.forEach((pool, way) => {
      if (most[pool] > 0 && ways.costs[way] <= ceiling && fitsAlone(ways.usages[way], bin)) offers.push(way);
    });
    count += offers.length;
    if (count > MOST_OFFERS) return undefined;
    const [overhead, all] = [overheadOf(host), members.flat()];
    if (offers.length > 0)
      classes.push({ hosts: all, ways, limits: limitsOf(host), capacity, overhead, offers: new Int32Array(offers) });
  }
  return classes;
}

/** An option on one host counts as drawing on its pool if the host supplies that in the same way, and else as free of hosts. */
function pooledForm(option: Option): { readonly pool: number; readonly cost: number } {
  const { host, usage, pooled } = option;
  if (!host || !usage || !pooled || host.bin.isCordoned) return option;
  const { firsts, pools, usages, costs } = host.ways;
  for (let way = firsts[pooled.pool]; pools[way] === pooled.pool; way++) {
    if (!isWithin(usages[way], usage)) continue;
    // Subtracting leaves noise, which would tell equal requests apart.
    const [cost, plain] = [option.cost - costs[way], pooled.cost - pooled.priced + option.priced];
    return { pool: pooled.pool, cost: Math.abs(cost - plain) <= 1e-15 * Math.abs(option.cost) ? plain : cost };
  }
  return option;
}

const isWithin = (inner: Usage, outer: Usage): boolean =>
  inner.dimensions.every((dimension, k) => inner.amounts[k] <= outer.amounts[outer.dimensions.indexOf(dimension)]);

type Counts = Map<number, number>;

/** By pool, the most deployments that a tree for the demand has: in all, or in one bin. */
function mostOf(root: Demand, inOneBin: boolean): Counts {
  /** Those of the demand's own deployment, and those below it. */
  const known = new Map<Demand, readonly [own: Counts, below: Counts]>();
  const merge = (into: Counts, from: Counts, combine: (a: number, b: number) => number): Counts => {
    for (const [pool, count] of from) into.set(pool, combine(into.get(pool) ?? 0, count));
    return into;
  };
  const add = (a: number, b: number): number => a + b;

  function countsOf(demand: Demand): readonly [Counts, Counts] {
    const counts = known.get(demand) ?? [new Map(), new Map()];
    if (known.has(demand)) return counts;
    known.set(demand, counts);
    for (const option of demand.options) {
      if (option.pooled) counts[0].set(option.pooled.pool, 1);
      if (option.below.length === 0) continue;
      const [apart, below]: Counts[] = [new Map(), new Map()];
      const members = inOneBin ? option.placings.find(({ isApart }) => isApart)?.members : undefined;
      for (const [k, [own, rest]] of option.below.map(countsOf).entries()) {
        if (!deploys(option)) merge(counts[0], own, Math.max);
        else if (members?.includes(k)) merge(apart, own, Math.max);
        else merge(below, own, add);
        merge(below, rest, add);
      }
      merge(counts[1], merge(below, apart, add), Math.max);
    }
    return counts;
  }
  const [own, below] = countsOf(root);
  return merge(own, below, add);
}

/** The least that the requests pay, at these prices for the pools. */
export function valueOfDemand({ needs, constant, demand }: Aggregate, prices: Float64Array): number {
  let value = constant;
  demand.forEach((count, pool) => {
    if (count > 0) value += count * prices[pool];
  });
  const least = new Float64Array(needs.length);
  for (const { index, alternatives, demand: count } of needs) {
    least[index] = alternatives.reduce((best, one) => Math.min(best, priceOf(one, prices, least)), Infinity);
    if (count > 0) value += count * least[index];
  }
  return value;
}

export function priceOf({ cost, pools, needs }: Alternative, ofPools: Float64Array, ofNeeds: Float64Array): number {
  let price = cost;
  for (const pool of pools) price += ofPools[pool];
  for (const { index } of needs) price += ofNeeds[index];
  return price;
}
