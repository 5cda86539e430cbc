import { messageOf } from "../common/wording.js";
import { ModelError } from "./errors.js";
import { LIMITS } from "./limits.js";
import { Source } from "./source.js";

/** `JSON.parse` that throws a `ModelError`, with a position where the runtime tells one. */
export function parseJson(text: string, subject: string): unknown {
  if (hasTooManyBrackets(text)) {
    throw new ModelError(`${subject} has more than the limit of ${LIMITS.jsonBrackets} arrays and objects`);
  }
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

function hasTooManyBrackets(text: string): boolean {
  if (text.length <= LIMITS.jsonBrackets) return false;
  const bracket = /[[{]/g;
  let count = 0;
  while (count <= LIMITS.jsonBrackets && bracket.test(text)) count++;
  return count > LIMITS.jsonBrackets;
}
