export interface KnapsackItem {
  /** A whole number. */
  readonly weight: number;
  readonly profit: number;
  readonly copies: number;
}

/** Some copies of an item, taken together or not at all. */
interface Bundle<Item> extends Omit<KnapsackItem, "copies"> {
  readonly item: Item;
  readonly count: number;
}

/** The bounded knapsack problem, solved exactly. Returns the items that it takes, each as often as it does. */
export function solveKnapsack<Item extends KnapsackItem>(items: readonly Item[], capacity: number): Item[] {
  const { sure, open } = reduce(bundlesOf(items, capacity), capacity);
  const room = sure.reduce((left, { weight }) => left - weight, capacity);
  const taken: Item[] = [];
  for (const { item, count } of [...sure, ...bestOf(open, room)].sort((a, b) => b.item.profit - a.item.profit)) {
    for (let copy = 0; copy < count; copy++) taken.push(item);
  }
  return taken;
}

/** Bundles of 1, 2, 4 and so on add up to any number of copies. */
function bundlesOf<Item extends KnapsackItem>(items: readonly Item[], capacity: number): Bundle<Item>[] {
  const bundles: Bundle<Item>[] = [];
  const placesByWeight = new Map<number, number>();
  for (const item of items.filter(({ profit }) => profit > 0).sort((a, b) => b.profit - a.profit)) {
    // Of items with one weight, only the best that fit together can be in a solution.
    const places =
      placesByWeight.get(item.weight) ?? (item.weight === 0 ? Infinity : Math.floor(capacity / item.weight));
    let left = Math.min(item.copies, places);
    placesByWeight.set(item.weight, places - left);
    for (let size = 1; left > 0; left -= size, size *= 2) {
      const count = Math.min(size, left);
      bundles.push({ item, count, weight: count * item.weight, profit: count * item.profit });
    }
  }
  return bundles;
}

/** Dembo and Hammer's reduction: where going against the LP costs more than its lead on greedy, the LP decides. */
function reduce<Item>(
  bundles: Bundle<Item>[],
  capacity: number,
): { readonly sure: Bundle<Item>[]; readonly open: Bundle<Item>[] } {
  bundles.sort((a, b) => b.profit * a.weight - a.profit * b.weight);
  let [room, greedy, bound, rate] = [capacity, 0, 0, 0];
  for (const { weight, profit } of bundles) {
    if (weight <= room) {
      room -= weight;
      greedy += profit;
    } else if (rate === 0) {
      rate = profit / weight;
      bound = greedy + rate * room;
    }
  }
  if (rate === 0) return { sure: bundles, open: [] };
  const lead = bound - greedy + 1e-9 * bound;
  return {
    sure: bundles.filter(({ weight, profit }) => profit - rate * weight > lead),
    open: bundles.filter(({ weight, profit }) => Math.abs(profit - rate * weight) <= lead),
  };
}

/** Dynamic programming over the room that is left. */
function bestOf<Item>(bundles: readonly Bundle<Item>[], capacity: number): Bundle<Item>[] {
  const width = capacity + 1;
  const best = new Float64Array(width);
  const isTaken = new Uint8Array(bundles.length * width);
  bundles.forEach(({ weight, profit }, k) => {
    for (let room = capacity; room >= weight; room--) {
      const value = best[room - weight] + profit;
      if (value <= best[room]) continue;
      best[room] = value;
      isTaken[k * width + room] = 1;
    }
  });
  const taken: Bundle<Item>[] = [];
  for (let k = bundles.length - 1, room = capacity; k >= 0; k--) {
    if (!isTaken[k * width + room]) continue;
    taken.push(bundles[k]);
    room -= bundles[k].weight;
  }
  return taken;
}
