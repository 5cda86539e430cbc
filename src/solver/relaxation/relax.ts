import type { Mip } from "../problem/mip.js";
import type { SearchState } from "../problem/search-state.js";
import type { SimplexStatus } from "../simplex/dual-simplex.js";
import { anneal } from "./anneal.js";
import { type Prices, priceRange, pricesAt, provesInfeasible, scaledPrices } from "./lagrangian.js";
import { adjusted, ColumnSet, treeSize } from "./pricing.js";
import { type Basis, type Duals, RestrictedMaster } from "./restricted-master.js";

/** What one solve of a stage leaves for the next. All of it is a hint, and decides speed alone. */
export interface Memory {
  duals?: Duals;
  basis?: Basis;
  /** Whether annealing would not do better than these duals, however far they turn out to be from the optimum. */
  isSound?: boolean;
  /** Whether they come straight from annealing. */
  isAnnealed?: boolean;
  /** Where there are no duals: some for annealing to start from. */
  guess?: Float64Array;
  /** The simplex method's work after the last annealing. */
  workAfterAnnealing?: number;
  /** Shadow prices that proved the stage infeasible. */
  certificate?: Float64Array;
}

export interface Relaxation {
  /** Those that gave the best bound. */
  readonly prices: Prices;
  /** At its optimum; undefined where the LP was not solved. */
  readonly master?: RestrictedMaster;
}

/** Up to this many columns, choosing among them takes longer than solving with them all. */
const FEW_COLUMNS = 3000;

export const isSmall = ({ cost }: Mip): boolean => cost.length <= FEW_COLUMNS;

/** How column generation sets out from some duals. */
interface Start {
  /** The master's columns for each one that a solution has. */
  readonly size: number;
  /** The radius of the trust region, in widths of the master. */
  readonly reach: number;
  /** It goes back to the best duals where the master's have lost this share of their bound. */
  readonly mostLoss: number;
  /** The master also gets the columns that would be good if all shadow prices rose or fell by this factor. */
  readonly spread?: number;
}

/** From annealed duals, from those that are known to be sound, and from those of the last solve. */
const START = {
  annealed: { size: 3, reach: 2, mostLoss: 0.005 },
  sound: { size: 2, reach: 8, mostLoss: Infinity },
  old: { size: 2.7, reach: 16, mostLoss: 0.002, spread: 1.4 },
} satisfies Record<string, Start>;
/** A master has at least this share of all columns, since a smaller one saves less time than pricing once more takes. */
const LEAST_SHARE = 0.025;
/** The columns for each end of the spread, as a share of the master's. */
const SPREAD_SHARE = 0.8;
/** The master grows where it lacked columns, and the trust region where the master was not what held the duals back. */
const GROWTH = { size: 1.3, reach: 8 };
/** Old duals are given up for annealing after this many simplex iterations, or this much growth of the master. */
const TOO_FAR = { iterations: 3000, growth: 3 };
/**
 * Annealing takes as long as this much of the simplex method's work, for each column. Old duals are also given up once
 * they have taken the work of starting afresh.
 */
const ANNEALING_WORK = 30;
/** What is left of the allowed gap for rounding the LP's solution: this share of it, but no more than `most`. */
const FOR_ROUNDING = { share: 0.95, most: 0.002 };

/** The Lagrangian relaxation at the duals that the last solve left. */
export const pricesFrom = (problem: Mip, { duals }: Memory): Prices =>
  pricesAt(problem, duals && adjusted(problem, duals));

/** Solves the LP over all columns, from the prices `known` if `memory` has duals, and raises the bound of `state`. */
export function relax(problem: Mip, memory: Memory, known: Prices, state: SearchState): Relaxation {
  const generation = new ColumnGeneration(problem, memory, known, state);
  const master = generation.solve();
  return { prices: generation.best, master };
}

class ColumnGeneration {
  best: Prices;
  readonly #problem: Mip;
  readonly #memory: Memory;
  readonly #state: SearchState;
  readonly #isSmall: boolean;
  /** That of the simplex method, in the last `#solveFrom`. */
  #work = 0;

  constructor(problem: Mip, memory: Memory, known: Prices, state: SearchState) {
    this.best = known;
    this.#problem = problem;
    this.#memory = memory;
    this.#state = state;
    this.#isSmall = isSmall(problem);
  }

