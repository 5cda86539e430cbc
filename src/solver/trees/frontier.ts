import { NO_VALUES, outputsOf, type Stage, type Values } from "./formulas.js";

/** A part of a tree, by its cost and the values that it passes on. */
export interface Label {
  readonly cost: number;
  readonly values: Values;
  /** The column that it is for; that of a host where it has no `source`. */
  readonly column: number;
  /** The label of the step before, and that of the source which was taken in. */
  readonly state?: Label;
  readonly source?: Label;
}

/** Labels of which none is both cheaper and better than another, the cheapest first. */
export interface Frontier {
  readonly labels: readonly Label[];
  readonly directions: Values;
}

export const START: Frontier = { labels: [{ cost: 0, values: NO_VALUES, column: -1 }], directions: NO_VALUES };

/** Lower is better, and a missing value is the worst. */
export const rankOf = (value: number, direction: number): number =>
  Number.isNaN(value) ? Number.POSITIVE_INFINITY : Math.min(direction * value, Number.MAX_VALUE);

/** Whether the first values serve wherever the second do. */
export function areNoWorse(first: Values, second: Values, directions: Values): boolean {
  for (let k = 0; k < directions.length; k++) {
    if (
      directions[k] === 0
        ? !Object.is(first[k], second[k])
        : rankOf(first[k], directions[k]) > rankOf(second[k], directions[k])
    )
      return false;
  }
  return true;
}

export const isOrdered = (directions: Values): boolean => directions.length === 1 && directions[0] !== 0;

/** Frontiers of several values are compared pair by pair, and their products are all written out. */
const MOST_OF_SEVERAL = 160;

/**
 * Keeps frontiers to about `size` labels. Thinned for a plan, every label is a true tree, and the cheapest may be lost.
 * Thinned for a bound, one label takes the least cost and the best values of those that it stands for.
 */
export class Sieve {
  /** Whether a label was lost that none stands for, so that it may have lost the only valid trees. */
  isLossy = false;
  readonly #size: number;
  readonly #forBound: boolean;
  readonly #ranks: Float64Array;
  readonly #floors: Float64Array;
  readonly #pairs: Int32Array;

  constructor(size: number, forBound: boolean) {
    this.#size = size;
    this.#forBound = forBound;
    this.#ranks = new Float64Array(size + 1);
    this.#floors = new Float64Array(size + 1);
    this.#pairs = new Int32Array(size + 1);
  }

  /** Of labels whose costs spread that far: how much cheaper one must be than a better one, to be worth making. */
  resolutionFor(spread: number): number {
    return this.#forBound ? 0 : spread / (2 * this.#size);
  }

