import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkSolution, parseModel, parseSolution, printModel } from "../../src/index.js";
import { parseDeclarations } from "../../src/language/parse-model.js";
import { endOfNumber, numberAt } from "../../src/language/syntax/scan.js";
import { errorOf } from "./samples.js";

const cluster = `resource type Rack {
  container resource type Node { capacity unlimited  property memory  resource type GPU { property share } }
}
label zone  label arch  meta size  property delay  property power
resource north:Rack {
  label zone = "a"  overhead 300
  resource "10.0.0.1":Node { label arch = "arm64"  overhead 20  memory = 8  resource g0:GPU { share = 1  overhead 1 } }
  resource spare:Node { label arch = "arm64"  capacity 1  memory = 8 }
}
resource south:Rack { label zone = "b"  resource far:Node { cordoned  memory = 4 } }
component Search {
  contract replicated {
    requires component main, copy of type Index
    requires resource node of type Node with { gpu of type GPU }
    requiring node.arch in ("arm64", "amd64")
    requiring gpu.zone = zone
    consuming node.memory = size
    consuming gpu.share = 0.25
    placing main, copy apart by zone
    placing node, main together
    providing delay = 2 + max(main.delay, copy.delay)
  }
}
component Index {
  contract plain { requires resource n of type Node  consuming n.memory = 4  providing delay = ceil(n.memory / 3)  providing power = 5 }
}
request "shop/search" for Search { meta size = 4  label zone = "a"  pinned  requiring delay <= 5  requiring zone != "" }
minimize sum(power)`;

test("printing loses none of them", () => {
  const model = parseModel(printModel(parseModel(cluster)));
  expect(printModel(model)).toBe(printModel(parseModel(cluster)));
  expect(model.hosts).toMatchObject([
    { path: 'north."10.0.0.1"', capacity: Infinity, overhead: 20, cordoned: false, labels: { arch: "arm64" } },
    { capacity: 1 },
    { cordoned: true },
  ]);
  expect(model.request("shop/search")).toMatchObject({
    pinned: true,
    labels: { zone: "a" },
    requiring: ["delay <= 5", 'zone != ""'],
  });
});

test("labels are merged, and null removes one", () => {
  const model = parseModel(cluster);
  const spare = model.resource("spare");
  spare.labels = { zone: "c" };
  expect(spare.labels).toEqual({ arch: "arm64", zone: "c" });
  model.apply({ type: "resource.set", resource: "spare", labels: { arch: null }, capacity: "unlimited" });
  expect([spare.labels, spare.capacity, model.version]).toEqual([{ zone: "c" }, Infinity, 2]);
  model.request("shop/search").labels = { arch: "nothing reads this" };
  expect(model.version).toBe(2);
});

test.each(["label", "overhead", "cordoned", "unlimited", "consuming", "placing", "apart", "by", "in", "pinned", "min"])(
  "%s is no reserved word",
  (word) => {
    for (const name of ["memory", "size", "zone", "main", "node", "spare", "Node"]) {
      const renamed = (text) => text.replace(new RegExp(`\\b${name}\\b`, "g"), word);
      expect(printModel(parseModel(renamed(cluster)))).toBe(renamed(printModel(parseModel(cluster))));
    }
  },
);

test("a text keeps spaces that would be plain ones outside it", () => {
  const model = parseModel(
    `// a lone " \xa0\n${cluster.replace('"b"', '"b\xa0\u2028"').replace("meta size", "meta\xa0size")}`,
  );
  expect(model.resource("south").labels.zone).toBe("b\xa0\u2028");
});

