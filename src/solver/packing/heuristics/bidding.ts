import { groupBy } from "../../../common/collections.js";
import { fitsAlone, type Usage } from "../../problem/bin.js";
import type { Clock } from "../model/clock.js";
import type { Host } from "../model/fleet.js";
import type { Option } from "../model/instance.js";
import type { Node, Packing } from "../model/packing.js";
import type { Random } from "../model/random.js";
import { Trial } from "../model/trial.js";
import { type Candidate, CoreKnapsack } from "./core-knapsack.js";
import type { Heuristic } from "./heuristic.js";

/** One place that a deployment may take. */
interface Seat extends Candidate {
  /** Into the deployments. */
  readonly item: number;
  readonly host: Host;
  readonly option: Option;
  readonly way: number;
  readonly cost: number;
  /** Its cost with what it consumes at the shadow prices. */
  readonly price: number;
}

/** In deployments times hosts. */
const MOST_PAIRS = 2_000_000;
/** A deployment may take its cheapest seats at the shadow prices, this many, and the one that it has. */
const SEATS = 5;
/** The penalty, as a multiple of the mean gap between a deployment's two best seats, and its factor after each sweep. */
const PENALTY = { first: 0.02, least: 0.002, most: 1000, rise: 1.012 };

/**
 * An augmented Lagrangian heuristic for scarce hosts that differ in cost, as in generalized assignment. There, hardly any
 * small move keeps every host within its totals. So the rows "each deployment runs once" are relaxed instead.
 *
 * In turn, each host solves its knapsack: a deployment pays its multiplier, plus a penalty if no other host has it, or
 * minus that if one does. Multipliers rise for those without a host and fall for those with two, and the penalty grows
 * until there is no such conflict. Then it falls, and the search goes on from there.
 */
export const bidding: Heuristic = {
  weightFor({ instance, residents, busy }, { guidance }) {
    const deployments = residents.reduce((sum, { length }) => sum + length, 0);
    const differ =
      new Set(busy.members.map(({ ways }) => ways)).size > 1 && guidance.scarcity?.some((price) => price > 0);
    if (!differ || deployments * instance.hosts.length > MOST_PAIRS) return 0;
    return instance.overheadCosts.length === 0 ? 20 : 1;
  },

  improve(packing, { guidance: { scarcity }, random }, clock) {
    const nodes = packing.residents.flat().filter(isFree);
    if (!scarcity || nodes.length === 0) return;
    // It knows nothing of overheads, so it opens no host that has one.
    const hosts = packing.instance.hosts.filter(
      ({ bin, overheads }) => !bin.isCordoned && overheads.every((one) => packing.users[one] > 0),
    );
    const seats = nodes.map((node, item) => seatsOf(node, item, hosts, packing, scarcity, random));
    const trial = new Trial(packing);
    for (const node of nodes) trial.lift(node);

    const isSeated = negotiate(packing, seats, random, clock.timeOnly).every(({ item, host, option, way, usage }) => {
      if (!packing.hasPlace(host) || !packing.hasRoom(host, usage)) return false;
      nodes[item].option = option;
      packing.drop(nodes[item], host, way);
      return true;
    });
    if (!isSeated || trial.change > 0) trial.undo();
  },
};

/** Whether nothing but cost and room bears on where it runs. */
const isFree = ({ option: { pooled }, bonds }: Node): boolean =>
  pooled !== undefined && !pooled.penalties && pooled.takes.length === 0 && bonds.length === 0;

/** One for each host at most. The one that it has comes first. */
function seatsOf(
  node: Node,
  item: number,
  hosts: readonly Host[],
  { ceiling, instance }: Packing,
  scarcity: Float64Array,
  random: Random,
): Seat[] {
  const pooled = node.option.pooled as Option;
  function seatOf(host: Host, option: Option, way: number): Seat {
    const usage: Usage = option.usage ?? host.ways.usages[way];
    const cost = option.cost + (way >= 0 ? host.ways.costs[way] : 0);
    let [price, weight] = [cost, 1e-9];
    usage.dimensions.forEach((dimension, k) => {
      price += scarcity[host.dimensions[dimension]] * usage.amounts[k];
      if (usage.amounts[k] > 0) weight += usage.amounts[k] / instance.limits[host.dimensions[dimension]];
    });
    // Equal hosts take turns at being among the cheapest.
    price += 1e-9 * instance.costScale * random.next();
    return { item, host, option, way, usage, cost, price, weight, profit: 0.5, deviation: 0.5, isTaken: false };
  }

  const others = hosts.flatMap((host) => {
    const way = host.ways.firsts[pooled.pool];
    if (host === node.host || way < 0 || host.ways.costs[way] > ceiling || !fitsAlone(host.ways.usages[way], host.bin))
      return [];
    const stay = pooled.sited.find((option) => option.isStay && option.host === host && option.bottleneck <= ceiling);
    return stay ? seatOf(host, stay, -1) : seatOf(host, pooled, way);
  });
  return [
    seatOf(node.host as Host, node.option, node.way),
    ...others.sort((a, b) => a.price - b.price).slice(0, SEATS),
  ];
}

