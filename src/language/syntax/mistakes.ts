import { alternatives, quote } from "../../common/wording.js";
import { codePointOf } from "../../input/decode.js";
import type { ModelError } from "../../input/errors.js";
import type { Source } from "../../input/source.js";
import { didYouMean } from "../../input/spelling.js";
import { endOfName, endOfNameCharacter, endOfString } from "../names.js";
import { endOfNumber, endOfSpace, endOfUnit } from "./scan.js";

interface Token {
  /** Empty at the end of the text. */
  readonly text: string;
  readonly offset: number;
}

/** Where the parser stopped, and what lies around that place. */
interface Scene {
  readonly source: Source;
  readonly format: "Model" | "Solution" | "Demand";
  readonly expected: readonly string[];
  readonly first: Token;
  readonly beforePrevious: Token;
  readonly previous: Token;
  readonly found: Token;
  /** The innermost "{" that is open there. */
  readonly openBrace: number | undefined;
  /** How many more "{" than "}" the whole text has. */
  readonly unclosed: number;
}

const MODEL_START = /^(container|resource|property|meta|label|component|request|minimize|maximize)$/;
const RESOURCE_KEYWORDS = ["resource", "capacity", "offline", "overhead", "cordoned", "label"];
const FLAG = /^(offline|cordoned|pinned)$/;
const SETTING = /^(offline|cordoned|pinned|capacity|overhead|priority)$/;
const FILE_NAME = /^[^\n{]+\.(mquat|txt|json)$/;
const BROKEN_STRING =
  "cannot read this text; it needs a closing \" on its line, and JSON's escapes, such as \\\\ for \\";
const TEXT = "a text in double quotes";
const QUOTING = '; any other name of a resource or a request stands in double quotes, as in "node-1"';
const NUMBER = /^\.?\d/;

/** Turns what the parser expected into the mistake that a person is likely to have made. */
export function explainMistake(
  source: Source,
  format: Scene["format"],
  offset: number,
  expected: readonly string[],
): ModelError {
  const scene = survey(source, format, offset, expected);
  return (
    wrongFormat(scene) ??
    wrongToken(scene) ??
    settingWithEquals(scene) ??
    wrongWordInResource(scene) ??
    labelWithoutKeyword(scene) ??
    unexpected(scene)
  );
}

function wrongFormat({ source, format, first, found }: Scene): ModelError | undefined {
  if (format !== "Demand" && FILE_NAME.test(source.text)) {
    return source.error("this is the name of a file, but its content is expected here; read the file first", 0);
  }
  if (format === "Model" && first.text === "solution") {
    return source.error("this is a solution, but a model is expected here", first.offset);
  }
  if (format === "Model" && first.text === "{") {
    const readers = "createModel reads a model's data, and loadSnapshot a snapshot";
    return source.error(`this looks like JSON, but model text is expected here; ${readers}`, first.offset);
  }
  if (format === "Solution" && MODEL_START.test(first.text)) {
    return source.error('this is a model, but a solution is expected here: "solution { ... }"', first.offset);
  }
  if (format === "Solution" && first.text === "") {
    return source.error('the solution is empty; one without deployments is written "solution { }"', 0);
  }
  if (format === "Model" && found.text === "mode") {
    const cure = 'write each mode as a "contract" of its own, with the requirements that the modes share';
    return source.error(`"mode" blocks belong to an older dialect of the language; ${cure}`, found.offset);
  }
  return undefined;
}

function wrongToken({ source, previous, found, expected }: Scene): ModelError | undefined {
  const { text } = source;
  if (text.startsWith("/*", found.offset)) return source.error('the comment is never closed with "*/"', found.offset);
  if (found.text === '"') return source.error(BROKEN_STRING, found.offset);
  const touching = previous.offset + previous.text.length === found.offset;
  if (touching && found.text === "," && NUMBER.test(previous.text) && /\d/.test(text.charAt(found.offset + 1))) {
    const cure = "write a decimal point, as in 2.5, and nothing between thousands, as in 2500";
    return source.error(`a number cannot hold a comma; ${cure}`, found.offset);
  }
  if (NUMBER.test(found.text) && endOfNumber(found.text, 0) < found.text.length) {
    const cure = expected.includes("a number")
      ? 'a number is written without a unit, and a product with "*"'
      : expected.includes(TEXT)
        ? "a label's text stands in double quotes"
        : `a name cannot begin with a digit${quotingAfter(previous)}`;
    return source.error(`cannot read ${describe(found)}; ${cure}`, found.offset);
  }
  if (expected.includes('"]"')) return source.error('the unit is not closed with "]"', previous.offset);
  return undefined;
}

function settingWithEquals({ source, beforePrevious, previous, found }: Scene): ModelError | undefined {
  const [word, equals] = /^(true|false|unlimited)$/.test(found.text) ? [beforePrevious, previous] : [previous, found];
  if (equals.text !== "=" || !SETTING.test(word.text)) return undefined;
  const cure = FLAG.test(word.text) ? "the word alone turns it on" : "its value follows the word";
  return source.error(`"${word.text}" is written without "="; ${cure}`, word.offset);
}

/** In a resource any word may name a property, so the parser notices a wrong one only at the token after it. */
function wrongWordInResource({ source, expected, beforePrevious, previous, found }: Scene): ModelError | undefined {
  if (expected.join() !== '"="' || /^(meta|label)$/.test(beforePrevious.text)) return undefined;
  const suggestion = didYouMean(previous.text, RESOURCE_KEYWORDS);
  if (suggestion) return source.error(`unknown keyword ${describe(previous)}${suggestion}`, previous.offset);
  const sameLine = !source.text.slice(beforePrevious.offset, previous.offset).includes("\n");
  if (sameLine && NUMBER.test(beforePrevious.text) && !NUMBER.test(found.text) && !MODEL_START.test(previous.text)) {
    return source.error(`unexpected ${describe(previous)}; a number is written without a unit`, previous.offset);
  }
  return undefined;
}

function labelWithoutKeyword({ source, beforePrevious, previous, found, expected }: Scene): ModelError | undefined {
  if (found.text[0] !== '"' || previous.text !== "=" || expected.join() !== "a number") return undefined;
  const cure = `a text is given as in: label ${beforePrevious.text} = ${describe(found)}`;
  return source.error(`a value is a number without quotes; ${cure}`, found.offset);
}

function unexpected(scene: Scene): ModelError {
  const { source, expected, previous, found } = scene;
  const wanted = alternatives(expected) || "the end of the text";
  // The end of the text is shown after the last token, not on a blank line below it.
  const offset = found.text === "" ? previous.offset + previous.text.length : found.offset;
  const hint = spellingHint(scene) || characterHint(scene) || braceHint(scene);
  return source.error(`expected ${wanted}, but found ${describe(found)}${hint}`, offset);
}

function spellingHint({ expected, found }: Scene): string {
  const keywords = expected.filter((word) => /^"\w+"$/.test(word)).map((word) => word.slice(1, -1));
  const suggestion = didYouMean(found.text, keywords);
  return keywords.includes(found.text.toLowerCase()) ? `; keywords are in lower case${suggestion}` : suggestion;
}

function characterHint({ beforePrevious, previous, found }: Scene): string {
  if (/^['“”„]$/.test(found.text)) return '; a text stands in plain double quotes, "like this"';
  if (found.text === "\ufffd") return "; the text was decoded wrongly, so pass the file's bytes or save it as UTF-8";
  if (/^(and|&)$/.test(found.text)) return '; each condition is a "requiring" clause of its own';
  if (found.text === "not") return '; write a clause with "!=" for each text to exclude';
  if (found.text === "#") return '; a comment begins with "//"';
  if (found.text === ";") return "; nothing separates one line from the next";
  if (/^[\u2010-\u2015\u2212]$/.test(found.text)) return '; did you mean "-"?';
  const quoting = quotingAfter(beforePrevious);
  const breaksName = found.text === "-" || (quoting !== "" && /^[./]$/.test(found.text));
  if (NUMBER.test(found.text) && quotingAfter(previous)) return QUOTING;
  if (breaksName && endOfName(previous.text, 0) === found.offset - previous.offset) {
    return `; a name holds only letters, digits and "_"${quoting}`;
  }
  return "";
}

/** Says how to quote a name, after a word that such a name follows. */
const quotingAfter = ({ text }: Token): string => (text === "resource" || text === "request" ? QUOTING : "");

function braceHint({ source, expected, openBrace, unclosed }: Scene): string {
  if (unclosed > 0 && openBrace !== undefined) {
    return `; a "}" is missing, and the "{" on line ${source.position(openBrace).line} is still open`;
  }
  return unclosed < 0 && !expected.includes('"{"') ? '; there is a "}" too many, or a "{" too few' : "";
}

function describe({ text }: Token): string {
  if (text === "") return "the end of the text";
  if (/^[\p{C}\p{M}]/u.test(text)) return `the invisible character ${codePointOf(text)}`;
  return quote(text[0] === '"' && text.length > 1 ? JSON.parse(text) : text);
}

function survey(source: Source, format: Scene["format"], offset: number, expected: readonly string[]): Scene {
  const { text } = source;
  const first = tokenAt(text, 0);
  const open: number[] = [];
  let previous: Token = { text: "", offset: 0 };
  let beforePrevious = previous;
  let unclosed = 0;
  for (let token = first; token.text !== ""; token = tokenAt(text, token.offset + token.text.length)) {
    if (token.text === "{") unclosed++;
    if (token.text === "}") unclosed--;
    if (token.offset >= offset) continue;
    if (token.text === "{") open.push(token.offset);
    if (token.text === "}") open.pop();
    beforePrevious = previous;
    previous = token;
  }
  const found = tokenAt(text, offset);
  return { source, format, expected, first, beforePrevious, previous, found, openBrace: open.at(-1), unclosed };
}

/** The next word, number with the letters that stick to it, text, unit, unclosed comment or single character. */
function tokenAt(text: string, from: number): Token {
  const offset = endOfSpace(text, from);
  if (text.startsWith("/*", offset)) return { text: text.slice(offset), offset };
  if (text[offset] === '"')
    return { text: text.slice(offset, Math.max(endOfString(text, offset), offset + 1)), offset };
  let end = text[offset] === "[" ? endOfUnit(text, offset + 1) : endOfNumber(text, offset);
  while (endOfNameCharacter(text, end, false) > end) end = endOfNameCharacter(text, end, false);
  if (end === offset) end += (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
  return { text: text.slice(offset, end), offset };
}
