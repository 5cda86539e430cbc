import * as v from "valibot";
import { fields, flag, mustBe, notNegative, numberThat, oneOf, validate } from "../input/validation.js";
import type { Solution } from "../language/solution.js";
import { runningSchema } from "../plan/seed.js";

/** An unknown key is an error; `undefined` stands for the default. */
export interface EngineOptions {
  /** Stop once a plan is proven within this fraction of the optimum. Default: 1e-4 for an engine, 0 for `solve`. */
  readonly gap?: number;
  /**
   * Seconds for each plan; then the best valid plan so far, with its gap. Default: 10 for a model with `consuming`,
   * `overhead`, `placing` or end-to-end values, and none for any other. `Infinity` lifts it.
   */
  readonly timeLimit?: number;
  /**
   * Where not all requests fit, serve those with the greatest total priority, then optimize.
   * Default: true for an engine, false for `solve`.
   */
  readonly shed?: boolean;
  /** With false, a running request that can stay valid as it is, is never shed for another. Default: true. */
  readonly preempt?: boolean;
  /** The price, in the objective's unit, of changing the implementation or host of a running deployment. Default: 0. */
  readonly moveCost?: number;
  /** The most moves in one plan, not counting those of requests that cannot stay as they are. Default: no limit. */
  readonly maxMoves?: number;
  /** What is running now: a plan, also one that went through JSON, or a parsed solution. */
  readonly from?: Solution | null;
  /** `"paper"` is the ILP as published: the same optimum, far slower. Default: `"pooled"`. */
  readonly formulation?: "pooled" | "paper";
  /** Solve off the calling thread. Default: true for an engine; for `solve`, only with a `signal`. */
  readonly worker?: boolean;
}

/** The options that can change while an engine runs. One that is left out stays; `undefined` restores its default. */
export type Configuration = Pick<EngineOptions, keyof typeof changeableFields>;

export interface SolveOptions extends EngineOptions {
  /** Aborting it rejects the promise with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** How far a solve has come. */
export interface Progress {
  /** The `Model.version` that is being solved. */
  readonly version: number;
  /**
   * - `formulate`: the ILP is being built or patched.
   * - `relax`: its linear relaxation is being solved, which gives a bound.
   * - `dive`: fractional choices are being fixed, which gives a valid plan.
   * - `search`: branch and bound is closing the gap.
   */
  readonly phase: "formulate" | "relax" | "dive" | "search";
  /** That of the best plan so far; null while there is none. */
  readonly objective: number | null;
  /** Its proven relative distance from the optimum, at most; null while nothing is proven. */
  readonly gap: number | null;
}

/** Options that are checked, with the defaults filled in. */
export interface Settings {
  readonly gap: number;
  /** Undefined where it was not given, which leaves the default to the model; Infinity for none. */
  readonly timeLimit?: number;
  readonly shed: boolean;
  readonly preempt: boolean;
  readonly moveCost: number;
  /** Infinity for no limit. */
  readonly maxMoves: number;
  readonly formulation: "pooled" | "paper";
  readonly worker: boolean;
  /** Its deployments keep the `resourcePath` of a plan's assignments. */
  readonly from?: Solution;
}

export const changeableFields = {
  gap: notNegative,
  timeLimit: numberThat((value) => value >= 0, "a number of seconds, 0 or more", { minimum: 0 }),
  shed: flag,
  preempt: flag,
  moveCost: notNegative,
  maxMoves: numberThat((value) => value >= 0 && Math.floor(value) === value, "a whole number, 0 or more", {
    type: "integer",
    minimum: 0,
  }),
};

export const settingFields = {
  ...changeableFields,
  formulation: oneOf(["pooled", "paper"]),
  worker: flag,
};

const engineFields = { ...v.partial(v.object(settingFields)).entries, from: v.nullish(runningSchema) };
const configuration = fields(v.partial(v.object(changeableFields)).entries);
const engineOptions = fields(engineFields);
const solveOptions = fields({
  ...engineFields,
  signal: v.optional(v.custom<AbortSignal>(isSignal, mustBe("an AbortSignal"))),
  onProgress: v.optional(v.function(mustBe("a function"))),
});

export function solveSettings(options: unknown = {}): Settings {
  const checked = validate(solveOptions, options, "options");
  return withDefaults(checked, { gap: 0, shed: false, worker: checked.signal !== undefined });
}

export function engineSettings(options: unknown = {}): Settings {
  return withDefaults(validate(engineOptions, options, "options"), { gap: 1e-4, shed: true, worker: true });
}

export function reconfigured({ from, ...settings }: Settings, changes: unknown): Settings {
  return { ...engineSettings({ ...settings, ...validate(configuration, changes, "options") }), from };
}

function withDefaults(options: EngineOptions, defaults: Pick<Settings, "gap" | "shed" | "worker">): Settings {
  return {
    gap: options.gap ?? defaults.gap,
    timeLimit: options.timeLimit,
    shed: options.shed ?? defaults.shed,
    preempt: options.preempt ?? true,
    moveCost: options.moveCost ?? 0,
    maxMoves: options.maxMoves ?? Infinity,
    formulation: options.formulation ?? "pooled",
    worker: options.worker ?? defaults.worker,
    from: options.from ?? undefined,
  };
}

/** By shape, since a signal may come from another realm. */
function isSignal(input: unknown): boolean {
  return typeof input === "object" && input !== null && "aborted" in input && "addEventListener" in input;
}
