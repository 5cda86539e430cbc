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
    const offset = offsetOf(message, text);
    throw offset === undefined ? new ModelError(reason) : new Source(text).error(reason, offset);
  }
}

/** For a stray word such as `NaN` or `True`, V8 gives no position. It quotes this many characters on either side. */
const QUOTED = 10;

function offsetOf(message: string, text: string): number | undefined {
  const position = /at position (\d+)/.exec(message);
  if (position) return Number(position[1]);
  const [, cutBefore, excerpt, cutAfter] = /, (\.{3})?"(.*)"(\.{3})? is not valid JSON$/s.exec(message) ?? [];
  if (cutBefore) return text.indexOf(excerpt) + QUOTED;
  return cutAfter ? excerpt.length - QUOTED : undefined;
}

function hasTooManyBrackets(text: string): boolean {
  if (text.length <= LIMITS.jsonBrackets) return false;
  const bracket = /[[{]/g;
  let count = 0;
  while (count <= LIMITS.jsonBrackets && bracket.test(text)) count++;
  return count > LIMITS.jsonBrackets;
}

const STRING = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"?`;
const COMMENT = new RegExp(String.raw`${STRING}|//.*|/\*[^]*?(?:\*/|$)`, "g");
const LAST_COMMA = new RegExp(String.raw`${STRING}|,(?=\s*[\]}])`, "g");

/** The same for a file that people edit: it may hold comments, and a comma after a last item. */
export function parseEditedJson(text: string, subject: string): unknown {
  try {
    return parseJson(text, subject);
  } catch {
    // Spaces take their place, so that an error keeps its line and column.
    const blank = (token: string): string => (token[0] === '"' ? token : token.replace(/./g, " "));
    return parseJson(text.replace(COMMENT, blank).replace(LAST_COMMA, blank), subject);
  }
}
