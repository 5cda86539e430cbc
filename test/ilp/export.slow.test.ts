import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { generateScenario, parseModel, printIlp } from "../../src/index.js";
import { declarationsOf } from "../../src/model/model.js";
import { arbitraryModel } from "../support/arbitrary-models.js";
import { bruteForce } from "../support/brute-force.js";
import { findProgram, lacks, readFixture } from "../support/environment.js";
import { readers } from "../support/lp-readers.js";
import { tightModels } from "../support/tight-models.js";

const modelOf = ({ hosts, costs, objective = "minimize sum", property = "energy" }) => `
  container resource type Node { property watts }
  property ${property}
  ${hosts.map(([name, watts, more = ""]) => `resource ${name}:Node { watts = ${watts} ${more} }`).join("\n")}
  ${costs
    .map(
      ([request, implementation, cost], k) => `
        component C${k} { contract ${implementation} { requires resource n of type Node providing ${property} = ${cost} } }
        ${request
          .split(" ")
          .map((name) => `request ${name} for C${k} { }`)
          .join(" ")}`,
    )
    .join("\n")}
  ${objective}(${property})`;

const long = "x".repeat(300);
const awkward = ["e1", "End", "a_b", "a", "büro", "buro", "節点", "端末", long, `${long}y`, "T", "inf", "Bounds"];
const quoted = ["10.0.0.7", "7", "#1", "a-b", "a/b", "A-b", "a b: + <=", "\\\n", "e-1", "-"].map((name) =>
  JSON.stringify(name).replaceAll(" ", "\\u0020"),
);
const two = [
  ["a", 1, "capacity 2"],
  ["b", 3, "capacity 1000000"],
];
const optimaIn = (file) => Object.entries(JSON.parse(readFixture(`cases/${file}`)));
const cases = [
  ...[...optimaIn("expected.json"), ...optimaIn("additions.json").filter(([name]) => name.startsWith("packing"))].map(
    ([name, optimum]) => [name, readFixture(`cases/${name}`), optimum],
  ),
  ["the paper's example", generateScenario("paper-example"), 23284.15],
  ...[
    ["minimize sum", "End", 455],
    ["maximize sum", "e1", 819],
    ["minimize maximum", "T", 49],
  ].map(([objective, property, optimum]) => [
    `awkward names under ${objective}`,
    modelOf({
      hosts: awkward.map((name, k) => [name, k + 1]),
      costs: awkward.map((name, k) => [name, awkward.at(-k), `${k + 1} * n.watts`]),
      objective,
      property,
    }),
    optimum,
  ]),
  [
    "names that are not plain",
    modelOf({ hosts: quoted.map((name, k) => [name, k + 1]), costs: [[quoted.join(" "), "job", "n.watts"]] }),
    55,
  ],
  [
    "names that collide once joined",
    modelOf({
      hosts: [
        ["c", 1],
        ["single_c", 2],
        ["b_c", 3],
      ],
      costs: [
        ["a", "single_b", "n.watts"],
        ["a_single", "b", "2 * n.watts"],
        ["b", "c", "3 * n.watts"],
      ],
    }),
    10,
  ],
  ...[
    ["a maximum on shared hosts", "r s", "n.watts", 1],
    ["a maximum that overflows to the next host", "r s t u", "n.watts", 3],
    ["a negative maximum", "r s t", "n.watts - 10", -7],
    ["a maximum of 0", "r", "0", 0],
  ].map(([name, requests, cost, optimum]) => [
    name,
    modelOf({ hosts: two, costs: [[requests, "i", cost]], objective: "minimize maximum" }),
    optimum,
  ]),
  ...["minimize sum", "maximize sum", "minimize maximum"].flatMap((objective) => [
    [`no requests under ${objective}`, modelOf({ hosts: two, costs: [], objective }), 0],
    [`no hosts under ${objective}`, modelOf({ hosts: [], costs: [["r", "i", 1]], objective }), null],
    [`no finite cost under ${objective}`, modelOf({ hosts: two, costs: [["r", "i", "1 / 0"]], objective }), null],
  ]),
];

describe.each(Object.keys(readers))("%s", (name) => {
  const options = { timeout: 120_000, skip: name !== "highs" && lacks(findProgram(name)) };
  function expectOptimum(model, optimum, formulations = ["pooled", "paper"]) {
    for (const formulation of formulations) {
      const found = readers[name](printIlp(model, { formulation }));
      expect(found, formulation).toEqual(optimum === null ? null : expect.closeTo(optimum, 4));
    }
  }

  test.each(cases)("solves the export of %s", options, (_, text, optimum) => expectOptimum(parseModel(text), optimum));

  test("solves the exports of random models", options, () => {
    // With their default tolerances, the solvers cannot tell costs of very different sizes apart.
    const property = fc.property(arbitraryModel({ without: ["wide coefficients"] }), (text) => {
      const model = parseModel(text);
      expectOptimum(model, bruteForce(declarationsOf(model))?.objective ?? null);
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  test("solves the exports of random packed models", options, () => {
    const property = fc.property(tightModels(), (text) => {
      const model = parseModel(text);
      const formulations = text.includes("placing") ? ["pooled"] : undefined;
      expectOptimum(model, bruteForce(declarationsOf(model))?.objective ?? null, formulations);
    });
    fc.assert(property, { seed: 1, numRuns: 15 });
  });
});

describe("one block", () => {
  const model = parseModel(modelOf({ hosts: two.with(1, ["b", 3]), costs: [["r s", "i", "5 + 2 * n.watts"]] }));

  test("of a request has its own rows", () => {
    expect(printIlp(model, { block: { request: "s" } })).toBe(`\\ The block of request s: 1 column, 1 row.
\\ A column that chooses an implementation also draws on its pool, which the hosts supply.
Minimize
 energy: + 5 s#i
Subject To
 s_needs_C0: + s#i = 1
Binaries
 s#i
End
`);
    const paper = printIlp(model, { formulation: "paper", block: { request: "s" } });
    expect(paper).toContain(" s_single_i: - s#i + s#i#a + s#i#b = 0\n");
    expect(paper).not.toMatch(/one_on|r#/);
  });

  test("of a host has its capacity, with every column that takes room there", () => {
    const rowsOf = (formulation) => printIlp(model, { formulation, block: { resource: "b" } }).match(/^ \w+: .*/gm);
    expect(rowsOf("pooled")).toEqual([" energy: + 6 i#b", " capacity_b: + i#b <= 1"]);
    expect(rowsOf("paper")).toEqual([" energy: + 11 r#i#b + 11 s#i#b", " one_on_b: + r#i#b + s#i#b <= 1"]);
  });

  test("without columns says so", () => {
    expect(printIlp(parseModel(modelOf({ hosts: two, costs: [] })), { block: { resource: "a" } })).toBe(
      "\\ The block of host a has no columns: no implementation fits.\n",
    );
  });

  test.each([
    [{ request: "t" }, 'unknown request "t"'],
    [{ resource: "z" }, 'unknown resource "z"'],
    [{ resource: "cpu0_0" }, '"cpu0_0" is not a host'],
    [{}, "one request or one resource"],
    [{ request: "request0", resource: "resource0" }, "one request or one resource"],
  ])("%j is refused", (block, message) => {
    expect(() => printIlp(parseModel(generateScenario("paper-example")), { block })).toThrow(message);
  });
});
