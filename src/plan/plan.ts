import type { Usage } from "../check/totals.js";
import type { Binding, Deployment } from "../language/solution.js";

/** The answer to one version of a model. Plain, deeply frozen data that survives `JSON.stringify`. */
export interface Plan {
  /** The `Model.version` that it answers. */
  readonly version: number;
  /**
   * - `optimal`: valid, and proven best.
   * - `feasible`: valid, and at most `gap` from the best.
   * - `infeasible`: it is proven that no valid plan serves every request.
   * - `timeout`: no valid plan was found in time.
   */
  readonly status: "optimal" | "feasible" | "infeasible" | "timeout";
  /** Computed from the model's clauses, without move costs; null where there is no valid plan. */
  readonly objective: number | null;
  /**
   * The proven relative distance from the optimum, at most; null where nothing is proven. Where packed hosts might serve
   * more priority than this plan does, it is that distance instead.
   */
  readonly gap: number | null;
  /** Request by request, parents before the instances that they require. */
  readonly assignments: readonly Assignment[];
  /** Each value of a resource that the assignments consume of. */
  readonly usage: readonly Usage[];
  readonly unserved: readonly Unserved[];
  /** Leads from the previous plan to this one. Applied in order, it never overfills a host or a part. */
  readonly changes: readonly Change[];
  readonly stats: Stats;
}

export interface Assignment extends Deployment {
  readonly component: string;
  /** The host's whole dotted path, which stays the same when another resource takes the same bare name. */
  readonly resourcePath: string;
  /** The finite values that it provides, by property. */
  readonly provides: Readonly<Record<string, number>>;
  /** What it uses up, in the order of its contract's `consuming` lines. */
  readonly consumes: readonly Amount[];
}

/** How much a deployment uses up of one value of its host or of a part. */
export interface Amount {
  readonly resourcePath: string;
  readonly property: string;
  readonly amount: number;
}

export interface Unserved {
  readonly request: string;
  readonly reason: string;
}

export interface Change {
  /** A `start` has `to`, a `stop` has `from`, and a `move`, to another host, implementation or consumed part, has both. */
  readonly kind: "start" | "stop" | "move";
  readonly request: string;
  readonly path: readonly string[];
  readonly from?: Placement;
  readonly to?: Placement;
}

export interface Placement {
  readonly implementation: string;
  /** The host: its bare name where that was unique in the model, else its dotted path. */
  readonly resource: string;
  readonly resourcePath: string;
  readonly parts: readonly Binding[];
}

export interface Stats {
  /** The blocks that were computed anew since the previous plan. */
  readonly recomputed: { readonly requests: readonly string[]; readonly resources: readonly string[] };
  /** How many contracts were evaluated for those blocks. */
  readonly evaluations: number;
  /** The size of the whole ILP. */
  readonly columns: number;
  readonly rows: number;
  /** How often the solver had to be rebuilt for this plan: its worker died or did not answer, or WebAssembly aborted. */
  readonly solverRestarts: number;
  readonly milliseconds: { readonly formulate: number; readonly solve: number; readonly total: number };
}
