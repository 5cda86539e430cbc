import * as v from "valibot";
import type { Engine } from "../engine/engine.js";
import { fields, mustBe, numberThat, someFields, validate } from "../input/validation.js";
import { Reconciler } from "./reconciler.js";
import type { Executor, Loop, ReconcileOptions } from "./types.js";

const isWhole = (value: number): boolean => Math.floor(value) === value;
const method = v.function(mustBe("a function"));
const executorSchema = someFields({ start: method, stop: method });
const optionsSchema = fields({
  concurrency: v.optional(
    numberThat((value) => isWhole(value) && value >= 1, "a whole number, 1 or more"),
    8,
  ),
  retries: v.optional(
    numberThat((value) => isWhole(value) && value >= 0, "a whole number, 0 or more"),
    2,
  ),
  timeout: v.optional(
    numberThat((value) => value > 0, "a number of seconds, greater than 0"),
    60,
  ),
  cooldown: v.optional(
    numberThat((value) => value >= 0, "a number of seconds, 0 or more"),
    300,
  ),
});

/**
 * Carries out an engine's plans: it starts and stops deployments until what runs is the latest plan. It begins from the
 * engine's `from`. An engine has one loop at a time.
 */
export function reconcile(engine: Engine, executor: Executor, options: ReconcileOptions = {}): Loop {
  validate(executorSchema, executor, "the executor");
  return new Reconciler(engine, executor, validate(optionsSchema, options, "options"));
}