  /** The frontier of any labels. */
  sift(labels: Label[], directions: Values): Frontier {
    if (isOrdered(directions)) {
      const kept = undominated(labels.sort(byCost), directions[0]);
      return { labels: kept.length > this.#size ? this.#thinned(kept, directions[0]) : kept, directions };
    }
    const most = Math.min(2 * this.#size, MOST_OF_SEVERAL);
    const few = labels.length > 8 * most && directions.length > 0 ? this.#merged(labels, directions, 8 * most) : labels;
    const kept = undominatedInAll(few.sort(byCost), directions);
    if (kept.length <= most) return { labels: kept, directions };
    return { labels: undominatedInAll(this.#merged(kept, directions, most).sort(byCost), directions), directions };
  }

  /** The frontier after a stage, as far as it costs at most `cutoff`. */
  join(state: Frontier, source: Frontier, stage: Stage, column: number, cutoff: number): Frontier {
    const { directions, outputs, passes } = stage;
    const [lefts, rights] = [state.labels, source.labels];
    const labelOf = (left: Label, right: Label, cost = left.cost + right.cost): Label => ({
      cost,
      values: outputsOf(outputs, left.values, right.values),
      column,
      state: left,
      source: right,
    });
    const isLikeOutput = (one: Frontier): boolean => isOrdered(one.directions) && one.directions[0] === directions[0];

    const labels: Label[] = [];
    if (stage.takesWorse && isLikeOutput(state) && isLikeOutput(source)) {
      // Only a better label for the worse of the two can help.
      for (let i = 0, j = 0; i < lefts.length && j < rights.length && lefts[i].cost + rights[j].cost <= cutoff; ) {
        labels.push(labelOf(lefts[i], rights[j]));
        if (rankOf(lefts[i].values[0], directions[0]) > rankOf(rights[j].values[0], directions[0])) i++;
        else j++;
      }
    } else if (isOrdered(directions) && lefts.length * rights.length > this.#size) {
      this.#fillBuckets(lefts, rights, stage, cutoff);
      const take = (pair: number, floor?: number): Label =>
        labelOf(lefts[Math.floor(pair / rights.length)], rights[pair % rights.length], floor);
      return { labels: this.#emptyBuckets(take), directions };
    } else {
      let most = cutoff;
      for (const left of lefts) {
        for (const right of rights) {
          if (left.cost + right.cost > most) break;
          if (passes && !passes(left.values, right.values)) continue;
          labels.push(labelOf(left, right));
          if (directions.length === 0) most = left.cost + right.cost;
        }
      }
    }
    return this.sift(labels, directions);
  }

  #thinned(labels: readonly Label[], direction: number): Label[] {
    const [low, high] = [labels[0].cost, labels[labels.length - 1].cost];
    const scale = this.#clearBuckets(low, high);
    for (const [k, { cost, values }] of labels.entries()) this.#drop(cost, low, scale, rankOf(values[0], direction), k);
    return this.#emptyBuckets((k, floor) => (floor === undefined ? labels[k] : { ...labels[k], cost: floor }));
  }

  #fillBuckets(lefts: readonly Label[], rights: readonly Label[], stage: Stage, cutoff: number): void {
    const { passes } = stage;
    const [[output], [direction]] = [stage.outputs, stage.directions];
    const low = lefts[0].cost + rights[0].cost;
    const scale = this.#clearBuckets(
      low,
      Math.min(cutoff, lefts[lefts.length - 1].cost + rights[rights.length - 1].cost),
    );
    for (let i = 0; i < lefts.length; i++) {
      const left = lefts[i];
      for (let j = 0; j < rights.length; j++) {
        const right = rights[j];
        const cost = left.cost + right.cost;
        if (cost > cutoff) break;
        if (passes && !passes(left.values, right.values)) continue;
        this.#drop(cost, low, scale, rankOf(output(left.values, right.values), direction), i * rights.length + j);
      }
    }
  }

  #clearBuckets(low: number, high: number): number {
    this.#pairs.fill(-1);
    this.#floors.fill(Infinity);
    return high > low ? (this.#size * this.#size) / (high - low) : 0;
  }

  /** A bucket keeps its best label. They are narrowest at the cheap end, where most of a good tree's labels are. */
  #drop(cost: number, low: number, scale: number, rank: number, pair: number): void {
    const bucket = Math.min(this.#size, Math.sqrt((cost - low) * scale) | 0);
    if (this.#pairs[bucket] < 0 || rank < this.#ranks[bucket]) {
      this.#ranks[bucket] = rank;
      this.#pairs[bucket] = pair;
    }
    if (cost < this.#floors[bucket]) this.#floors[bucket] = cost;
  }

  #emptyBuckets(take: (pair: number, floor?: number) => Label): Label[] {
    const labels: Label[] = [];
    for (let bucket = 0, best = Infinity; bucket <= this.#size; bucket++) {
      if (this.#pairs[bucket] < 0 || (labels.length > 0 && this.#ranks[bucket] >= best)) continue;
      best = this.#ranks[bucket];
      labels.push(take(this.#pairs[bucket], this.#forBound ? this.#floors[bucket] : undefined));
    }
    return labels;
  }

  /** One label for each cell of a grid over the values. For a plan, also the best one in each value. */
  #merged(labels: readonly Label[], directions: Values, cells: number): Label[] {
    const steps = Math.max(1, Math.floor(cells ** (1 / directions.length)));
    const borders = directions.map((_, k) => quantilesOf(labels, k, steps));
    const isOptimistic = this.#forBound && !directions.includes(0);
    this.isLossy ||= !isOptimistic;
    const better = (a: number, b: number, k: number): number =>
      rankOf(a, directions[k]) <= rankOf(b, directions[k]) ? a : b;

    const grid = new Map<number, Label>();
    for (const label of labels) {
      const cell = borders.reduce((at, list, k) => at * steps + countUpTo(list, label.values[k]), 0);
      const other = grid.get(cell) ?? label;
      const cheaper = label.cost < other.cost ? label : other;
      const values = isOptimistic && label.values.map((value, k) => better(value, other.values[k], k));
      grid.set(cell, values ? { ...cheaper, values } : cheaper);
    }
    const bestIn = (k: number): Label =>
      labels.reduce((best, one) =>
        rankOf(one.values[k], directions[k]) < rankOf(best.values[k], directions[k]) ? one : best,
      );
    return [...grid.values(), ...(isOptimistic ? [] : directions.map((_, k) => bestIn(k)))];
  }
}

const byCost = (a: Label, b: Label): number => a.cost - b.cost;

function undominated(sorted: readonly Label[], direction: number): Label[] {
  const kept: Label[] = [];
  let best = Infinity;
  for (const label of sorted) {
    const rank = rankOf(label.values[0], direction);
    if (kept.length > 0 && rank >= best) continue;
    if (kept.at(-1)?.cost === label.cost) kept.pop();
    kept.push(label);
    best = rank;
  }
  return kept;
}

function undominatedInAll(sorted: readonly Label[], directions: Values): Label[] {
  if (directions.length === 2 && !directions.includes(0)) return undominatedInTwo(sorted, directions);
  const kept: Label[] = [];
  for (const label of sorted)
    if (!kept.findLast(({ values }) => areNoWorse(values, label.values, directions))) kept.push(label);
  return kept;
}

/** The best labels so far form a staircase: as their first ranks rise, their second ones fall. */
function undominatedInTwo(sorted: readonly Label[], directions: Values): Label[] {
  const [firsts, seconds]: number[][] = [[], []];
  return sorted.filter(({ values }) => {
    const first = rankOf(values[0], directions[0]);
    const second = rankOf(values[1], directions[1]);
    const place = countUpTo(firsts, first);
    if (place > 0 && seconds[place - 1] <= second) return false;
    let end = place;
    while (end < seconds.length && seconds[end] >= second) end++;
    firsts.splice(place, end - place, first);
    seconds.splice(place, end - place, second);
    return true;
  });
}

/** How many of some rising numbers are at most a value. */
function countUpTo(rising: readonly number[], value: number): number {
  let [low, high] = [0, rising.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rising[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The values that cut the labels into so many parts, which are equal for a sample of them. */
function quantilesOf(labels: readonly Label[], k: number, parts: number): number[] {
  const sorted = new Float64Array(Math.min(labels.length, 16 * parts));
  for (let at = 0; at < sorted.length; at++)
    sorted[at] = labels[Math.floor((at * labels.length) / sorted.length)].values[k];
  sorted.sort();
  return Array.from({ length: parts - 1 }, (_, part) => sorted[Math.floor(((part + 1) * sorted.length) / parts)]);
}
