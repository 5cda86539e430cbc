import { messageOf } from "../common/wording.js";
import { ModelError } from "./errors.js";
import { Source } from "./source.js";

/** `JSON.parse` that throws a `ModelError`, with a position where the runtime tells one. */
export function parseJson(text: string, subject: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const message = messageOf(error);
    const cause = message.replace(/( in JSON)? at position \d+.*$|, (\.\.\.)?".*is not valid JSON$/s, "");
    const reason = `${subject} is not valid JSON: ${cause.charAt(0).toLowerCase()}${cause.slice(1)}`;
    const offset = /at position (\d+)/.exec(message)?.[1];
    throw offset ? new Source(text).error(reason, Number(offset)) : new ModelError(reason);
  }
}
