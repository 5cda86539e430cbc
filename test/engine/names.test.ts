import fc from "fast-check";
import { expect, test } from "vitest";
import {
  checkSolution,
  createEngine,
  createModel,
  loadSnapshot,
  parseModel,
  parseSolution,
  printIlp,
  printModel,
  printSolution,
  saveSnapshot,
  solve,
} from "../../src/index.js";

const catalogue = `resource type Rack { }  container resource type Node { resource type GPU { property watts } }
  label note  property energy
  component Pair { contract pair { requires component a of type Job  requires resource n of type Node } }
  component Job { contract job { requires resource n of type Node with { g of type GPU }  providing energy = g.watts } }
  minimize sum(energy)`;

/** Among them are many that read as the path, or as the quoted name, of another. */
const awkward = fc.constantFrom(
  ...[
    "a",
    "b",
    "A",
    "a.b",
    "a.a",
    "b.a",
    "a.b.a",
    '"a"',
    '"a.b"',
    'a."b"',
    'a."a.b"',
    '"',
    "\\",
    ".",
    " ",
    "a b",
    "7",
    "10.0.0.7",
  ],
  ...[
    "__proto__",
    "constructor",
    "for",
    "a-1",
    "a_1",
    "x/y",
    "// x",
    "/*",
    "[",
    "\n",
    "\n\u0301",
    "\x1b[0m",
    "a\xa0b",
    "\u2028",
    "\ufeff",
    "\ud800",
  ],
  "😀".repeat(256),
);
const name = fc.oneof(
  { arbitrary: awkward, weight: 5 },
  { arbitrary: fc.string({ unit: "binary", minLength: 1 }).map((text) => text.normalize("NFC")), weight: 1 },
);
const names = (length) => fc.uniqueArray(name, { minLength: length, maxLength: length });

const models = fc.tuple(names(3), names(2), names(2), names(3)).map(([top, inner, gpus, requests]) => {
  const gpu = (name, k) => ({ name, resourceType: "GPU", values: { watts: k + 1 } });
  const node = (name) => ({ name, resourceType: "Node", labels: { note: name }, parts: gpus.map(gpu) });
  return createModel({
    catalogue,
    resources: [{ name: top[0], resourceType: "Rack", parts: inner.map(node) }, node(top[1]), node(top[2])],
    requests: requests.map((name, k) => ({ name, target: k === 0 ? "Pair" : "Job", labels: { note: name } })),
  });
});

const holds = (check, numRuns) =>
  fc.assert(fc.asyncProperty(models, check), { seed: 15, numRuns: numRuns * Number(process.env.RUNS ?? 1) });
const bytes = (text) => new TextEncoder().encode(text);
const CONTROL = /[^\P{Cc}\n]/u;

test("any name survives model text and JSON, and each resource is found by its path", () =>
  holds(async (model) => {
    const text = printModel(model);
    expect(text).not.toMatch(CONTROL);
    expect(parseModel(bytes(text)).toJSON()).toEqual(model.toJSON());
    expect(printModel(createModel(JSON.parse(JSON.stringify(model))))).toBe(text);
    for (const resource of [...model.resources, ...model.hosts.flatMap((host) => [host, ...host.parts])]) {
      expect(model.resource(resource.path)).toBe(resource);
      resource.overhead += 1;
    }
    expect(model.hosts.flatMap(({ parts }) => parts).map(({ overhead }) => overhead)).toEqual(Array(8).fill(1));
  }, 60));

test("any name survives plans, solution text, snapshots and LP text", () =>
  holds(async (model) => {
    const engine = createEngine(model, { worker: false });
    const plan = await engine.settled();
    const snapshot = loadSnapshot(bytes(saveSnapshot(engine)));
    await engine.dispose();
    expect(plan.changes).toHaveLength(4);
    for (const { resource, resourcePath } of plan.assignments) expect(model.resource(resource).path).toBe(resourcePath);
    expect([snapshot.plan, snapshot.model.toJSON()]).toEqual([plan, model.toJSON()]);

    const text = printSolution(plan);
    const solution = parseSolution(bytes(text));
    expect(text).not.toMatch(CONTROL);
    for (const given of [plan, solution, parseSolution(printSolution(solution))]) {
      expect(checkSolution(model, given)).toEqual({ valid: true, objective: 3, violations: [] });
    }
    expect((await solve(model, { from: solution })).changes).toEqual([]);
    expect(printIlp(model)).toMatch(/^[ -~\n]*$/);
  }, 40));

test("a plan gives a bare name as it is, and the path where the name would mean another", async () => {
  const node = (name) => ({
    name,
    resourceType: "Node",
    parts: [{ name: "g.0", resourceType: "GPU", values: { watts: 1 } }],
  });
  const rack = { name: "rack1", resourceType: "Rack", parts: [node("n1"), node("ip-10-0-1-5.ec2.internal")] };
  const requests = [0, 1, 2, 3].map((k) => ({ name: `default/web-${k}`, target: "Job" }));
  const plan = await solve(createModel({ catalogue, resources: [rack, node("rack1.n1"), node("10.0.0.7")], requests }));
  expect(new Map(plan.assignments.map(({ resource, resourcePath }) => [resource, resourcePath]))).toEqual(
    new Map([
      ["n1", "rack1.n1"],
      ["ip-10-0-1-5.ec2.internal", 'rack1."ip-10-0-1-5.ec2.internal"'],
      ['"rack1.n1"', '"rack1.n1"'],
      ["10.0.0.7", "10.0.0.7"],
    ]),
  );
  expect(printSolution(plan)).toMatch(/ "default\/web-\d" -> job \{\n {2}n -> "10.0.0.7" \{\n {3}g -> "g.0"\n/);
});
