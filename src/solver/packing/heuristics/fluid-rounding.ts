import { groupBy } from "../../../common/collections.js";
import type { Clock } from "../model/clock.js";
import type { Random } from "../model/random.js";
import type { Aggregate, BinClass } from "../relaxation/aggregate.js";
import { type FluidSolution, solveFluid } from "../relaxation/fluid.js";
import type { Load } from "../relaxation/pricer.js";

/** The most bins that one deployment compares. */
const REACH = 150;
/** A way that gets less than this part of its pool's greatest flow counts as unused. */
const TRICKLE = 1e-3;

/** A load in the making. Its last dimension is the bin's capacity. */
interface Filling {
  readonly binClass: number;
  readonly ways: number[];
  readonly room: number[];
  /** By dimension: the fraction of the bin that the LP has filled with the pools dealt so far, and this load has not. */
  readonly lag: number[];
}

/**
 * Rounds the compact LP to loads, which works the better the smaller the deployments are. It opens the bins that the LP
 * uses most, solves it again with those alone, and deals each deployment to the bin that lags furthest behind the LP.
 * `margin` is the fraction of bins to open beyond the LP's.
 */
export function roundFluid(
  aggregate: Aggregate,
  { bins }: FluidSolution,
  margin: number,
  clock: Clock,
  random: Random,
): Load[] {
  const counts = countsOf(aggregate.classes, bins, margin);
  const opened = [...counts.keys()].filter((index) => counts[index] > 0);
  const classes = opened.map((index): BinClass => {
    const binClass = aggregate.classes[index];
    return { ...binClass, hosts: binClass.hosts.slice(0, counts[index]), overhead: 0 };
  });
  const { flows } = solveFluid({ ...aggregate, classes }, clock);
  return deal(classes, flows, random).map(({ binClass, ways }) => ({ binClass: opened[binClass], ways }));
}

/** Rounds down, and then up in the order of the fractions until the overheads add up to those of the LP. */
function countsOf(classes: readonly BinClass[], bins: readonly number[], margin: number): number[] {
  const counts = classes.map(({ hosts, overhead }, k) =>
    overhead > 0 ? Math.min(hosts.length, Math.floor(bins[k])) : hosts.length,
  );
  let lack = classes.reduce((sum, { overhead }, k) => sum + overhead * ((1 + margin) * bins[k] - counts[k]), 0);
  const candidates = classes.flatMap(({ hosts }, k) =>
    Array.from({ length: hosts.length - counts[k] }, (_, extra) => ({
      k,
      wish: (1 + margin) * bins[k] - counts[k] - extra,
    })),
  );
  for (const { k } of candidates.sort((a, b) => b.wish - a.wish)) {
    if (lack <= 0) break;
    counts[k]++;
    lack -= classes[k].overhead;
  }
  return counts;
}

/** One way of one class, with how many deployments the LP sends there and what each takes. */
interface Stream {
  readonly fillings: readonly Filling[];
  readonly pool: number;
  readonly way: number;
  readonly flow: number;
  readonly dimensions: readonly number[];
  readonly amounts: readonly number[];
  readonly shares: readonly number[];
}

/** Pool by pool, the largest first. What fits nowhere is left out. */
function deal(classes: readonly BinClass[], flows: FluidSolution["flows"], random: Random): Load[] {
  const all = classes.map(({ hosts, limits, capacity }, binClass) =>
    hosts.map((): Filling => ({ binClass, ways: [], room: [...limits, capacity], lag: [...limits, 0].fill(0) })),
  );
  const pools = Array.from(groupBy(streamsOf(classes, flows, all), ({ pool }) => pool).values(), (streams) => {
    const total = streams.reduce((sum, { flow }) => sum + flow, 0);
    const size = streams.reduce((sum, { flow, shares }) => sum + (flow / total) * Math.max(...shares), 0);
    return { streams, total, size };
  });
  let owed = 0.5;
  for (const { streams, total } of pools.sort((a, b) => b.size - a.size)) {
    for (const { fillings, flow, dimensions, shares } of streams) {
      for (const { lag } of fillings)
        for (let k = 0; k < dimensions.length; k++) lag[dimensions[k]] += (shares[k] * flow) / fillings.length;
    }
    const places = streams.flatMap((stream) => stream.fillings.map((filling) => ({ stream, filling })));
    for (owed += total; owed >= 1; owed--) placeOne(places.length > REACH ? random.sample(places, REACH) : places);
  }
  return all.flat();
}

function streamsOf(
  classes: readonly BinClass[],
  flows: FluidSolution["flows"],
  fillings: readonly (readonly Filling[])[],
): Stream[] {
  const greatest = new Map<number, number>();
  classes.forEach(({ ways, offers }, index) => {
    for (const [k, way] of offers.entries())
      greatest.set(ways.pools[way], Math.max(flows[index][k], greatest.get(ways.pools[way]) ?? 0));
  });
  const streams: Stream[] = [];
  classes.forEach(({ ways, offers, limits, capacity }, index) => {
    for (const [k, way] of offers.entries()) {
      const [pool, flow] = [ways.pools[way], flows[index][k]];
      if (!(flow > TRICKLE * (greatest.get(pool) ?? 0))) continue;
      const dimensions = [...ways.usages[way].dimensions, limits.length];
      const amounts = [...ways.usages[way].amounts, 1];
      const shares = amounts.map((amount, d) => amount / (limits[dimensions[d]] ?? capacity) || 0);
      streams.push({ fillings: fillings[index], pool, way, flow, dimensions, amounts, shares });
    }
  });
  return streams;
}

/** Takes the place that most reduces the sum of the squared lags. */
function placeOne(places: readonly { readonly stream: Stream; readonly filling: Filling }[]): void {
  let [best, most]: [(typeof places)[number] | undefined, number] = [undefined, -Infinity];
  for (const place of places) {
    const { dimensions, amounts, shares } = place.stream;
    const { room, lag } = place.filling;
    let gain = 0;
    for (let k = 0; k < dimensions.length; k++)
      gain += amounts[k] <= room[dimensions[k]] ? shares[k] * (2 * lag[dimensions[k]] - shares[k]) : -Infinity;
    if (gain > most) [best, most] = [place, gain];
  }
  if (!best) return;
  const { stream, filling } = best;
  filling.ways.push(stream.way);
  for (const [k, dimension] of stream.dimensions.entries()) {
    filling.room[dimension] -= stream.amounts[k];
    filling.lag[dimension] -= stream.shares[k];
  }
}
