import { PILE_OF_ACCENTS } from "../input/decode.js";
import { LIMITS } from "../input/limits.js";
import { stringLiteral } from "../input/strings.js";

const ASCII_NAME = /^[A-Za-z_]\w*$/;
const ASCII_START = /[A-Za-z_]\w*/y;
const FIRST = /\p{L}/uy;
const FURTHER = /[\p{L}\p{M}\p{Nd}]/uy;

/** Whether it is a plain name, which needs no quotes: a letter or `_`, then letters, digits and `_`, with composed accents. */
export function isName(text: string): boolean {
  if (ASCII_NAME.test(text)) return true;
  return (
    text !== "" && endOfName(text, 0) === text.length && !PILE_OF_ACCENTS.test(text) && text === text.normalize("NFC")
  );
}

/** Why a resource or a request cannot have that name, if it cannot. */
export function faultOfName(name: string): string | undefined {
  const most = LIMITS.nameLength;
  if (name === "") return "is empty";
  // A character takes one or two places in a string.
  if (name.length <= most || (name.length <= 2 * most && [...name].length <= most) || isName(name)) return undefined;
  return `is longer than the limit of ${most} characters`;
}

/** As a path holds it. */
export const spellName = (name: string): string => (isName(name) ? name : JSON.stringify(name));

/** As model and solution text write it. */
export const printName = (name: string): string => (isName(name) ? name : stringLiteral(name));

const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

/** Where the JSON string that begins at `start` ends; `start` if it is not a valid one. */
export function endOfString(text: string, start: number): number {
  let end = start + 1;
  while (text.charCodeAt(end) >= 0x20) {
    if (text[end] === '"') return end + 1;
    ESCAPE.lastIndex = end;
    if (text[end] !== "\\") end++;
    else if (ESCAPE.test(text)) end = ESCAPE.lastIndex;
    else break;
  }
  return start;
}

/** Where the name that begins at `start` ends; `start` if none begins there. */
export function endOfName(text: string, start: number): number {
  ASCII_START.lastIndex = start;
  let end = ASCII_START.test(text) ? ASCII_START.lastIndex : start;
  while (end < text.length) {
    const next = endOfNameCharacter(text, end, end === start);
    if (next === end) break;
    end = next;
  }
  return end;
}

/** Where the character at `offset` ends; `offset` if a name cannot hold it. ASCII is decided without a pattern. */
export function endOfNameCharacter(text: string, offset: number, first: boolean): number {
  const code = text.charCodeAt(offset);
  if (code < 0x80) {
    const letter = (code >= 0x61 && code <= 0x7a) || (code >= 0x41 && code <= 0x5a) || code === 0x5f;
    return letter || (!first && code >= 0x30 && code <= 0x39) ? offset + 1 : offset;
  }
  const pattern = first ? FIRST : FURTHER;
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : offset;
}
