import fc from "fast-check";
import { expect, test } from "vitest";
import { LONGEST_LINE, readLines } from "../../src/cli/lines.js";
import { decodeText } from "../../src/input/decode.js";

async function read(chunks) {
  const lines = [];
  for await (const batch of readLines(chunks)) lines.push(...batch);
  return lines.map(({ number, bytes }) => [number, bytes && decodeText(bytes)]);
}

const encodings = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark": (text) => Buffer.from(`\ufeff${text}`),
  "UTF-16LE": (text) => Buffer.from(text, "utf16le"),
  "UTF-16LE with a mark": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(text, "utf16le").swap16(),
  "UTF-16BE with a mark": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "Windows-1252": (text) => Buffer.from(text, "latin1"),
};

test.each(Object.entries(encodings))("reads %s with any line end, however it is cut", async (_, encode) => {
  const lines = ['{"name": "café"}', "", "", "[]"];
  const cuts = fc.array(fc.nat(50));
  const property = fc.asyncProperty(
    fc.constantFrom("\n", "\r\n", "\r"),
    fc.boolean(),
    cuts,
    async (end, closed, at) => {
      const bytes = encode(lines.join(end) + (closed ? end : ""));
      const offsets = [0, ...at.sort((a, b) => a - b)];
      const chunks = offsets.map((offset, index) => bytes.subarray(offset, offsets[index + 1]));
      expect(await read(chunks)).toEqual(lines.map((line, index) => [index + 1, line]));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test("reads no input, and a single byte", async () => {
  expect(await read([])).toEqual([]);
  expect(await read([Buffer.from("x")])).toEqual([[1, "x"]]);
});

test("tells of a long line once, and goes on after it", async () => {
  const half = Buffer.alloc(LONGEST_LINE / 2, "x");
  const lines = await read([half, half, Buffer.from("\n"), half, half, half, half, Buffer.from("\nlast")]);
  expect(lines.map(([number, text]) => [number, text?.length])).toEqual([
    [1, LONGEST_LINE],
    [2, undefined],
    [3, 4],
  ]);
});
