import { type BlockMip, type Solution, totalOf } from "./block-mip.js";
import type { Outcome, Report, WarmStart } from "./task.js";

/** When to stop, and whom to tell. */
export interface Callbacks {
  /** What is left of the time limit. */
  readonly seconds: () => number;
  readonly interrupted: () => boolean;
  readonly report: (report: Report) => void;
}

export interface SolveParameters {
  /** Names a problem that comes again, changed a little, so that the work on it can be kept. */
  readonly stage: string;
  /** Infinity takes any solution. */
  readonly gap: number;
  /** Whether every solution's cost is a whole number. */
  readonly whole?: boolean;
  /** Where most columns cost nothing: other costs that tell them apart, and so give the simplex method a direction. */
  readonly surrogate?: Float64Array;
  readonly start?: Solution;
  readonly warmStart?: WarmStart;
  /** The part of the cost that the gap is a fraction of, where that is not all of it. */
  readonly objective?: Float64Array;
  /** Branch and bound gives up if it has no solution when no more than these seconds are left. */
  readonly reserve?: number;
}

/** Improves `state` until it is over. */
export type Minimize = (problem: BlockMip, state: SearchState) => Promise<void>;

/** Costs that differ by less than this share of their magnitude count as equal: summing doubles errs about as much. */
const ROUNDING = 1e-13;

/** The best solution and the best bound of one minimization, and whether they are close enough. */
export class SearchState {
  solution?: Solution;
  cost = Infinity;
  bound = -Infinity;
  readonly parameters: SolveParameters;
  readonly #costs: Float64Array;
  readonly #callbacks: Callbacks;
  #phase: Report["phase"] = "relax";
  #objective = 0;
  #magnitude = 0;

  constructor(costs: Float64Array, parameters: SolveParameters, callbacks: Callbacks) {
    this.parameters = parameters;
    this.#costs = costs;
    this.#callbacks = callbacks;
    if (parameters.start) this.offer(parameters.start);
  }

  /** A standing for other costs, on the same clock, that asks for a rough solution and reports nothing. */
  forSurrogate(costs: Float64Array): SearchState {
    return new SearchState(costs, { stage: this.parameters.stage, gap: 0.1 }, { ...this.#callbacks, report() {} });
  }

  offer(solution: Solution): void {
    const cost = totalOf(solution, this.#costs);
    if (cost >= this.cost) return;
    this.solution = solution;
    this.cost = cost;
    this.#objective = this.parameters.objective ? totalOf(solution, this.parameters.objective) : cost;
    this.#magnitude = solution.reduce((sum, column) => sum + Math.abs(this.#costs[column]), 0);
  }

  raiseBound(bound: number): void {
    this.bound = Math.max(this.bound, bound);
  }

  /** The rival stays until a solution shows that it is not within the gap. */
  get warmStart(): WarmStart | undefined {
    const { warmStart } = this.parameters;
    if (!warmStart) return undefined;
    const limit = warmStart.cost - this.#allowance(warmStart.cost, warmStart.magnitude);
    const mustMatch = warmStart.yields && this.bound < limit;
    return this.cost >= (mustMatch ? warmStart.cost - this.#tolerance(warmStart.magnitude) : limit)
      ? warmStart
      : undefined;
  }

  /** The size of the terms that make up the best cost; Infinity without a solution. */
  get magnitude(): number {
    return this.warmStart?.magnitude ?? (this.solution ? this.#magnitude : Infinity);
  }

  /** The bound that ends the search. Only solutions that cost less are still of interest. */
  get needed(): number {
    const { warmStart } = this;
    if (warmStart) return warmStart.cost - this.#allowance(warmStart.cost, warmStart.magnitude);
    return this.solution ? this.cost - this.#allowance(this.#objective, this.#magnitude) : Infinity;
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
    const cost = this.warmStart?.cost ?? this.cost;
    return cost === Infinity ? cost : cost - this.resolution;
  }

  get proven(): boolean {
    return this.bound >= this.proof;
  }

  get seconds(): number {
    const isHopeless = this.#phase === "search" && this.needed === Infinity;
    return this.#callbacks.seconds() - (isHopeless ? (this.parameters.reserve ?? 0) : 0);
  }

  get isInterrupted(): boolean {
    return this.#callbacks.interrupted();
  }

  get isCutShort(): boolean {
    return this.seconds <= 0 || this.isInterrupted;
  }

  get over(): boolean {
    return this.done || this.isCutShort;
  }

  get outcome(): Outcome<Solution> {
    const best = this.warmStart ? "warm start" : this.solution;
    return { best, absoluteGap: this.proven ? 0 : (this.warmStart?.cost ?? this.cost) - this.bound };
  }

  report(phase = this.#phase): void {
    this.#phase = phase;
    const value = this.warmStart?.cost ?? (this.solution && this.#objective);
    this.#callbacks.report({ phase, value, absoluteGap: this.outcome.absoluteGap });
  }

  #tolerance(magnitude: number): number {
    return this.parameters.whole ? 1 - 1e-4 : ROUNDING * magnitude;
  }

  /** The gap is a fraction of the smaller of cost and bound. A hair less, so that rounding cannot report a larger one. */
  #allowance(objective: number, magnitude: number): number {
    const { gap } = this.parameters;
    return gap === Infinity
      ? gap
      : Math.max(this.#tolerance(magnitude), ((1 - 1e-6) * Math.abs(objective) * gap) / (1 + gap));
  }
}
