// JSON strings in a text that `decodeText` brings into one form. What it would change in them is written as escapes.
import { escaped, printable } from "../common/wording.js";

/** Unusual spaces, and accents that would join the last letter of an escape. */
const escapeFragile = (json: string): string => printable(json).replace(/(?<=\\.|\\u....)\p{M}{1,99}/gu, escaped);

/** The JSON string that reads back as the text, and is safe to show on a terminal. */
export const stringLiteral = (text: string): string =>
  escapeFragile(JSON.stringify(text)).replace(/\p{M}{100,}/gu, escaped);

const BEYOND_ASCII = /[\x7f-\uffff]/;
/** In a comment or a unit of a model, a quotation mark begins no string. */
const MODEL_TOKEN = /"|\/\/[^\r\n\x85\u2028\u2029]*|\/\*.*?(?:\*\/|$)|\[[^[\]\r\n]*/gs;

export function protectStrings(text: string): string {
  if (!text.includes('"') || !BEYOND_ASCII.test(text)) return text;
  const token = /^\s*[[{]/.test(text) ? /"/g : new RegExp(MODEL_TOKEN);
  const pieces: string[] = [];
  let copied = 0;
  for (let found = token.exec(text); found; found = token.exec(text)) {
    if (found[0] !== '"') continue;
    const end = endOfContent(text, token.lastIndex);
    const content = text.slice(token.lastIndex, end);
    if (BEYOND_ASCII.test(content)) {
      pieces.push(text.slice(copied, token.lastIndex), content.replace(/[ -\uffff]+/g, escapeFragile));
      copied = end;
    }
    token.lastIndex = end + 1;
  }
  return pieces.join("") + text.slice(copied);
}

/** Where a string is closed, or else where its line ends. */
function endOfContent(text: string, start: number): number {
  let end = start;
  while (end < text.length && !'"\r\n'.includes(text[end])) end += text[end] === "\\" ? 2 : 1;
  return end;
}
