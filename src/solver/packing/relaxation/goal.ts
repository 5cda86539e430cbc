import { compensatedSum } from "../../../common/sum.js";
import { fitsAlone } from "../../problem/bin.js";
import type { Demand, Instance, Option } from "../model/instance.js";
import { forEachNode, type Packing } from "../model/packing.js";
import { commonUnit } from "../model/units.js";

/** The first entry of a packing's score that is not proven optimal, as something to minimize, with its dual bound. */
export class Goal {
  /** A level, or `Instance.levels` for the cost. */
  readonly entry: number;
  /** Options that no solution can use which is as good in the earlier levels. */
  readonly banned: ReadonlySet<Option>;
  readonly ceiling: number;
  /** By level: Lagrange multipliers that hold those earlier levels which banning cannot, and 1 for its own. */
  readonly weights: readonly number[];
  /** What those multipliers add at the levels' proven values, negated. */
  readonly offset: number;
  /** Every solution's value is a multiple of this. Finding it takes a pass over all jobs, which most goals never need. */
  readonly #unit: () => number | undefined;
  bound: number;

  constructor(
    fields: Pick<Goal, "entry" | "banned" | "ceiling" | "weights" | "offset" | "bound">,
    unit: () => number | undefined,
  ) {
    this.entry = fields.entry;
    this.banned = fields.banned;
    this.ceiling = fields.ceiling;
    this.weights = fields.weights;
    this.offset = fields.offset;
    this.bound = fields.bound;
    this.#unit = unit;
  }

  raiseBound(bound: number): void {
    const unit = this.#unit();
    const rounded = unit ? Math.ceil(bound / unit - 1e-6) * unit : bound;
    if (rounded > this.bound) this.bound = rounded;
  }

  /** How much better than the packing a solution can be, at most. */
  gapOf({ score }: Packing): number {
    const gap = score[this.entry] - this.bound;
    const isRounding = gap <= 1e-13 * Math.abs(score[this.entry]) && gap <= (this.#unit() ?? Infinity) / 2;
    return gap <= 0 || isRounding ? 0 : gap;
  }
}

/** What each job can reach at best with all hosts to itself. */
interface Floor {
  /** Those before, and the options that keep a job from its own best. */
  readonly banned: ReadonlySet<Option>;
  readonly goal: Goal;
}

/** Finds the goal for a packing. It keeps each, so that a bound outlasts the packing that it was found for. */
export class Goals {
  readonly #instance: Instance;
  readonly #floors = new Map<string, Floor>();
  /** By pool, the least that one deployment costs on a host that it fits. */
  readonly cheapest: Float64Array;

  constructor(instance: Instance) {
    this.#instance = instance;
    this.cheapest = new Float64Array(instance.poolAt.size).fill(Infinity);
    const tried = new Set<string>();
    for (const [{ ways, bin }] of instance.groups) {
      const kind = `${ways.id} ${bin.dimensions.map(({ total }) => total)}`;
      if (bin.isCordoned || tried.has(kind)) continue;
      tried.add(kind);
      ways.pools.forEach((pool, way) => {
        if (ways.costs[way] < this.cheapest[pool] && fitsAlone(ways.usages[way], bin))
          this.cheapest[pool] = ways.costs[way];
      });
    }
  }

