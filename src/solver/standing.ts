import { type Picks, type Program, totalOf } from "./program.js";
import type { Outcome, Report, Rival } from "./task.js";

/** When to stop, and whom to tell. */
export interface Watch {
  /** What is left of the time limit. */
  readonly seconds: () => number;
  readonly interrupted: () => boolean;
  readonly report: (report: Report) => void;
}

export interface Aim {
  /** Names a problem that comes again, changed a little, so that the work on it can be kept. */
  readonly stage: string;
  /** Infinity takes any solution. */
  readonly gap: number;
  /** Whether every solution's cost is a whole number. */
  readonly whole?: boolean;
  /** Where most columns cost nothing: other costs that tell them apart, and so give the simplex method a direction. */
  readonly guide?: Float64Array;
  readonly start?: Picks;
  readonly rival?: Rival;
  /** The part of the cost that the gap is a fraction of, where that is not all of it. */
  readonly objective?: Float64Array;
  /** Branch and bound gives up if it has no solution when no more than these seconds are left. */
  readonly reserve?: number;
}

/** Improves `standing` until it is over. */
export type Minimize = (program: Program, standing: Standing) => Promise<void>;

/** Costs that differ by less than this share of their magnitude count as equal: summing doubles errs about as much. */
const ROUNDING = 1e-13;

/** The best solution and the best bound of one minimization, and whether they are close enough. */
export class Standing {
  picks?: Picks;
  cost = Infinity;
  bound = -Infinity;
  readonly aim: Aim;
  readonly #costs: Float64Array;
  readonly #watch: Watch;
  #phase: Report["phase"] = "relax";
  #objective = 0;
  #magnitude = 0;

  constructor(costs: Float64Array, aim: Aim, watch: Watch) {
    this.aim = aim;
    this.#costs = costs;
    this.#watch = watch;
    if (aim.start) this.offer(aim.start);
  }

  /** A standing for other costs, on the same clock, that asks for a rough solution and reports nothing. */
  scout(costs: Float64Array): Standing {
    return new Standing(costs, { stage: this.aim.stage, gap: 0.1 }, { ...this.#watch, report() {} });
  }

  offer(picks: Picks): void {
    const cost = totalOf(picks, this.#costs);
    if (cost >= this.cost) return;
    this.picks = picks;
    this.cost = cost;
    this.#objective = this.aim.objective ? totalOf(picks, this.aim.objective) : cost;
    this.#magnitude = picks.reduce((sum, column) => sum + Math.abs(this.#costs[column]), 0);
  }

  raise(bound: number): void {
    this.bound = Math.max(this.bound, bound);
  }

  /** The rival stays until a solution shows that it is not within the gap. */
  get rival(): Rival | undefined {
    const { rival } = this.aim;
    if (!rival) return undefined;
    const limit = rival.cost - this.#allowance(rival.cost, rival.magnitude);
    const mustMatch = rival.yields && this.bound < limit;
    return this.cost >= (mustMatch ? rival.cost - this.#tolerance(rival.magnitude) : limit) ? rival : undefined;
  }

  /** The size of the terms that make up the best cost; Infinity without a solution. */
  get magnitude(): number {
    return this.rival?.magnitude ?? (this.picks ? this.#magnitude : Infinity);
  }

  /** The bound that ends the search. Only solutions that cost less are still of interest. */
  get needed(): number {
    const { rival } = this;
    if (rival) return rival.cost - this.#allowance(rival.cost, rival.magnitude);
    return this.picks ? this.cost - this.#allowance(this.#objective, this.#magnitude) : Infinity;
  }

  /** The least difference in cost that counts. */
  get resolution(): number {
    return this.#tolerance(this.magnitude);
  }

  get done(): boolean {
    return this.bound >= this.needed;
  }

  /** The bound that shows that nothing better exists. */
  get proof(): number {
    const cost = this.rival?.cost ?? this.cost;
    return cost === Infinity ? cost : cost - this.resolution;
  }

  get proven(): boolean {
    return this.bound >= this.proof;
  }

  get seconds(): number {
    const isHopeless = this.#phase === "search" && this.needed === Infinity;
    return this.#watch.seconds() - (isHopeless ? (this.aim.reserve ?? 0) : 0);
  }

  get isInterrupted(): boolean {
    return this.#watch.interrupted();
  }

  get isCutShort(): boolean {
    return this.seconds <= 0 || this.isInterrupted;
  }

  get over(): boolean {
    return this.done || this.isCutShort;
  }

  get outcome(): Outcome<Picks> {
    const best = this.rival ? "rival" : this.picks;
    return { best, distance: this.proven ? 0 : (this.rival?.cost ?? this.cost) - this.bound };
  }

  report(phase = this.#phase): void {
    this.#phase = phase;
    const value = this.rival?.cost ?? (this.picks && this.#objective);
    this.#watch.report({ phase, value, distance: this.outcome.distance });
  }

  #tolerance(magnitude: number): number {
    return this.aim.whole ? 1 - 1e-4 : ROUNDING * magnitude;
  }

  /** The gap is a fraction of the smaller of cost and bound. A hair less, so that rounding cannot report a larger one. */
  #allowance(objective: number, magnitude: number): number {
    const { gap } = this.aim;
    return gap === Infinity
      ? gap
      : Math.max(this.#tolerance(magnitude), ((1 - 1e-6) * Math.abs(objective) * gap) / (1 + gap));
  }
}
