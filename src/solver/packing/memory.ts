import type { Task } from "../problem/task.js";
import type { Clock } from "./model/clock.js";
import type { Instance } from "./model/instance.js";
import type { Weights } from "./relaxation/cost-sharing.js";
import type { Duals, PackingSearch } from "./search.js";

/** A repaired plan is good enough at this multiple of the last search's gap, plus a little. */
const LEEWAY = { factor: 1.2, sum: 0.006 };
/** The least share of the time limit that a change gets to reach that. It gets more as it touches more of the jobs. */
const LEAST_SHARE = 0.03;

/** What the last solve could not prove, so that the next does not spend its time limit on that again. */
export class Memory {
  #last?: {
    /** The rank of the goal; undefined for the cost. */
    readonly rank: number | undefined;
    readonly limits: string;
    readonly gap: number;
    readonly prices?: ReadonlyMap<string, number>;
    readonly rates?: Duals["rates"];
    readonly weights: Weights;
  };

  /** Bounds the search at the last prices. Returns the gap and the time that will do, if the last solve was like this one. */
  recall(
    search: PackingSearch,
    task: Task,
    changedJobs: number,
    clock: Clock,
  ): { readonly gap: number; readonly clock: Clock } | undefined {
    const last = this.#last;
    const { instance } = search.incumbent;
    const { entry } = search.goal;
    if (!last || last.rank !== instance.ranks[entry]) return undefined;
    [search.rates, search.weights] = [last.rates, last.weights];
    if (last.prices) search.boundAt(pricesFrom(last.prices, search), clock.part(0.5));
    else search.relaxFluid(clock.part(0), false);
    if (last.limits !== limitsOf(task) || last.gap <= task.gap) return undefined;
    const share = Math.min(1, LEAST_SHARE + (4 * changedJobs) / instance.jobs.length);
    return { gap: LEEWAY.factor * last.gap + LEEWAY.sum, clock: clock.part(share) };
  }

  /** The gap of a plan that was only repaired does not become the standard, or that would slip with every change. */
  keep(search: PackingSearch, task: Task, gap: number, wasRepair: boolean): void {
    const { goal, incumbent, duals } = search;
    if (!incumbent.isSolution || (!duals && gap <= task.gap)) {
      this.#last = undefined;
      return;
    }
    const keys = poolKeysOf(incumbent.instance);
    this.#last = {
      rank: incumbent.instance.ranks[goal.entry],
      limits: limitsOf(task),
      gap: Math.min(Number.MAX_VALUE / 2, gap, wasRepair && this.#last ? this.#last.gap : Infinity),
      prices: duals?.prices && new Map(Array.from(duals.prices, (price, pool) => [keys[pool], price])),
      rates: duals?.rates.size ? duals.rates : this.#last?.rates,
      weights: search.weights,
    };
  }
}

/** A pool that had no price is taken to cost the least that it can. */
function pricesFrom(known: ReadonlyMap<string, number>, { incumbent, goal, goals }: PackingSearch): Float64Array {
  const costWeight = Number(goal.entry === incumbent.instance.levels);
  return Float64Array.from(poolKeysOf(incumbent.instance), (key, pool) => {
    const [cheapest, price = Infinity] = [goals.cheapest[pool], known.get(key)];
    if (cheapest === Infinity) return cheapest;
    return price < Infinity ? price : costWeight * cheapest;
  });
}

const limitsOf = ({ gap, seconds }: Task): string => `${gap} ${seconds}`;

/** A row can pass from one pool to another, so the key has what the pool consumes too. */
function poolKeysOf({ poolAt, hosts }: Instance): string[] {
  const types = [...new Set(hosts.map(({ ways }) => ways))].sort((a, b) => a.id - b.id);
  return Array.from(poolAt, ([row, pool]) => {
    const type = types.find(({ firsts }) => firsts[pool] >= 0);
    return `${row} ${type?.usages[type.firsts[pool]].amounts}`;
  });
}