  /** With `last`, it stops at that entry even if it is proven. */
  of(packing: Packing, last = this.#instance.levels): Goal {
    const { levels } = this.#instance;
    const held = new Map<number, number>();
    let [key, banned]: [string, ReadonlySet<Option>] = ["", new Set()];
    for (let entry = 0; ; entry++) {
      const ceiling = entry === levels ? packing.ceiling : Infinity;
      const floor = this.#floors.get(`${key}${ceiling}`) ?? this.#floorOf(entry, banned, held, ceiling);
      this.#floors.set(`${key}${ceiling}`, floor);
      // Leaving out what cannot be shed is no solution, however unavoidable it is.
      if (entry === last || (entry === 0 && !packing.isSolution)) return floor.goal;
      const isAtFloor = !usesAny(packing, floor.banned);
      if (isAtFloor) banned = floor.banned;
      else if (floor.goal.gapOf(packing) === 0 && this.#unitOf(entry)) held.set(entry, packing.score[entry]);
      else return floor.goal;
      key += `${isAtFloor ? "floor" : packing.score[entry]},`;
    }
  }

  /** The least that the dearest deployment can cost, in a solution without these options. */
  leastBottleneck(banned: ReadonlySet<Option>): number {
    const least = minimizer(banned, ({ pool, bottleneck }, below) =>
      Math.max(pool >= 0 ? this.cheapest[pool] : bottleneck, ...below),
    );
    return this.#instance.jobs.reduce((most, { root }) => Math.max(most, least(root)), -Infinity);
  }

  #floorOf(entry: number, before: ReadonlySet<Option>, held: ReadonlyMap<number, number>, ceiling: number): Floor {
    const { levels, jobs, costScale } = this.#instance;
    const measure = (option: Option, below: readonly number[]): number => {
      const onHost = option.pool >= 0 ? this.cheapest[option.pool] : 0;
      if (onHost === Infinity || (option.pool >= 0 ? onHost : option.bottleneck) > ceiling) return Infinity;
      const own = entry === levels ? option.cost + onHost : (option.penalties?.[entry] ?? 0);
      return below.reduce((sum, value) => sum + value, own);
    };
    const banned = new Set(before);
    const least = minimizer(before, measure, entry < levels ? (option) => banned.add(option) : undefined);
    const total = compensatedSum(jobs.map(({ root }) => least(root)));

    const weights = Array.from({ length: levels }, (_, level): number => Number(level === entry));
    let offset = 0;
    for (const [level, value] of held) {
      const sizes = this.#valuesOf(level).filter((size) => size > 0);
      weights[level] = ((entry === levels ? 4 * costScale : 4) * sizes.length) / compensatedSum(sizes);
      offset -= weights[level] * value;
    }
    const goal = new Goal({ entry, banned: before, ceiling, weights, offset, bound: total }, () => this.#unitOf(entry));
    return { banned, goal };
  }

  readonly #units = new Map<number, number | undefined>();

  #unitOf(entry: number): number | undefined {
    if (!this.#units.has(entry)) this.#units.set(entry, commonUnit(this.#valuesOf(entry).map(Math.abs)));
    return this.#units.get(entry);
  }

  /** The distinct terms that can go into an entry of the score. */
  #valuesOf(entry: number): number[] {
    const { levels, jobs, hosts, overheadCosts } = this.#instance;
    const values = new Set<number>(entry === levels ? overheadCosts : []);
    if (entry === levels)
      for (const { costs } of new Set(hosts.map(({ ways }) => ways))) for (const cost of costs) values.add(cost);
    const visit = minimizer(new Set(), ({ cost, penalties }) => {
      values.add(entry === levels ? cost : (penalties?.[entry] ?? 0));
      return 0;
    });
    for (const { root } of jobs) visit(root);
    return [...values];
  }
}

/** Returns the least value of a tree for a demand. `onWorse` gets each option that is not in such a tree. */
function minimizer(
  banned: ReadonlySet<Option>,
  measure: (option: Option, below: readonly number[]) => number,
  onWorse?: (option: Option) => void,
): (root: Demand) => number {
  const known = new Map<Demand, number>();
  function least(demand: Demand): number {
    const values = demand.options.map((option) =>
      banned.has(option) ? Infinity : measure(option, option.below.map(remembered)),
    );
    const best = values.reduce((a, b) => Math.min(a, b), Infinity);
    if (onWorse) for (const [k, option] of demand.options.entries()) if (values[k] > best) onWorse(option);
    return best;
  }
  function remembered(demand: Demand): number {
    if (!known.has(demand)) known.set(demand, least(demand));
    return known.get(demand) as number;
  }
  return least;
}

function usesAny({ trees }: Packing, options: ReadonlySet<Option>): boolean {
  let isUsed = false;
  for (const tree of trees) {
    if (tree) {
      forEachNode(tree, ({ option }) => {
        isUsed ||= options.has(option);
      });
    }
  }
  return isUsed;
}
