import { groupBy } from "../../../common/collections.js";
import { Random } from "../model/random.js";
import { commonUnit, unitsIn } from "../model/units.js";
import type { Aggregate, BinClass } from "./aggregate.js";
import { solveKnapsack } from "./knapsack.js";
import type { Pricer, Pricing } from "./pricer.js";

/** A way, with the fraction that it takes of each dimension. The bin's capacity counts as a last one. */
interface Way {
  readonly index: number;
  readonly pool: number;
  readonly cost: number;
  readonly dimensions: readonly number[];
  readonly shares: readonly number[];
  readonly amounts: readonly number[];
}

/** The ways of one pool that look the same from one dimension that is kept. */
interface Entry {
  readonly ways: Way[];
  readonly weight: number;
  /** The part of the way's profit that counts here: one over the number of kept dimensions that it uses. */
  readonly part: number;
  /** How many fit into an empty bin. */
  readonly most: number;
  profit: number;
  copies: number;
}

/** One dimension that is kept, as a knapsack in whole units. */
interface Lane {
  readonly dimension: number;
  readonly unit: number;
  readonly entries: readonly Entry[];
  /** The same for lanes that are the same problem, as equal GPUs are. */
  readonly key: string;
}

/** Amounts that are no small multiples of one unit are rounded down to a grid this fine. */
const FINEST_GRID = 4000;
const ITERATIONS = 3;

/**
 * A pricer for one class of any kind. It keeps the dimensions that a pool can choose among, such as the GPUs, or else
 * the tightest one, and puts Lagrange multipliers on the rest. That leaves a plain knapsack for each kept dimension:
 * their sum is the bound, and filling them one after another gives loads.
 */
export function lagrangianPricer(aggregate: Aggregate, index: number): Pricer {
  const binClass = aggregate.classes[index];
  const deployments = aggregate.most.reduce((sum, count) => sum + count, 0);
  const limits = [...binClass.limits, Math.min(binClass.capacity, deployments)];
  const ways = waysOf(binClass, limits, aggregate.costWeight, deployments);
  const kept = keptDimensions(ways, limits.length, aggregate.most);
  const priced = [...new Set(ways.flatMap(({ dimensions }) => dimensions))].filter((dimension) => !kept.has(dimension));
  const lanes = [...kept].map((dimension) => laneOf(dimension, ways, limits, kept));
  const distinctLanes = [...groupBy(lanes, ({ key }) => key).values()];
  const loose = ways
    .filter(({ dimensions }) => !dimensions.some((dimension) => kept.has(dimension)))
    .map((way) => entryOf([way], 0, 1));
  const byPool = [...groupBy(ways, ({ pool }) => pool).values()];
  /** By dimension, the price of all of it. They carry over from round to round. */
  const multipliers = new Float64Array(limits.length);
  const random = new Random();

  function reprice(entry: Entry, { prices }: Pricing, rates: Float64Array, copies: number): Entry {
    const [{ pool, cost, dimensions, shares }] = entry.ways;
    let profit = prices[pool] - cost;
    for (let k = 0; k < dimensions.length; k++) profit -= rates[dimensions[k]] * shares[k];
    entry.profit = entry.part * profit;
    entry.copies = Math.min(entry.most, copies);
    return entry;
  }

  /** The bound at the multipliers, and how much of each dimension its solution takes. */
  function relax(pricing: Pricing): { readonly bound: number; readonly taken: Float64Array } {
    const taken = new Float64Array(limits.length);
    let bound = multipliers.reduce((a, b) => a + b);
    const count = (entry: Entry, times: number): void => {
      bound += times * entry.profit;
      for (const [k, dimension] of entry.ways[0].dimensions.entries())
        taken[dimension] += times * entry.part * entry.ways[0].shares[k];
    };
    const repriced = (entry: Entry): Entry => reprice(entry, pricing, multipliers, pricing.copies[entry.ways[0].pool]);
    for (const entry of loose.map(repriced)) if (entry.profit > 0) count(entry, entry.copies);
    for (const alike of distinctLanes) {
      const [{ dimension, unit, entries }] = alike;
      for (const entry of solveKnapsack(entries.map(repriced), unitsIn(limits[dimension], unit)))
        count(entry, alike.length);
    }
    return { bound, taken };
  }

  function fill(
    pricing: Pricing,
    start: Float64Array,
    scale: number,
  ): { readonly ways: number[]; readonly value: number } {
    const { prices, copies } = pricing;
    const [room, rates, used] = [[...limits], start.slice(), new Map<number, number>()];
    const load = { ways: [] as number[], value: 0 };
    const left = (pool: number): number => copies[pool] - (used.get(pool) ?? 0);
    const fits = ({ dimensions, amounts }: Way): boolean =>
      dimensions.every((dimension, k) => amounts[k] <= room[dimension]);
    function add(candidates: readonly Way[]): boolean {
      const way = left(candidates[0].pool) > 0 ? candidates.find(fits) : undefined;
      if (!way) return false;
      for (const [k, dimension] of way.dimensions.entries()) room[dimension] -= way.amounts[k];
      used.set(way.pool, (used.get(way.pool) ?? 0) + 1);
      load.ways.push(way.index);
      load.value += prices[way.pool] - way.cost;
      return true;
    }

    lanes.forEach(({ dimension, unit, entries }, done) => {
      // A dimension that runs out faster than the lanes do gets dearer.
      for (const other of done > 0 ? priced : []) {
        const pace = (1 - room[other] / limits[other]) * (lanes.length / done);
        rates[other] = Math.max(0, rates[other] + PACING * (rates[other] + 0.05 * scale) * Math.min(1, pace - 1));
      }
      const open = entries.filter(
        (entry) =>
          reprice(entry, pricing, rates, left(entry.ways[0].pool)).profit > 0 &&
          entry.copies > 0 &&
          entry.ways.some(fits),
      );
      for (const entry of solveKnapsack(open, Math.max(0, unitsIn(room[dimension], unit)))) add(entry.ways);
    });
    const densities = byPool.flatMap((candidates) => {
      const [{ pool, cost, shares }] = candidates;
      return prices[pool] > cost
        ? { candidates, density: (prices[pool] - cost) / shares.reduce((a, b) => a + b, 1e-12) }
        : [];
    });
    for (const { candidates } of densities.sort((a, b) => b.density - a.density)) while (add(candidates));
    return load;
  }

  return (pricing) => {
    if (pricing.binsLeft[index] === 0) return;
    let [least, mostEarned] = [Infinity, 0];
    for (let iteration = 0; iteration < (priced.length > 0 ? ITERATIONS : 1); iteration++) {
      const { bound, taken } = relax(pricing);
      least = Math.min(least, bound);
      const noisy = multipliers.map((rate) => (iteration === 0 ? rate : rate * (0.7 + 0.6 * random.next())));
      const load = fill(pricing, noisy, least);
      pricing.loads.push({ binClass: index, ways: load.ways });
      mostEarned = Math.max(mostEarned, load.value);
      if (least <= mostEarned * (1 + 1e-9)) break;

      // Polyak's step along the subgradient.
      const slopes = priced.map((dimension) =>
        multipliers[dimension] > 0 || taken[dimension] > 1 ? taken[dimension] - 1 : 0,
      );
      const step =
        (0.7 * (bound - mostEarned)) /
        Math.max(
          0.02,
          slopes.reduce((sum, slope) => sum + slope ** 2, 0),
        );
      for (const [k, dimension] of priced.entries())
        multipliers[dimension] = Math.max(0, multipliers[dimension] + step * slopes[k]);
    }
    pricing.bounds[index] = least;
  };
}

