import { expect, test } from "vitest";
import { LIMITS } from "../../src/input/limits.js";
import { parseDeclarations } from "../../src/language/parse-model.js";
import { parseSolution } from "../../src/language/parse-solution.js";
import { printDeclarations } from "../../src/language/print/model.js";
import { times } from "../support/times.js";
import { errorOf } from "./samples.js";

const BASE = "container resource type N {} property e minimize sum(e)\n";
const HOST = "requires resource n of type N";
const contract = (body) => `${BASE} component C { contract c { ${HOST} ${body} } }`;
const nest = (open, count, inner, close) => open.repeat(count) + inner + close.repeat(count);
const links = (count, names) =>
  `${BASE} component C${count - 1} {} request C0 {}
  ${times(count - 1, (i) => `component C${i} { contract c { ${HOST} requires component ${names} of type C${i + 1} } }`)}`;
const provisions = (count, value) =>
  contract(`providing p${count} = 1 ${times(count, (i) => `providing p${i} = ${value(`p${i + 1}`)}`)}`) +
  times(count + 1, (i) => `property p${i}`);
const names = (count) => Array.from({ length: count }, (_, i) => `x${i}`).join();

test.each([
  ["parentheses", LIMITS.expressionDepth, (n) => contract(`providing e = ${nest("(", n - 1, "1", ")")}`)],
  ["a sum", LIMITS.expressionDepth, (n) => contract(`providing e = 1${"+1".repeat(n - 1)}`)],
  ["powers", LIMITS.expressionDepth, (n) => contract(`providing e = 1${"^1".repeat(n - 1)}`)],
  ["minus signs", LIMITS.expressionDepth, (n) => contract(`providing e = ${"-".repeat(n - 1)}1`)],
  ["a chain of provisions", LIMITS.expressionDepth, (n) => provisions(n - 1, (next) => next)],
  ["nested resources", LIMITS.nesting, (n) => BASE + nest("resource r:N {", n, "", "}")],
  ["nested types", LIMITS.nesting, (n) => BASE + nest("resource type T {", n, "", "}")],
  ["nested parts", LIMITS.nesting, (n) => contract(nest("with { p of type N ", n - 1, "", "}"))],
  ["parts", LIMITS.contractParts, (n) => contract(`with { ${names(n - 1)} of type N }`)],
  ["a chain of components", LIMITS.componentDepth, (n) => links(n, "a")],
  ["slots", LIMITS.slots, (n) => links(2, names(n - 1))],
])("%s: %d is read and printed, and more is refused", (_, limit, model) => {
  const printed = printDeclarations(parseDeclarations(model(limit)));
  expect(printDeclarations(parseDeclarations(printed))).toBe(printed);
  for (const size of [limit + 1, 30_000]) {
    expect(errorOf(() => parseDeclarations(model(size))).reason).toContain(`the limit of ${limit}`);
  }
});

test.each([
  ["components that each require the next twice", () => links(30, "a, b"), LIMITS.slots],
  ["provisions that each read the next twice", () => provisions(60, (p) => `${p} + ${p}`), LIMITS.expressionSize],
  ["parts that double", () => contract(nest("with { a, b of type N ", 60, "", "}")), LIMITS.contractParts],
  ["too many numbers", () => contract(`providing e = 1${"+1".repeat(LIMITS.tokens)}`), LIMITS.tokens],
  ["too many requests", () => contract("") + "request C {}".repeat(LIMITS.requests + 1), LIMITS.requests],
  ["too many components", () => BASE + times(LIMITS.components + 1, (i) => `component C${i} {}`), LIMITS.components],
  ["too long a text", () => " ".repeat(LIMITS.fileBytes + 1), "32 MiB"],
])("%s are refused", (_, model, limit) => {
  expect(errorOf(() => parseDeclarations(model())).reason).toContain(`the limit of ${limit}`);
});

test("alternative implementations share their slots", () => {
  const contracts = times(3, (i) => `contract c${i} { ${HOST} requires component ${names(15_000)} of type D }`);
  const { requests } = parseDeclarations(`${BASE} component C { ${contracts} } component D {} request C {}`);
  expect(requests.size).toBe(1);
});

test("a solution cannot nest without end", () => {
  for (const text of [nest("a -> b { h -> r ", 30_000, "", "}"), nest("a -> b {", 30_000, "", "}")]) {
    expect(errorOf(() => parseSolution(`solution { ${text} }`)).reason).toContain("the limit of");
  }
});
