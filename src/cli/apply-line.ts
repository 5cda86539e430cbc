import type { Engine } from "../engine/engine.js";
import { ModelError } from "../input/errors.js";
import { isRecord } from "../input/validation.js";
import type { Solution } from "../language/solution.js";
import type { ModelEvent } from "../model/events/events.js";
import type { Model } from "../model/model.js";

/** Hands one line of `watch` to the engine or the model, which check it. */
export function applyLine(line: unknown, model: Model, engine: Engine): void {
  if (isFor(line, "observe")) engine.observe(line as unknown as Solution);
  else if (isFor(line, "configure")) engine.configure(optionsIn(line));
  else if (Array.isArray(line) && line.some((item) => isFor(item, "observe") || isFor(item, "configure"))) {
    throw new ModelError('"observe" and "configure" are not events; give each a line of its own, outside an array');
  } else model.apply(line as ModelEvent);
}

const isFor = (line: unknown, type: string): line is Record<string, unknown> => isRecord(line) && line.type === type;

/** JSON has neither `undefined`, which restores a default, nor `Infinity`. */
function optionsIn({ type: _, ...options }: Record<string, unknown>): Record<string, unknown> {
  const read = (value: unknown): unknown =>
    value === "unlimited" || value === "Infinity" ? Infinity : (value ?? undefined);
  return Object.fromEntries(Object.entries(options).map(([key, value]) => [key, read(value)]));
}