const PACING = 0.5;

function waysOf(
  { ways, offers, capacity }: BinClass,
  limits: readonly number[],
  costWeight: number,
  deployments: number,
): Way[] {
  return Array.from(offers, (index) => {
    const usage = ways.usages[index];
    const dimensions = usage.dimensions.filter((_, k) => usage.amounts[k] > 0);
    const amounts = usage.amounts.filter((amount) => amount > 0);
    if (capacity < deployments || dimensions.length === 0) amounts[dimensions.push(limits.length - 1) - 1] = 1;
    const shares = amounts.map((amount, k) => amount / limits[dimensions[k]]);
    return { index, pool: ways.pools[index], cost: costWeight * ways.costs[index], dimensions, shares, amounts };
  });
}

function keptDimensions(ways: readonly Way[], count: number, most: Float64Array): Set<number> {
  const kept = new Set<number>();
  const pressures = new Float64Array(count);
  for (const all of groupBy(ways, ({ pool }) => pool).values()) {
    const uses = new Int32Array(count);
    for (const { dimensions } of all) for (const dimension of dimensions) uses[dimension]++;
    for (const [dimension, used] of uses.entries()) if (used > 0 && used < all.length) kept.add(dimension);
    for (const [k, dimension] of all[0].dimensions.entries())
      pressures[dimension] += most[all[0].pool] * all[0].shares[k];
  }
  return kept.size > 0 ? kept : new Set([pressures.indexOf(Math.max(...pressures))]);
}

function laneOf(dimension: number, ways: readonly Way[], limits: readonly number[], kept: ReadonlySet<number>): Lane {
  const users = ways.filter(({ dimensions }) => dimensions.includes(dimension));
  const amountOf = ({ dimensions, amounts }: Way): number => amounts[dimensions.indexOf(dimension)];
  const common = commonUnit(users.map(amountOf)) ?? 0;
  const unit = limits[dimension] <= FINEST_GRID * common ? common : limits[dimension] / FINEST_GRID;
  const keptBy = ({ dimensions }: Way): number => dimensions.filter((other) => kept.has(other)).length;
  const alike = groupBy(users, (way) => {
    const others = way.dimensions.map((other, k) => (kept.has(other) ? "" : `${other}=${way.amounts[k]}`));
    return `${way.pool} ${way.cost} ${amountOf(way)} ${keptBy(way)} ${others.sort()}`;
  });
  const entries = Array.from(alike.values(), (all) =>
    entryOf(all, Math.floor((amountOf(all[0]) / unit) * (1 + 1e-14)), 1 / keptBy(all[0])),
  );
  return { dimension, unit, entries, key: `${limits[dimension]} ${[...alike.keys()]}` };
}

const entryOf = (ways: Way[], weight: number, part: number): Entry => ({
  ways,
  weight,
  part,
  most: ways.reduce((most, { shares }) => Math.max(most, Math.floor((1 + 1e-9) / Math.max(...shares))), 0),
  profit: 0.5,
  copies: 0,
});