test("a number reads as the nearest double", () => {
  const spelling = fc.stringMatching(/^(\d{1,17}\.?\d{0,17}|\.\d{1,17})(e-?\d)?$/);
  const property = fc.property(spelling, (text) => numberAt(text, 0, endOfNumber(`${text}e`, 0)) === Number(text));
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

// What is replaced, by what, and the message. "§" marks the place that the error must name.
test.each([
  ['"10.0.0.1"', "§10.0.0.1", "stands in double quotes"],
  ["spare:", "spare§.local:", "stands in double quotes"],
  ['"10.0.0.1"', '§""', "the name is empty"],
  ['"10.0.0.1"', `§"${"-".repeat(257)}"`, "the name is longer than the limit of 256 characters"],
  ['"10.0.0.1"', '§"C:\\disk"', "JSON's escapes"],
  ['= "b"', "= §'b'", "plain double quotes"],
  ['= "b"', "= §b", "expected a text in double quotes"],
  ['label zone = "b"', 'zone = §"b"', 'label zone = "b"'],
  ['label zone = "b"', "§zone = 2", '"zone" is a label'],
  ['label zone = "b"', 'label §zome = "b"', 'unknown label "zome"; did you mean "zone"?'],
  ['label zone = "b"', 'label zone = "b" label §zone = "c"', "duplicate text for the label"],
  ["label arch ", "label arch label §arch ", "duplicate label"],
  ["overhead 300", "§overhead -1", "an overhead is 0 or more"],
  ["overhead 300", "§overhead = 300", 'did you mean "overhead 300"?'],
  ["capacity unlimited", "§capacity = 3", 'without "="'],
  ["overhead 300", "§capacity = unlimited", 'without "="'],
  ["overhead 300", "§cordoned = true", "the word alone"],
  ["pinned", "§pinned = true", "the word alone"],
  ["pinned", "§priority = 2", 'without "="'],
  ["gpu.zone = zone", "gpu.zone = §north", 'a text stands in double quotes: "north"'],
  ["gpu.zone = zone", "gpu.zone = §zome", 'did you mean "zone"?'],
  ["gpu.zone = zone", "gpu.zone = zone §and gpu.share > 0", "clause of its own"],
  ["gpu.zone = zone", 'gpu.zone §not in ("a")', 'a clause with "!="'],
  ["capacity unlimited", "capacity unlimited §capacity 2", "duplicate capacity"],
  ["capacity unlimited", "capacity §unlimted", 'did you mean "unlimited"?'],
  ["gpu.zone = zone", "§gpu.zone < zone", "labels have no order"],
  ["gpu.zone = zone", "gpu.§zone = 2", '"zone" is a label, which is no number'],
  ["gpu.zone = zone", "gpu.zone = §size", '"size" is a number'],
  ["gpu.zone = zone", 'gpu.§share in ("1")', '"gpu.share" is a number'],
  ["gpu.zone = zone", "§main.zone = zone", "only resources and requests have labels"],
  ["= 0.25", "= 1 + §zone", '"zone" is a label, which is no number'],
  ["= 0.25", '= §"a"', "a text is no number"],
  ["gpu.share = 0.25", "§gpu.share <= 1", 'an amount follows "="'],
  ["gpu.share = 0.25", "§share = 1", "consumes a value of its host or of a part"],
  ["gpu.share = 0.25", "§main.delay = 1", "consumes a value of its host or of a part"],
  ["= 0.25", "= 0.25 consuming §node.gpu.share = 1", "duplicate consumption"],
  ["pinned", "§consuming size = 1", "a request consumes nothing"],
  ["max(", "§maximum(", 'unknown function "maximum"'],
  ["max(", "§abs(", '"abs" takes one operand, but has 2'],
  ["placing node, main", "§placing main", "two names or more"],
  ["placing node, main", "placing main, §main", "named twice"],
  ["placing node, main", "placing §gpu, main", '"gpu" is a part'],
  ["placing node, main", "placing node, §mian", 'did you mean "main"?'],
  ["by zone", "by §Rak", 'did you mean "Rack"?'],
])("%s as %s is a mistake", (before, after, message) => {
  const marked = cluster.replace(before, () => after);
  const lines = marked.slice(0, marked.indexOf("§")).split("\n");
  const { reason, line, column } = errorOf(() => parseDeclarations(marked.replace("§", "")));
  expect({ reason, line, column }).toEqual({
    reason: expect.stringContaining(message),
    line: lines.length,
    column: lines.at(-1).length + 1,
  });
});

test("a name that is both a type and a label is a mistake only after by", () => {
  expect(() => parseModel(`${cluster} label Rack`)).not.toThrow();
  expect(() => parseModel(`${cluster} resource type zone { }`)).toThrow("both a resource type and a label");
});

describe("the checker", () => {
  const solution = (main = '"10.0.0.1"', copy = "far") =>
    parseSolution(`solution { "shop/search" -> replicated { node -> north."10.0.0.1" { gpu -> g0 }
      main -> plain { n -> ${main} }  copy -> plain { n -> ${copy} } } }`);
  const judge = (text, given = solution()) => checkSolution(parseModel(text), given);

  test.each([
    ["minimize sum", 331],
    ["maximize sum", -311],
    ["minimize maximum", 5],
  ])("counts each overhead once, under %s", (goal, objective) => {
    expect(judge(cluster.replace("minimize sum", goal))).toEqual({ valid: true, objective, violations: [] });
  });

  test("allows a total to exceed its value by rounding, and no more", () => {
    expect(judge(cluster.replace("size = 4", "size = 4.000000000007")).valid).toBe(true);
    expect(judge(cluster.replace("size = 4", "size = 4.000000000009")).violations).toMatchObject([
      { kind: "capacity", resource: 'north."10.0.0.1"', right: 8 },
    ]);
  });

  test.each([
    ["size = 4", "size = -1", "consumes node.memory = size, but the amount is -1"],
    ["= 0.25", "= 1 / 0", "the amount is Infinity"],
    ["share = 1", "", "has no share"],
    ['label arch = "arm64"', "", 'in ("arm64", "amd64"), but the left side is missing'],
    ['label zone = "a"  pinned', 'label zone = "b"', 'the left side is "a" and the right side is "b"'],
    ['zone != ""', 'arch != ""', 'the request requires arch != "", but the left side is missing'],
    ['label zone = "b"', 'label zone = "a"', 'places main, copy apart by zone, but they are at "a" and "a"'],
    ['label zone = "b"', "", '"south.far" lacks that label'],
    ["apart by zone", "together by Rack", 'they are at "north" and "south"'],
    ["apart by zone", "apart by GPU", "is in no GPU"],
    ["delay <= 5", "delay < 5", "the left side is 5"],
  ])("catches %s as %s", (before, after, message) => {
    expect(judge(cluster.replace(before, after)).violations).toMatchObject([
      { kind: "clause", message: expect.stringContaining(message) },
    ]);
  });

  test("tells hosts apart within one zone", () => {
    expect(judge(cluster, solution("spare")).violations).toMatchObject([{ clause: "node, main together" }]);
  });
});
