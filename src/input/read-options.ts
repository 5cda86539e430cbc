import * as v from "valibot";
import { fields, text, validate } from "./validation.js";

export interface ReadOptions {
  /** The name that errors give. */
  readonly file?: string;
}

const schema = v.optional(fields({ file: v.optional(text) }));

export function fileIn(options: unknown): string | undefined {
  // `texts.map(parseModel)` passes each index.
  return typeof options === "number" ? undefined : validate(schema, options, "options")?.file;
}
