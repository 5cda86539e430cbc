import { ModelError } from "./errors.js";
import { LIMITS } from "./limits.js";
import { Source } from "./source.js";
import { protectStrings } from "./strings.js";
import { decoderFor, type Encoding } from "./text-decoder.js";

const BEYOND_PLAIN_ASCII = /[^\t\n -~]/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells binary data from text
const CONTROL = /[\0-\x08\x0e-\x1f]/;
/** Composing accents takes the square of their number. */
export const PILE_OF_ACCENTS = /\p{M}{100}/u;
/** Bytes 0x80 to 0x9f. `TextDecoder` is of no use here: some versions of Node decode them as Latin-1. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** Text as people save it, in one form: no byte-order mark, "\n" for line ends, plain spaces, composed accents.
 * A JSON string in it keeps its spaces and control characters. */
export function decodeText(input: string | Uint8Array, file?: string): string {
  const refuse = (reason: string): ModelError => new ModelError(reason, { file, line: 1, column: 1 });
  if (typeof input !== "string" && !ArrayBuffer.isView(input)) {
    throw new ModelError(`expected text or bytes, but got ${input === null ? "null" : typeof input}`);
  }
  if (input.length > LIMITS.fileBytes) {
    throw refuse(`the input is larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MiB`);
  }
  const text = typeof input === "string" ? input : decodeBytes(input);
  if (text === undefined) throw refuse("this is neither text in UTF-8 nor intact UTF-16; save it as UTF-8");
  return BEYOND_PLAIN_ASCII.test(text) ? normalize(text, file) : text;
}

function normalize(raw: string, file: string | undefined): string {
  const text = protectStrings(raw)
    .replace(/\ufeff+/g, "")
    .replace(/\r\n?|[\x85\u2028\u2029]/g, "\n")
    .replace(/[\v\f\xa0\u1680\u2000-\u200a\u202f\u205f\u3000]/g, " ");
  const junk = CONTROL.exec(text) ?? PILE_OF_ACCENTS.exec(text);
  if (!junk) return text.normalize("NFC");
  throw new ModelError(
    `found ${codePointOf(junk[0])}: this is binary data, or text in an unknown encoding; save it as UTF-8`,
    new Source(text, file).position(junk.index),
  );
}

/** The first character as Unicode writes it, such as U+200B. */
export function codePointOf(text: string): string {
  return `U+${text.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
}

function decodeBytes(bytes: Uint8Array): string | undefined {
  const utf16 = detectUtf16(bytes);
  return utf16 ? decodeStrictly(bytes, utf16) : (decodeStrictly(bytes, "utf-8") ?? decodeLegacy(bytes));
}

/** Without a byte-order mark, zeros give UTF-16 away: spaces, digits and keywords have one in their high byte. */
function detectUtf16(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const sample = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  for (let index = sample.indexOf(0); index >= 0; index = sample.indexOf(0, index + 1)) zeros[index % 2]++;
  const [even, odd] = zeros;
  if (Math.abs(even - odd) <= sample.length / 100) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function decodeStrictly(bytes: Uint8Array, encoding: Encoding): string | undefined {
  try {
    return decoderFor(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

/** Windows-1252, except for lines that are valid UTF-8: a file that two editors have saved holds both. */
function decodeLegacy(bytes: Uint8Array): string {
  const utf8 = decoderFor("utf-8", { fatal: false });
  const pieces: string[] = [];
  for (let start = 0, end = 0; start < bytes.length; start = end) {
    while (end < bytes.length && bytes[end] < 0x80) end++;
    while (end < bytes.length && bytes[end] !== 0x0a && bytes[end] !== 0x0d) end++;
    const piece = bytes.subarray(start, end);
    const text = utf8.decode(piece);
    pieces.push(text.includes("\ufffd") ? decodeWindows1252(piece) : text);
  }
  return pieces.join("");
}

function decodeWindows1252(bytes: Uint8Array): string {
  const codes = new Uint16Array(bytes).map((byte) => WINDOWS_1252.charCodeAt(byte - 0x80) || byte);
  let text = "";
  for (let start = 0; start < codes.length; start += 4096) {
    text += String.fromCharCode(...codes.subarray(start, start + 4096));
  }
  return text;
}
