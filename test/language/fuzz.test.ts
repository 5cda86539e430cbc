import fc from "fast-check";
import { expect, test } from "vitest";
import { ModelError } from "../../src/input/errors.js";
import { parseDeclarations } from "../../src/language/parse-model.js";
import { parseSolution } from "../../src/language/parse-solution.js";
import { printDeclarations } from "../../src/language/print/model.js";
import { printSolution } from "../../src/language/print/solution.js";
import { cases, fleet, solution } from "./samples.js";

const numRuns = Number(process.env.FUZZ_RUNS ?? 2000);
const JUNK = [..."{}()[].,:=-^\n\r\0\ud800\u0301\ufeff", "/*", "//", "->", "1e999", "__proto__", "mode", "with", ""];

/** Replaces tokens by junk, by other tokens, or by others of their sort, which gets past the grammar. */
function mutateTokens(text, edits) {
  const tokens = text.match(/[\p{L}\w]+|\s+|./gsu);
  const words = tokens.flatMap((token, index) => (/^\p{L}/u.test(token) ? [index] : []));
  for (const [kind, to, from] of edits) {
    if (kind === 0) tokens[to % tokens.length] = JUNK[from % JUNK.length];
    else if (kind === 1) tokens[to % tokens.length] = tokens[from % tokens.length];
    else tokens[words[to % words.length]] = tokens[words[from % words.length]];
  }
  return tokens.join("");
}

function mutateBytes(text, edits) {
  const bytes = Buffer.from(text, edits[0][0] === 0 ? "utf16le" : "utf8");
  for (const [, to, byte] of edits) bytes[to % bytes.length] = byte % 256;
  return edits[0][0] === 1 ? bytes.subarray(0, edits[0][2] % bytes.length) : bytes;
}

test.each([
  ["model", [fleet, ...cases.map(({ text }) => text)], parseDeclarations, printDeclarations],
  ["solution", [solution], parseSolution, printSolution],
])("a damaged %s gives a result that can be printed, or a placed error on one line", (_, samples, parse, print) => {
  const edits = fc.array(fc.tuple(fc.nat(3), fc.nat(), fc.nat()), { minLength: 1, maxLength: 3 });
  const mutations = fc.constantFrom(mutateTokens, mutateTokens, mutateBytes);
  const property = fc.property(fc.constantFrom(...samples), mutations, fc.noBias(edits), (text, mutate, edits) => {
    let result = null;
    try {
      result = parse(mutate(text, edits));
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      expect(error.message).toMatch(/^[1-9]\d*:[1-9]\d*: .+$/);
      return;
    }
    expect(print(parse(print(result)))).toBe(print(result));
  });
  fc.assert(property, { seed: 7, numRuns });
});
