import { addTo } from "../../../common/collections.js";
import type { Usage } from "../../problem/bin.js";
import type { Clock } from "../model/clock.js";
import type { Host } from "../model/fleet.js";
import type { Option } from "../model/instance.js";
import type { Node, Packing } from "../model/packing.js";
import type { Random } from "../model/random.js";
import { Trial } from "../model/trial.js";
import type { Heuristic } from "./heuristic.js";

/** One place that a deployment may take. */
interface Seat {
  readonly item: number;
  readonly host: Host;
  readonly option: Option;
  readonly way: number;
  readonly usage: Usage;
  readonly cost: number;
  /** Its cost at the shadow prices. */
  readonly price: number;
}

const MOST_HOSTS = 400;
/** A deployment keeps this many seats at most, the cheapest at the shadow prices, and the one that it has. */
const MOST_SEATS = 5;
/** Temperatures, as fractions of the mean difference in price between a deployment's two best seats. */
const HOTTEST = 0.5;
const COLDEST = 0.08;
const MOVES_BETWEEN_UPDATES = 2000;

/**
 * Simulated annealing over where the deployments run, for hosts that differ in cost and are scarce, as in generalized
 * assignment. There, few moves keep every host within its totals. So a host may be overfilled at a penalty, which
 * rises while it is and falls while it is not, and the best state in which none is gets kept.
 */
export const annealing: Heuristic = {
  weightFor: ({ instance }, { guidance }) =>
    instance.hosts.length <= MOST_HOSTS &&
    guidance.scarcity?.some((price) => price > 0) &&
    instance.overheadCosts.length === 0
      ? 12
      : 0,

  improve(packing, { guidance, random }, clock) {
    const { scarcity } = guidance;
    const nodes = packing.residents
      .flat()
      .filter(
        ({ option, bonds }) =>
          option.pooled && bonds.length === 0 && !option.pooled.penalties && option.pooled.takes.length === 0,
      );
    if (!scarcity || nodes.length === 0) return;
    const seats = nodes.map((node, item) => seatsOf(packing, node, item, scarcity));
    const trial = new Trial(packing);
    for (const node of nodes) trial.lift(node);

    const best = anneal(packing, seats, scarcity, random, clock);
    const isSeated = best.every(({ item, host, option, way, usage }) => {
      if (!packing.hasPlace(host) || !packing.hasRoom(host, usage)) return false;
      nodes[item].option = option;
      packing.drop(nodes[item], host, way);
      return true;
    });
    if (!isSeated || trial.change > 0) trial.undo();
  },
};

/** The one that it has comes first. */
function seatsOf({ instance, ceiling, room }: Packing, node: Node, item: number, scarcity: Float64Array): Seat[] {
  const pooled = node.option.pooled as Option;
  const all: Seat[] = [];
  function offer(host: Host, option: Option, way: number, usage: Usage, cost: number): void {
    if (!usage.dimensions.every((dimension) => room[host.dimensions[dimension]] > -Infinity)) return;
    const price = usage.dimensions.reduce(
      (sum, dimension, k) => sum + scarcity[host.dimensions[dimension]] * usage.amounts[k],
      cost,
    );
    all.push({ item, host, option, way, usage, cost, price });
  }
  for (const option of pooled.sited)
    if (option.host && option.usage && option.bottleneck <= ceiling)
      offer(option.host, option, -1, option.usage, option.cost);
  for (const host of instance.hosts) {
    const { firsts, pools, costs, usages } = host.ways;
    for (let way = firsts[pooled.pool]; !host.bin.isCordoned && pools[way] === pooled.pool; way++) {
      if (costs[way] <= ceiling) offer(host, pooled, way, usages[way], pooled.cost + costs[way]);
    }
  }
  const own = all.findIndex(
    ({ host, option, way }) => host === node.host && option === node.option && way === node.way,
  );
  return [...all.splice(own, 1), ...all.sort((a, b) => a.price - b.price).slice(0, MOST_SEATS - 1)];
}

