import { type BlockMip, type Solution, totalOf } from "./block-mip.js";
import type { Outcome, Report, WarmStart } from "./task.js";

/** The limits of a solve, and where its progress goes. */
export interface Callbacks {
  /** What is left of the time limit. */
  readonly seconds: () => number;
  readonly interrupted: () => boolean;
  readonly report: (report: Report) => void;
}

export interface SolveParameters {
  /** Names one step of the lexicographic order. The next solve of that step starts from this one's basis and duals. */
  readonly stage: string;
  /** The relative gap at which to stop. Infinity takes the first solution. */
  readonly gap: number;
  /** Whether every solution's cost is a whole number. */
  readonly whole?: boolean;
  /** Costs to break ties with. Where most columns cost nothing, the simplex method stalls without them. */
  readonly surrogate?: Float64Array;
  /** The stage before, whose optimum the problem's last row holds. Its duals are a start for this one's. */
  readonly follows?: string;
  /** A known solution: the first incumbent. */
  readonly start?: Solution;
  readonly warmStart?: WarmStart;
  /** The part of the cost that the gap is a fraction of, where that is not all of it. */
  readonly objective?: Float64Array;
  /** Seconds to leave for later stages, should branch and bound find no solution in this one. */
  readonly reserve?: number;
  /** Whether it only refines an answer: it then reports no progress, and ends after these seconds at the latest. */
  readonly refineSeconds?: number;
}

/** Improves the incumbent and the dual bound of `state` until `state.over`. */
export type Minimize = (problem: BlockMip, state: SearchState) => Promise<void>;

/** Costs that differ by less than this share of their magnitude count as equal: summing doubles errs about as much. */
const ROUNDING = 1e-13;

/** The incumbent and the dual bound of one minimization, and whether the gap between them is closed. */
export class SearchState {
  /** The incumbent: the best solution so far. */
  solution?: Solution;
  /** That of the incumbent. */
  cost = Infinity;
  /** The dual bound: no solution costs less. */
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

  /** The state of a search for a rough solution under other costs. It shares the time limit, and reports nothing. */
  forSurrogate(costs: Float64Array): SearchState {
    return new SearchState(costs, { stage: this.parameters.stage, gap: 0.1 }, { ...this.#callbacks, report() {} });
  }

  /** Makes a solution the incumbent if it costs less. */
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

  /** The caller's solution, for as long as it is the answer: until the incumbent beats it by more than the gap. */
  get warmStart(): WarmStart | undefined {
    const { warmStart } = this.parameters;
    if (!warmStart) return undefined;
    const limit = warmStart.cost - this.#allowance(warmStart.objective ?? warmStart.cost, warmStart.magnitude);
    const mustMatch = warmStart.isRepaired && this.bound < limit;
    return this.cost >= (mustMatch ? warmStart.cost - this.#tolerance(warmStart.magnitude) : limit)
      ? warmStart
      : undefined;
  }

  /** The size of the terms that make up the best cost; Infinity without a solution. */
  get magnitude(): number {
    return this.warmStart?.magnitude ?? (this.solution ? this.#magnitude : Infinity);
  }

  /** The dual bound that closes the gap. Solutions that cost this much or more can be pruned. */
  get cutoff(): number {
    const { warmStart } = this;
    if (warmStart) return warmStart.cost - this.#allowance(warmStart.objective ?? warmStart.cost, warmStart.magnitude);
    return this.solution ? this.cost - this.#allowance(this.#objective, this.#magnitude) : Infinity;
  }

  /** The least difference in cost that counts. */
  get resolution(): number {
    return this.#tolerance(this.magnitude);
  }

  get done(): boolean {
    return this.bound >= this.cutoff;
  }

  /** The dual bound that proves optimality. */
  get proof(): number {
    const cost = this.warmStart?.cost ?? this.cost;
    return cost === Infinity ? cost : cost - this.resolution;
  }

  get proven(): boolean {
    return this.bound >= this.proof;
  }

  get seconds(): number {
    const hasNothing = this.#phase === "search" && this.cutoff === Infinity;
    return this.#callbacks.seconds() - (hasNothing ? (this.parameters.reserve ?? 0) : 0);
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
    const value = this.warmStart?.objective ?? this.warmStart?.cost ?? (this.solution && this.#objective);
    this.#callbacks.report({ phase, value, absoluteGap: this.outcome.absoluteGap });
  }

  #tolerance(magnitude: number): number {
    return this.parameters.whole ? 1 - 1e-4 : ROUNDING * magnitude;
  }

  /** The absolute gap that the relative one allows, less a millionth so that rounding never reports a larger one. */
  #allowance(objective: number, magnitude: number): number {
    const { gap } = this.parameters;
    return gap === Infinity
      ? gap
      : Math.max(this.#tolerance(magnitude), ((1 - 1e-6) * Math.abs(objective) * gap) / (1 + gap));
  }
}
