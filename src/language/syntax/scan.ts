// The runs of characters in the grammar. Peggy would collect each run in an array, which takes most of the time on
// ordinary models, and hundreds of megabytes on a long comment. Each function gives `start` where nothing matches.
import { endOfNameCharacter } from "../names.js";

const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
const UNIT = /[^[\]\n]*/y;

/** Skips spaces and comments, but stops before a comment that is never closed. */
export function endOfSpace(text: string, start: number): number {
  let end = start;
  while (end < text.length) {
    const code = text.charCodeAt(end);
    const next = code <= 0x20 ? end + 1 : code === 0x2f ? endOfComment(text, end) : end;
    if (next === end) break;
    end = next;
  }
  return end;
}

function endOfComment(text: string, start: number): number {
  if (text[start + 1] === "/") {
    const lineEnd = text.indexOf("\n", start);
    return lineEnd < 0 ? text.length : lineEnd;
  }
  const close = text[start + 1] === "*" ? text.indexOf("*/", start + 2) : -1;
  return close < 0 ? start : close + 2;
}

export function endOfNumber(text: string, start: number): number {
  NUMBER.lastIndex = start;
  return NUMBER.test(text) ? NUMBER.lastIndex : start;
}

/** Matches a number only where no letter sticks to it, as one does in `2GHz`. */
export function endOfBareNumber(text: string, start: number): number {
  const end = endOfNumber(text, start);
  return endOfNameCharacter(text, end, false) === end ? end : start;
}

export function endOfUnit(text: string, start: number): number {
  UNIT.lastIndex = start;
  return UNIT.test(text) ? UNIT.lastIndex : start;
}