/** The packing is without the deployments. Returns a seat for each: those that they have, unless it finds better. */
function negotiate(packing: Packing, byItem: readonly (readonly Seat[])[], random: Random, clock: Clock): Seat[] {
  const knapsacks = Array.from(
    groupBy(byItem.flat(), ({ host }) => host),
    ([host, seats]) => {
      const rooms = host.dimensions.map((dimension) => packing.room[dimension]);
      const totals = host.dimensions.map((dimension) => packing.instance.limits[dimension]);
      return {
        seats,
        knapsack: new CoreKnapsack(seats, rooms, totals, host.capacity - packing.residents[host.index].length),
      };
    },
  );
  const prices = byItem.map((seats) => seats.map(({ price }) => price).sort((a, b) => a - b));
  const cheapest = byItem.map((seats) => seats.reduce((a, b) => (b.price < a.price ? b : a)));
  let multipliers = new Multipliers(cheapest);
  const scale = Math.max(
    prices.reduce((sum, [a, b = a]) => sum + b - a, 0) / prices.length,
    1e-5 * packing.instance.costScale,
  );
  const takers = new Int32Array(byItem.length);
  const costOf = (seats: readonly Seat[]): number => seats.reduce((sum, { cost }) => sum + cost, 0);

  let best = byItem.map(([own]) => own);
  for (let penalty = PENALTY.first * scale; !clock.over; ) {
    for (const { seats, knapsack } of knapsacks) {
      for (const seat of seats) {
        if (seat.isTaken) takers[seat.item]--;
        const noise = 0.01 * scale * (random.next() - 0.5);
        seat.profit = multipliers.values[seat.item] - seat.cost + (takers[seat.item] > 0 ? -penalty : penalty) + noise;
      }
      knapsack.solve();
      for (const seat of seats) if (seat.isTaken) takers[seat.item]++;
    }
    multipliers.update(takers, penalty);

    if (!takers.includes(0)) {
      const found = byItem.map((seats) =>
        seats.filter(({ isTaken }) => isTaken).reduce((a, b) => (b.cost < a.cost ? b : a)),
      );
      if (costOf(found) < costOf(best)) best = found;
    }
    penalty *= takers.every((count) => count === 1) ? 0.1 + 0.5 * random.next() : PENALTY.rise;
    if (penalty > PENALTY.most * scale) [multipliers, penalty] = [new Multipliers(cheapest), PENALTY.first * scale];
    penalty = Math.max(penalty, PENALTY.least * scale);
  }
  return best;
}

/** For each deployment, what a host earns by running it. */
class Multipliers {
  readonly values: Float64Array;
  /** The part of each that is due to scarcity. */
  readonly #scarcities: Float64Array;
  /** For how many sweeps each has had no host or, if negative, several. */
  readonly #streaks: Int32Array;
  /** How many more deployments have had no host than two, of late. */
  #shortfall = 0;

  constructor(cheapest: readonly Seat[]) {
    this.values = Float64Array.from(cheapest, ({ price }) => price);
    this.#scarcities = Float64Array.from(cheapest, ({ price, cost }) => price - cost);
    this.#streaks = new Int32Array(cheapest.length);
  }

  /** A subgradient step, which lengthens while a conflict lasts. A lasting shortfall makes all room dearer. */
  update(takers: Int32Array, penalty: number): void {
    this.#shortfall += 0.1 * (takers.reduce((sum, count) => sum + 1 - count, 0) - this.#shortfall);
    const rise = Math.abs(this.#shortfall) > 2 ? (0.07 * this.#shortfall) / takers.length : 0;
    takers.forEach((count, item) => {
      const lack = 1 - count;
      this.#streaks[item] = (lack * this.#streaks[item] > 0 ? this.#streaks[item] : 0) + Math.sign(lack);
      this.values[item] += 0.25 * penalty * lack * (1 + Math.abs(this.#streaks[item])) + rise * this.#scarcities[item];
    });
  }
}
