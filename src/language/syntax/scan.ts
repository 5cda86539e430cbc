// The runs of characters in the grammar. Peggy would collect each run in an array, which takes most of the time on
// ordinary models, and hundreds of megabytes on a long comment. Each function gives `start` where nothing matches.
import { endOfNameCharacter } from "../names.js";

const EXPONENT = /[eE][+-]?\d+/y;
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

/** Matches only a whole word. */
export function endOfKeyword(text: string, start: number, word: string): number {
  const end = start + word.length;
  return text.startsWith(word, start) && endOfNameCharacter(text, end, false) === end ? end : start;
}

const isDigit = (code: number): boolean => code >= 0x30 && code <= 0x39;

function endOfDigits(text: string, start: number): number {
  let end = start;
  while (end < text.length && isDigit(text.charCodeAt(end))) end++;
  return end;
}

/** `12`, `12.`, `12.5` or `.5`, with or without an exponent. */
export function endOfNumber(text: string, start: number): number {
  const point = endOfDigits(text, start);
  const end = text[point] === "." ? endOfDigits(text, point + 1) : point;
  if (point === start && end <= start + 1) return start;
  if (text[end] !== "e" && text[end] !== "E") return end;
  EXPONENT.lastIndex = end;
  return EXPONENT.test(text) ? EXPONENT.lastIndex : end;
}

/** A whole number of this many digits, and a power of ten of as many, are exact doubles. */
const EXACT_DIGITS = 15;

/** The value of what `endOfNumber` has matched. One division of exact doubles rounds just as `Number` does. */
export function numberAt(text: string, start: number, end: number): number {
  if (end - start > EXACT_DIGITS) return Number(text.slice(start, end));
  let digits = 0;
  let scale = 0;
  for (let index = start; index < end; index++) {
    const code = text.charCodeAt(index);
    if (code === 0x2e) scale = 1;
    else if (!isDigit(code)) return Number(text.slice(start, end));
    else {
      digits = 10 * digits + (code - 0x30);
      scale *= 10;
    }
  }
  return scale > 1 ? digits / scale : digits;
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