/** The packing is without the deployments. Returns a seat for each. */
function anneal(
  packing: Packing,
  byItem: readonly (readonly Seat[])[],
  scarcity: Float64Array,
  random: Random,
  clock: Clock,
): Seat[] {
  const { hosts } = packing.instance;
  const seats = byItem.flat();
  // Each host's capacity is a dimension too, after the fleet's own.
  const room = new Float64Array([
    ...packing.room,
    ...hosts.map((host) => host.capacity - packing.residents[host.index].length),
  ]);
  const [starts, dimensions, amounts] = flatten(seats, packing.room.length, byItem.length);
  const [costs, itemOf, hostOf] = [
    Float64Array.from(seats, (s) => s.cost),
    Int32Array.from(seats, (s) => s.item),
    Int32Array.from(seats, (s) => s.host.index),
  ];
  const firsts = new Int32Array(byItem.length + 1);
  for (const [item, own] of byItem.entries()) firsts[item + 1] = firsts[item] + own.length;
  const current = firsts.slice(0, -1);

  /** By pair of hosts: for each deployment with a seat on both, its seat on the first and then that on the second. */
  const pairs = new Map<number, number[]>();
  for (let from = 0; from < seats.length; from++) {
    for (let to = firsts[itemOf[from]]; to < firsts[itemOf[from] + 1]; to++) {
      if (to !== from) for (const seat of [from, to]) addTo(pairs, hostOf[from] * hosts.length + hostOf[to], seat);
    }
  }
  const crossings = Array.from({ length: hosts.length ** 2 }, (_, pair) => Int32Array.from(pairs.get(pair) ?? []));

  const regrets = byItem.map((own) => own.map(({ price }) => price).sort((a, b) => a - b)).map(([a, b = a]) => b - a);
  const scale = regrets.reduce((a, b) => a + b) / regrets.length || 1e-6 * packing.instance.costScale;
  const means = new Float64Array(room.length).fill(1);
  dimensions.forEach((dimension, entry) => {
    if (amounts[entry] > 0) means[dimension] += 0.1 * (amounts[entry] - means[dimension]);
  });
  const floors = room.map((_, dimension) => (dimension < scarcity.length ? scarcity[dimension] : 0));
  const surcharges = means.map((mean) => scale / mean);
  const penalties = floors.map((floor, dimension) => floor + surcharges[dimension]);
  let [cost, overfull] = [0, 0];

  /** Takes a seat, or with -1 leaves it. Returns the change in cost and penalties. */
  function change(seat: number, sign: number): number {
    let delta = sign * costs[seat];
    for (let entry = starts[seat]; entry < starts[seat + 1]; entry++) {
      const dimension = dimensions[entry];
      const before = room[dimension];
      const after = before - sign * amounts[entry];
      room[dimension] = after;
      if (before < 0) {
        delta += penalties[dimension] * before;
        overfull--;
      }
      if (after < 0) {
        delta -= penalties[dimension] * after;
        overfull++;
      }
    }
    return delta;
  }

  for (const seat of current) {
    change(seat, 1);
    cost += costs[seat];
  }
  const best = current.slice();
  let least = cost;
  const [started, seconds] = [performance.now(), clock.seconds];
  while (!clock.over) {
    const temperature = scale * HOTTEST * (COLDEST / HOTTEST) ** ((performance.now() - started) / 1000 / seconds);
    for (let move = 0; move < MOVES_BETWEEN_UPDATES; move++) {
      const to = random.below(seats.length);
      const from = current[itemOf[to]];
      if (from === to) continue;
      // Mostly another deployment goes the other way.
      const others = crossings[hostOf[to] * hosts.length + hostOf[from]];
      let [otherFrom, otherTo] = [-1, -1];
      for (let tries = move % 8 === 0 ? 4 : 0; tries < 4 && otherFrom < 0 && others.length > 0; tries++) {
        const k = 2 * random.below(others.length / 2);
        if (current[itemOf[others[k]]] !== others[k] || others[k] === from) continue;
        otherFrom = others[k];
        otherTo = others[k + 1];
      }
      let delta = change(from, -1) + change(to, 1);
      if (otherFrom >= 0) delta += change(otherFrom, -1) + change(otherTo, 1);
      if (delta > 0 && (delta > 12 * temperature || random.next() > Math.exp(-delta / temperature))) {
        if (otherFrom >= 0) {
          change(otherTo, -1);
          change(otherFrom, 1);
        }
        change(to, -1);
        change(from, 1);
        continue;
      }
      current[itemOf[to]] = to;
      cost += costs[to] - costs[from];
      if (otherFrom >= 0) {
        current[itemOf[otherTo]] = otherTo;
        cost += costs[otherTo] - costs[otherFrom];
      }
      if (overfull === 0 && cost < least) {
        least = cost;
        best.set(current);
      }
    }
    for (let dimension = 0; dimension < room.length; dimension++) {
      if (room[dimension] < 0) surcharges[dimension] *= UP;
      else if (overfull === 0) surcharges[dimension] *= DOWN;
      else surcharges[dimension] *= DECAY;
      surcharges[dimension] = Math.max(surcharges[dimension], (1e-3 * scale) / means[dimension]);
      penalties[dimension] = floors[dimension] + surcharges[dimension];
    }
  }
  return Array.from(best, (seat) => seats[seat]);
}
const [UP, DOWN, DECAY] = [1.02, 0.95, 0.9995];

function flatten(seats: readonly Seat[], firstCapacity: number, items: number): [Int32Array, Int32Array, Float64Array] {
  const [starts, dimensions, amounts]: number[][] = [[0], [], []];
  for (const { host, usage } of seats) {
    for (const [k, dimension] of usage.dimensions.entries())
      amounts[dimensions.push(host.dimensions[dimension]) - 1] = usage.amounts[k];
    if (host.capacity < AMPLE * items) amounts[dimensions.push(firstCapacity + host.index) - 1] = 1;
    starts.push(dimensions.length);
  }
  return [new Int32Array(starts), new Int32Array(dimensions), new Float64Array(amounts)];
}

/** A capacity of this many times the deployments that move is not worth counting; a packing that passed it is refused. */
const AMPLE = 100;
