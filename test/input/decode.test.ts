import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { decodeText } from "../../src/input/decode.js";
import { isName } from "../../src/language/names.js";
import { parseDeclarations } from "../../src/language/parse-model.js";
import { parseSolution } from "../../src/language/parse-solution.js";
import { errorOf, fleet, solution } from "../language/samples.js";

const model = fleet.replace("edge", "büro").replace("[W]", "[°C] // Größe");
const utf16 = (text) => Buffer.from(text, "utf16le");

test.each(
  Object.entries({
    "UTF-8": (text) => Buffer.from(text),
    "UTF-8 with a byte-order mark": (text) => Buffer.from(`\ufeff${text}`),
    "a string with a byte-order mark": (text) => `\ufeff${text}`,
    "UTF-16 LE": utf16,
    "UTF-16 BE": (text) => utf16(text).swap16(),
    "UTF-16 LE with a byte-order mark": (text) => utf16(`\ufeff${text}`),
    "UTF-16 BE with a byte-order mark": (text) => utf16(`\ufeff${text}`).swap16(),
    "Windows-1252": (text) => Buffer.from(text, "latin1"),
    CRLF: (text) => text.replaceAll("\n", "\r\n"),
    CR: (text) => text.replaceAll("\n", "\r"),
    tabs: (text) => text.replaceAll(" ", "\t"),
    "non-breaking spaces": (text) => text.replaceAll(" ", "\u00a0"),
    "decomposed accents": (text) => text.normalize("NFD"),
    "no final newline": (text) => text.trimEnd(),
  }),
)("%s reads the same", (_, save) => {
  expect(parseDeclarations(save(model))).toEqual(parseDeclarations(model));
  expect(parseSolution(save(solution))).toEqual(parseSolution(solution));
});

test("Windows-1252 is not Latin-1", () => {
  expect(decodeText(Uint8Array.of(0x80, 0x20, 0x8a, 0x9c, 0x9f, 0xe9))).toBe("€ ŠœŸé");
});

test("a line in Windows-1252 leaves the lines in UTF-8 as they are", () => {
  const bytes = Buffer.concat([Buffer.from("fenêtre ≥ 1\n"), Buffer.from("// für\n", "latin1"), Buffer.from("é")]);
  expect(decodeText(bytes)).toBe("fenêtre ≥ 1\n// für\né");
});

test.each([
  ["a PNG", Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a)],
  ["UTF-32", Uint8Array.of(0xff, 0xfe, 0, 0, 0x61, 0, 0, 0)],
  ["UTF-16 that is cut short", utf16(model).subarray(0, 101)],
  ["UTF-16 that was read as UTF-8", utf16(model).toString()],
])("%s is refused", (_, input) => {
  expect(errorOf(() => decodeText(input, "f")).message).toMatch(/^f:\d+:\d+: .*save it as UTF-8$/);
});

test("a name is what the grammar can read back", () => {
  expect(["a", "_1", "büro", "節点", "𝒳2", "__proto__", "resource"].filter((name) => !isName(name))).toEqual([]);
  expect(["", "1a", "a.b", "a b", "a-b", "a\n", "u\u0308", "\ud835"].filter(isName)).toEqual([]);
});

test("without a TextDecoder, as under jsdom, bytes read the same", () => {
  onTestFinished(() => vi.unstubAllGlobals());
  function outcomeOf(bytes, decoder) {
    vi.stubGlobal("TextDecoder", decoder);
    try {
      return decodeText(bytes);
    } catch ({ message }) {
      return message;
    }
  }
  const real = TextDecoder;
  const text = fc.string({ unit: "grapheme" }).map((end) => `meta größe\n${end}`);
  const saved = fc.oneof(
    text.map(Buffer.from),
    text.map(utf16),
    text.map((one) => utf16(one).swap16()),
  );
  const damaged = fc.tuple(saved, fc.uint8Array({ maxLength: 2 })).map((pieces) => Buffer.concat(pieces));
  const property = fc.property(damaged, (bytes) => {
    expect(outcomeOf(bytes, undefined)).toBe(outcomeOf(bytes, real));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
