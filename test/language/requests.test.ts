import { expect, test } from "vitest";
import { parseDeclarations } from "../../src/language/parse-model.js";
import { printClause } from "../../src/language/print/clause.js";
import { parseRequestClause, validateRequest } from "../../src/language/requests.js";
import { errorOf, fleet } from "./samples.js";

const { catalogue, requests } = parseDeclarations(`${fleet} meta rate`);

test.each(["quality >= size / 2", " quality≥(size/2) ", "requiring quality >= size / 2"])("%j is a clause", (text) => {
  expect(printClause(parseRequestClause(text, catalogue))).toBe("quality >= size / 2");
});

test.each([
  ["qualty >= 1", 'in the clause "qualty >= 1": unknown property or meta-parameter "qualty"; did you mean "quality"?'],
  ["quality >= 1,5", "cannot hold a comma"],
  ["quality", "a comparator"],
  ["quality >= 1 energy < 2", 'found "energy"'],
  ["", "a name"],
])("%j is not", (text, message) => {
  expect(errorOf(() => parseRequestClause(text, catalogue)).message).toContain(message);
});

test.each([
  [{ meta: new Map() }, 'lacks the meta-parameter "size", which the contract "fast" reads'],
  [{ meta: new Map([["sise", 1]]) }, 'did you mean "size"?'],
  [{ meta: new Map([["size", Number.NaN]]) }, "finite"],
  [{ requiring: [parseRequestClause("quality > rate", catalogue)] }, '"rate", which one of its clauses reads'],
  [{ priority: Number.POSITIVE_INFINITY }, "priority"],
  [{ priority: -1 }, "priority"],
])("a request with %o is refused", (change, reason) => {
  expect(errorOf(() => validateRequest({ ...requests.get("camera"), ...change }, catalogue)).reason).toContain(reason);
});

test("a request needs the meta-parameters of the components below its target", () => {
  const text = `${fleet.replace("quality = 5", "quality = rate")} meta rate`;
  expect(errorOf(() => parseDeclarations(text)).reason).toContain('"rate", which the contract "disk" reads');
});
