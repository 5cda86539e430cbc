import { describe, expect, test } from "vitest";
import { evaluate } from "../../src/language/expression.js";
import { parseDeclarations } from "../../src/language/parse-model.js";
import { errorOf, fleet } from "./samples.js";

const contractOf = (text) => parseDeclarations(text, "f").catalogue.components.get("Detect").implementations[0];
const energyOf = (expression, text = fleet) =>
  contractOf(text.replace("size * node.watts", expression)).providing.get("energy").value;

test("resources and requests get their defaults", () => {
  const { resources, requests, catalogue } = parseDeclarations(fleet);
  expect(resources.get("edge")).toMatchObject({ capacity: 1, offline: false, values: new Map([["watts", 5]]) });
  expect(resources.get("edge").parts[0].type).toBe(catalogue.types[0].types[0]);
  expect(requests.get("camera")).toMatchObject({ priority: 1, pinned: false, meta: new Map([["size", 480]]) });
  expect(requests.get("camera").target).toBe(catalogue.components.get("Detect"));
  expect(catalogue.properties.get("frequency")).toBe("MHz");
});

test("capacity, offline and priority are read", () => {
  const text = fleet.replace("watts = 5", "offline capacity 0 watts = -5").replace("= 480", "= 480 priority 2.5");
  const { resources, requests } = parseDeclarations(text);
  expect(resources.get("edge")).toMatchObject({ capacity: 0, offline: true, values: new Map([["watts", -5]]) });
  expect(requests.get("camera").priority).toBe(2.5);
});

test("a request without a name is named by its position among all requests", () => {
  const { requests } = parseDeclarations(`request Store {} ${fleet} request Store {}`);
  expect([...requests.keys()]).toEqual(["request0", "camera", "request2"]);
});

test("clauses and provisions know their place", () => {
  const { requiring, providing } = contractOf(fleet);
  expect(requiring[1].at).toEqual({ file: "f", line: 17, column: 5 });
  expect(providing.get("energy").at).toEqual({ file: "f", line: 19, column: 5 });
});

test.each([
  ["-2^2", -4],
  ["2^3^2", 512],
  ["2^-1 * 4", 2],
  ["10 - 3 - 2", 5],
  ["12 / 3 / 2", 2],
  ["1 + 2 * (3 - -1)", 9],
  ["12. + .5 + 1.0E7 + 25e-2", 10000012.75],
  ["6 /* a */ / // b\n 2", 3],
])("%j is %d", (expression, value) => {
  expect(evaluate(energyOf(expression), () => Number.NaN)).toBe(value);
});

test.each(Object.entries({ "<": "<", "<=": "<=", "≤": "<=", "=": "=", "==": "=", "≠": "!=", "≥": ">=", ">": ">" }))(
  "the comparator %s is %s",
  (spelling, comparator) => {
    expect(contractOf(fleet.replace(">= 1000", `${spelling} 1000`)).requiring[0].comparator).toBe(comparator);
  },
);

describe("paths", () => {
  test.each([
    ["size", { kind: "meta", name: "size" }],
    ["quality", { kind: "own", property: "quality" }],
    ["node.watts", { kind: "part", part: 0, property: "watts" }],
    ["cpu.frequency", { kind: "part", part: 1, property: "frequency" }],
    ["node.cpu.frequency", { kind: "part", part: 1, property: "frequency" }],
    ["db.energy", { kind: "instance", instance: "db", property: "energy" }],
  ])("%s", (path, reference) => {
    expect(energyOf(path)).toEqual(reference);
  });

  test("parts that are named together each get the parts below them", () => {
    const text = fleet.replace("CPU }", "CPU } requires resource a, b of type CPU with { core of type CPU }");
    const { parts } = contractOf(text);
    expect(parts.map(({ name, parent }) => `${name}${parent}`).join()).toBe("node-1,cpu0,a0,core2,b0,core4");
    expect(energyOf("b.core.frequency", text).part).toBe(5);
    expect(errorOf(() => energyOf("core.frequency", text)).reason).toContain('"node.a.core" or "node.b.core"');
  });
});

test("a type name means the type in the parent's type, else the only one", () => {
  const phone =
    "resource type Phone { resource type CPU {} } resource p:Phone { resource c:CPU {} resource n:Node {} }";
  const { resources, catalogue } = parseDeclarations(fleet + phone);
  expect(resources.get("edge").parts[0].type).toBe(catalogue.types[0].types[0]);
  expect(resources.get("p").parts[0].type).toBe(catalogue.types[1].types[0]);
  expect(resources.get("p").parts[1].type).toBe(catalogue.types[0]);
  expect(errorOf(() => parseDeclarations(`${fleet}${phone} resource loose:CPU {}`)).reason).toContain("ambiguous");
});

test('a top-level property needs no "using"', () => {
  const { catalogue } = parseDeclarations(`${fleet.replace("watts = 5", "free = 1")} property free property idle`);
  expect(catalogue.types[0].properties).toEqual(["watts", "free"]);
});
