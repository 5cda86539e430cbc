import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseDeclarations } from "../../src/language/parse-model.js";
import { parseSolution } from "../../src/language/parse-solution.js";
import { printExpression } from "../../src/language/print/clause.js";
import { printDeclarations } from "../../src/language/print/model.js";
import { printSolution } from "../../src/language/print/solution.js";
import { contestData, lacks, readContestFile } from "../support/environment.js";
import { cases, fleet, placeless } from "./samples.js";

function expectRoundTrip(text) {
  const declarations = parseDeclarations(text);
  expect(placeless(parseDeclarations(printDeclarations(declarations)))).toEqual(placeless(declarations));
}

test.each(cases)("$name survives printing", ({ text }) => expectRoundTrip(text));

test.each([
  ["((1+2)+(3*4))", "1 + 2 + 3 * 4"],
  ["1+(2+3)", "1 + (2 + 3)"],
  ["(1-2)*(3/4)", "(1 - 2) * (3 / 4)"],
  ["(2^3)^(4^5)", "(2 ^ 3) ^ 4 ^ 5"],
  ["(-2)^(-2) - (-(2^2))", "(-2) ^ -2 - -2 ^ 2"],
  ["-(size*2)", "-(size * 2)"],
  ["node.cpu.frequency", "cpu.frequency"],
  ["node.a.core.frequency", "a.core.frequency"],
  ["node.db.frequency", "node.db.frequency"],
  ["node.node.frequency + node.watts", "node.node.frequency + node.watts"],
])("%s is printed as %s", (written, printed) => {
  const text = fleet
    .replace("cpu of type CPU", "cpu, db, node of type CPU a, b of type CPU with { core of type CPU }")
    .replace("requiring db.quality >= 3", "")
    .replace("size * node.watts", written);
  const [contract] = parseDeclarations(text).catalogue.components.get("Detect").implementations;
  expect(printExpression(contract.providing.get("energy").value, contract)).toBe(printed);
});

const NAMES = `capacity component container contract for implementation maximize maximum meta minimize mode of offline
  priority property providing request requires requiring resource resources solution sum type using with
  __proto__ constructor e1 E Infinity NaN größe 節点 𝒳`.split(/\s+/);

const spell = (value) => (Object.is(value, -0) ? "-0" : value.toExponential());
const number = fc.double({ noNaN: true, noDefaultInfinity: true }).map(spell);
const expression = (paths) =>
  fc.letrec((tie) => ({
    any: fc.oneof(
      { maxDepth: 4 },
      fc.oneof(number, fc.constantFrom(...paths)),
      tie("any").map((operand) => `-(${operand})`),
      fc.tuple(tie("any"), fc.constantFrom(..."+-*/^"), tie("any")).map(([a, sign, b]) => `(${a})${sign}(${b})`),
    ),
  })).any;

/** Every construct of the language, under names that are mostly keywords. */
function modelText(pick) {
  const [Host, Part, speed, quality, cost, size, App, Lib, node, a, b, core, lib] = pick(() =>
    fc.shuffledSubarray(NAMES, { minLength: 13, maxLength: 13 }),
  );
  const one = (...choices) => pick(() => fc.constantFrom(...choices));
  const some = (write) =>
    pick(() => fc.shuffledSubarray(NAMES, { maxLength: 3 }))
      .map(write)
      .join(" ");
  const value = () => pick(() => number);
  const right = (...paths) => `${one("<", "<=", "=", "!=", ">=", ">")} ${pick(() => expression([size, ...paths]))}`;
  const paths = [`${node}.${speed}`, `${a}.${speed}`, `${node}.${b}.${core}.${speed}`, `${lib}.${quality}`];
  const resource = (name, type, inner) =>
    `resource ${name}:${type} { ${one("", "offline")} ${one("", `${speed} = ${value()}`)} ${inner}
      ${one("", "capacity 0", "capacity 1e21")} }`;
  return `
    container resource type ${Host} { resource type ${Part} { property ${speed} [${one("", "m/s", "{ // }")}] }
      using property ${speed} }
    property ${quality} property ${cost} meta ${size}
    ${some((name) =>
      resource(
        name,
        Host,
        some((part) => resource(part, Part, "")),
      ),
    )}
    component ${Lib} { }
    component ${App} { ${some(
      (name) => `contract ${name} {
        requires component ${lib} of type ${Lib}
        requires resource ${node} of type ${Host} with { ${a}, ${b} of type ${Part} with { ${core} of type ${Part} } }
        providing ${cost} ${right(quality, ...paths)}
        requiring ${one(size, cost, ...paths)} ${right(cost, ...paths)}
        providing ${quality} ${right(...paths)} }`,
    )} }
    ${some(
      (name) => `request ${name} for ${App} {
        requiring ${quality} ${right(cost)} ${one("", "priority 1e-7")} meta ${size} = ${value()} }`,
    )}
    ${one("minimize sum", "minimize maximum", "maximize sum")}(${cost})`;
}

test("any model survives printing, with every double exact", () => {
  fc.assert(
    fc.property(fc.gen(), (pick) => expectRoundTrip(modelText(pick))),
    { seed: 1, numRuns: 200 },
  );
});

describe.skipIf(lacks(contestData))("the contest's files", () => {
  const filesIn = (folder) =>
    readdirSync(join(contestData, folder)).map((name) => readContestFile(`${folder}/${name}`));

  test("every model is read, and prints to a fixed point", () => {
    const models = [...filesIn("scenarios"), ...filesIn("handwritten")];
    expect(models).toHaveLength(19);
    for (const text of models) {
      const printed = printDeclarations(parseDeclarations(text));
      expect(printDeclarations(parseDeclarations(printed))).toBe(printed);
    }
  });

  test("every solution is printed byte for byte", () => {
    const solutions = filesIn("solutions");
    expect(solutions).toHaveLength(8);
    for (const text of solutions) expect(printSolution(parseSolution(text))).toBe(text);
  });
});
