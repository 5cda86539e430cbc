export interface KnapsackItem {
  /** A whole number. */
  readonly weight: number;
  readonly profit: number;
  readonly copies: number;
}

/** The bounded knapsack problem, by dynamic programming. Returns the items that it takes, each as often as it does. */
export function solveKnapsack<Item extends KnapsackItem>(items: readonly Item[], capacity: number): Item[] {
  const taken: Item[] = [];
  /** Copies are offered in bundles of 1, 2, 4 and so on, which add up to any number. */
  const bundles: { readonly item: Item; readonly count: number }[] = [];
  const placesByWeight = new Map<number, number>();
  for (const item of items.filter(({ profit }) => profit > 0).sort((a, b) => b.profit - a.profit)) {
    // Of items with one weight, only the best that fit together can be in a solution.
    const places =
      placesByWeight.get(item.weight) ?? (item.weight === 0 ? Infinity : Math.floor(capacity / item.weight));
    let left = Math.min(item.copies, places);
    placesByWeight.set(item.weight, places - left);
    if (item.weight === 0) for (; left > 0; left--) taken.push(item);
    for (let count = 1; left > 0; left -= count, count *= 2) bundles.push({ item, count: Math.min(count, left) });
  }

  const width = capacity + 1;
  const best = new Float64Array(width);
  const isTaken = new Uint8Array(bundles.length * width);
  bundles.forEach(({ item, count }, k) => {
    const [weight, profit] = [count * item.weight, count * item.profit];
    for (let room = capacity; room >= weight; room--) {
      const value = best[room - weight] + profit;
      if (value <= best[room]) continue;
      best[room] = value;
      isTaken[k * width + room] = 1;
    }
  });
  for (let k = bundles.length - 1, room = capacity; k >= 0; k--) {
    if (!isTaken[k * width + room]) continue;
    const { item, count } = bundles[k];
    for (let copy = 0; copy < count; copy++) taken.push(item);
    room -= count * item.weight;
  }
  return taken.reverse();
}
