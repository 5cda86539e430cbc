import { commonUnit, unitsIn } from "../model/units.js";
import type { Aggregate } from "./aggregate.js";
import type { Pricer } from "./pricer.js";

/** Sizes in whole units, in three dimensions. `offset` is their place in the table. */
interface Box {
  readonly a: number;
  readonly b: number;
  readonly c: number;
  readonly offset: number;
}

interface Item extends Box {
  readonly way: number;
  readonly pool: number;
  profit: number;
  /** How many more the load that is being built may take. */
  copies: number;
}

/** Of branch and bound, for one class. */
const MOST_NODES = 150;
/** Each round also brings the best load around this many of the pools that it has not placed otherwise. */
const EXTRA_LOADS = 20;

/**
 * A pricer for classes of one bin type with two or three dimensions of small whole numbers; undefined for others.
 *
 * One table by dynamic programming serves them all: the most that any number of copies earns in a box of each size.
 * With that as its bound, branch and bound finds the best load with the true numbers of copies in a few nodes.
 */
export function tablePricer(
  { classes, costWeight, most }: Aggregate,
  members: readonly number[],
  mostCells: number,
): Pricer | undefined {
  const { ways, limits } = classes[members[0]];
  const offered = [...new Set(members.flatMap((index) => [...classes[index].offers]))];
  if (new Set(offered.map((way) => ways.pools[way])).size < offered.length) return undefined;

  const deployments = most.reduce((sum, count) => sum + count, 0);
  const amountOf = (way: number, dimension: number): number =>
    ways.usages[way].amounts[ways.usages[way].dimensions.indexOf(dimension)] ?? 0;
  const axes: { readonly sizes: number[]; readonly rooms: number[] }[] = [];
  for (let dimension = 0; dimension < limits.length; dimension++) {
    const amounts = offered.map((way) => amountOf(way, dimension));
    if (amounts.every((amount) => amount === 0)) continue;
    const unit = commonUnit(amounts);
    if (!unit || axes.length === 3) return undefined;
    const rooms = members.map((index) => Math.max(0, unitsIn(classes[index].limits[dimension], unit)) || 0);
    axes.push({ sizes: amounts.map((amount) => Math.round(amount / unit)), rooms });
  }
  const mostItems = (member: number): number =>
    axes.reduce(
      (least, { sizes, rooms }) => Math.min(least, rooms[member] / sizes.reduce((a, b) => Math.min(a, b)) || least),
      deployments,
    );
  if (members.some((index, member) => classes[index].capacity < Math.floor(mostItems(member)))) {
    axes.push({
      sizes: offered.map(() => 1),
      rooms: members.map((index) => Math.min(deployments, classes[index].capacity)),
    });
  }
  if (axes.length < 2 || axes.length > 3) return undefined;
  if (axes.length === 2) axes.push({ sizes: offered.map(() => 0), rooms: members.map(() => 0) });

  // The longest axis runs innermost.
  const extentOf = (rooms: readonly number[]): number => 1 + rooms.reduce((a, b) => Math.max(a, b), 0);
  axes.sort((x, y) => extentOf(x.rooms) - extentOf(y.rooms));
  const [, rows, columns] = axes.map(({ rooms }) => extentOf(rooms));
  const cells = extentOf(axes[0].rooms) * rows * columns;
  if (cells > mostCells) return undefined;
  const boxOf = ([a, b, c]: readonly number[]): Box => ({ a, b, c, offset: (a * rows + b) * columns + c });
  const bins = members.map((_, member) => boxOf(axes.map(({ rooms }) => rooms[member])));
  const items = offered
    .map((way, k): Item => {
      const { a, b, c, offset } = boxOf(axes.map(({ sizes }) => sizes[k]));
      return { a, b, c, offset, way, pool: ways.pools[way], profit: 0.5, copies: 0 };
    })
    .sort((x, y) => x.offset - y.offset);
  const table = new Float64Array(cells);

  function fillTable(useful: readonly Item[], largest: Box): void {
    table.fill(0);
    for (const { a, b, c, offset, profit } of useful) {
      // Smaller items come first, and mostly earn as much in the same box.
      if (table[offset] >= profit) continue;
      for (let i = a; i <= largest.a; i++) {
        for (let j = b; j <= largest.b; j++) {
          const row = (i * rows + j) * columns;
          for (let cell = row + c, end = row + largest.c; cell <= end; cell++) {
            const value = table[cell - offset] + profit;
            if (value > table[cell]) table[cell] = value;
          }
        }
      }
    }
  }

  /** The best load of a bin, with `first` in it if given. */
  function search(
    useful: readonly Item[],
    bin: Box,
    mostNodes: number,
    first?: Item,
  ): { ways: number[]; bound: number } {
    const path: number[] = [];
    let [best, bestWays, nodes] = [0, [] as number[], 0];

    function take(item: Item, open: readonly Item[], a: number, b: number, c: number, value: number): void {
      item.copies--;
      path.push(item.way);
      branch(open, a - item.a, b - item.b, c - item.c, value + item.profit);
      path.pop();
      item.copies++;
    }

    function branch(candidates: readonly Item[], a: number, b: number, c: number, value: number): void {
      if (value > best) [best, bestWays] = [value, [...path]];
      const cell = (a * rows + b) * columns + c;
      const [open, promises]: [Item[], number[]] = [[], []];
      for (const item of candidates) {
        if (item.a > a || item.b > b || item.c > c || item.copies < 1) continue;
        const promise = value + item.profit + table[cell - item.offset];
        if (promise > best * SLACK) promises[open.push(item) - 1] = promise;
      }
      while (open.length > 0) {
        let top = 0;
        for (let k = 1; k < open.length; k++) if (promises[k] >= promises[top]) top = k;
        if (promises[top] <= best * SLACK || (++nodes > mostNodes && best > value)) return;
        take(open[top], open, a, b, c, value);
        // All loads with that item have now been seen.
        [open[top], promises[top]] = [open[open.length - 1], promises[open.length - 1]];
        open.pop();
        promises.pop();
      }
    }

    if (first) take(first, useful, bin.a, bin.b, bin.c, 0);
    else branch(useful, bin.a, bin.b, bin.c, 0);
    return { ways: bestWays, bound: nodes > mostNodes ? table[bin.offset] : best * SLACK };
  }

  return ({ prices, copies, binsLeft, bounds, loads }) => {
    const open = [...members.keys()].filter((member) => binsLeft[members[member]] > 0);
    const largest = boxOf(
      (["a", "b", "c"] as const).map((axis) => extentOf(open.map((member) => bins[member][axis])) - 1),
    );
    for (const item of items) {
      item.profit = prices[item.pool] - costWeight * ways.costs[item.way];
      item.copies = copies[item.pool];
    }
    const earning = items.filter((item) => item.profit > 0 && item.copies > 0 && fits(item, largest));
    const [weightless, useful] = [
      earning.filter(({ offset }) => offset === 0),
      earning.filter(({ offset }) => offset > 0),
    ];
    const extra = weightless.flatMap(({ way, copies: count }) => new Array<number>(count).fill(way));
    const bonus = weightless.reduce((sum, item) => sum + item.copies * item.profit, 0);
    fillTable(useful, largest);

    const placed = new Set<number>();
    for (const member of open) {
      const found = search(useful, bins[member], MOST_NODES);
      bounds[members[member]] = found.bound + bonus;
      loads.push({ binClass: members[member], ways: [...found.ways, ...extra] });
      for (const way of found.ways) placed.add(way);
    }

    const homes = useful.flatMap((item) => {
      let [home, least] = [-1, Infinity];
      for (const member of placed.has(item.way) ? [] : open) {
        if (!fits(item, bins[member])) continue;
        const par = Math.max(classes[members[member]].overhead, bounds[members[member]] - bonus);
        const loss = par - item.profit - table[bins[member].offset - item.offset];
        if (loss < least) [home, least] = [member, loss];
      }
      return home < 0 ? [] : { item, home, loss: least };
    });
    for (const { item, home } of homes.sort((x, y) => x.loss - y.loss).slice(0, EXTRA_LOADS)) {
      loads.push({ binClass: members[home], ways: [...search(useful, bins[home], 10, item).ways, ...extra] });
    }
  };
}

/** Loads that earn more by less than this factor are not searched for. */
const SLACK = 1 + 1e-9;

const fits = (item: Box, bin: Box): boolean => item.a <= bin.a && item.b <= bin.b && item.c <= bin.c;