  solve(): RestrictedMaster | undefined {
    if (this.#isOver() || this.#isRefutedBy(this.#memory.certificate)) return undefined;
    this.#memory.certificate = undefined;
    const { duals, isAnnealed, isSound, guess } = this.#memory;
    this.#memory.guess = undefined;
    this.#memory.isAnnealed = false;
    if (this.#isSmall || (duals && !isAnnealed)) {
      const master = this.#solveFrom(this.best, isSound ? START.sound : START.old, !this.#isSmall && !isSound);
      if (master !== "too far") return master;
    }
    // With the same price on every limit, this compares the deployments that are needed with the room that there is.
    if (this.#isRefutedBy(new Float64Array(this.#problem.rowLower.length).fill(-1))) return undefined;
    const annealed = this.#pricesAt(duals && isAnnealed ? duals.ofRow : anneal(this.#problem, this.#isOver, guess));
    this.#memory.basis = undefined;
    // They may close the gap by themselves, and are then all that the next solve has.
    if (!this.#state.isCutShort)
      this.#memory.duals = { ofRow: annealed.ofRow, flows: duals?.flows ?? new Float64Array() };
    if (this.#isRefutedBy(annealed.ofRow)) return undefined;
    const master = this.#solveFrom(annealed, START.annealed, false);
    this.#memory.workAfterAnnealing = this.#work;
    return master === "too far" ? undefined : master;
  }

  /** A small LP is solved even where the old duals would do: it takes no time, and mostly turns a gap into a proof. */
  readonly #isOver = (): boolean => (this.#isSmall ? this.#state.proven || this.#state.isCutShort : this.#state.over);

  /**
   * A column outside the master had a reduced cost above its width, so it can matter only once the duals have moved
   * about that far. The simplex method stops there, and goes on if pricing finds no column that would gain much.
   */
  #solveFrom(initial: Prices, start: Start, mayGiveUp: boolean): RestrictedMaster | "too far" | undefined {
    const [problem, memory] = [this.#problem, this.#memory];
    const members = new ColumnSet(problem);
    const first = this.#isSmall
      ? Infinity
      : Math.max(1000 + start.size * treeSize(problem, initial), LEAST_SHARE * problem.cost.length);
    let [prices, growth, reach, iterations] = [initial, 1, start.reach, 0];
    const mostWork = ANNEALING_WORK * problem.cost.length + (memory.workAfterAnnealing ?? 0);
    const firstBasis = memory.basis;
    this.#work = 0;
    if (this.#isOver()) return undefined;
    // Where the simplex method had little to do from cold, hosts are not scarce, and their prices move one by one.
    const isScarce = !this.#isSmall && (memory.workAfterAnnealing ?? 0) > problem.cost.length;
    for (const factor of start.spread && isScarce ? [start.spread, 1 / start.spread] : []) {
      members.price(scaledPrices(problem, initial, factor), SPREAD_SHARE * first);
    }
    members.price(prices, first);
    while (!this.#isOver()) {
      const master = new RestrictedMaster(problem, members.columns, prices.ofRow, memory.basis);
      const { simplex } = master;
      // Where many columns tie, the width is mere rounding and says nothing of the size of the prices.
      const radius = reach * (members.width > prices.error ? members.width : 1e-3 * priceRange(problem).cheap);
      const workBefore = this.#work;
      const isTooFar = (): boolean =>
        mayGiveUp &&
        (iterations + simplex.iterations > TOO_FAR.iterations ||
          workBefore + simplex.work > mostWork ||
          growth > TOO_FAR.growth);
      let status: SimplexStatus;
      let lacksLittle: boolean;
      do {
        status = master.solve(() => this.#isOver() || isTooFar(), radius);
        memory.duals = master.duals;
        prices = this.#pricesAt(memory.duals.ofRow);
        lacksLittle = simplex.objective - prices.bound < radius / 2;
      } while (status === "strayed" && lacksLittle && !this.#isOver());
      memory.basis = master.basis;
      this.#work += simplex.work;

      if (status === "optimal" && this.#isNearBound(simplex.objective)) return master;
      if (status !== "optimal" && [master.ray, prices.ofRow].some((duals) => this.#isRefutedBy(duals, master)))
        return undefined;
      if (this.#isOver()) return undefined;
      if (isTooFar()) return "too far";
      if (status === "infeasible" || status === "stopped") return undefined;

      iterations += simplex.iterations;
      if (status !== "optimal" && lacksLittle) reach *= GROWTH.reach;
      else if (status !== "optimal") growth *= GROWTH.size;
      const exact = prices;
      prices = pricesFrom(problem, memory);
      const hasLost = this.best.bound - exact.bound > start.mostLoss * Math.abs(this.best.bound);
      const isPoorStart = !lacksLittle && hasLost;
      const count = isPoorStart ? first / 2 : growth * first;
      const hasGrown = members.price(prices, count) || members.price(exact, count);
      if (!hasGrown && status === "optimal") return master;
      if (!isPoorStart) continue;
      // Such duals have shown which columns were missing, and are of no further use.
      prices = this.best;
      members.price(prices, growth * first);
      if (prices === initial) memory.basis = firstBasis;
    }
    return undefined;
  }

  /** Whether a master with this optimum is good enough. */
  #isNearBound(objective: number): boolean {
    const gap = this.#isSmall ? 0 : Math.min(1, this.#state.parameters.gap);
    const share = gap - Math.min(FOR_ROUNDING.share * gap, FOR_ROUNDING.most);
    return objective - this.best.bound <= Math.max(share * Math.abs(objective), 100 * this.best.error);
  }

  #pricesAt(duals: Float64Array): Prices {
    const prices = pricesAt(this.#problem, duals);
    if (prices.bound - prices.error >= this.best.bound - this.best.error) this.best = prices;
    this.#state.raiseBound(this.best.bound - this.best.error);
    return prices;
  }

  /** A `master` is asked first, since that is quicker. */
  #isRefutedBy(certificate: Float64Array | undefined, master?: RestrictedMaster): boolean {
    if (!certificate || this.#state.cutoff < Infinity) return false;
    if (master?.isRefutedBy(certificate) === false || !provesInfeasible(this.#problem, certificate)) return false;
    // Duals on their way to infinity are a poor start for the day on which there is a solution again.
    Object.assign(this.#memory, { certificate, duals: undefined, basis: undefined });
    this.#state.raiseBound(Infinity);
    return true;
  }
}
