import { describe, expect, test } from "vitest";
import { generateScenario, parseModel, printModel, solve } from "../../src/index.js";
import { hostsOf, startEngine, tinyFleet } from "../support/fleets.js";

/** Hosts that nothing can use, which make a fleet too large for the solver to break ties. */
const IDLE = Object.fromEntries(Array.from({ length: 50 }, (_, k) => [`idle${k}`, "1 capacity 0"]));

/** The same problem, in which an amount and not the capacity keeps each host to one deployment. */
const packed = (model) =>
  parseModel(
    printModel(model)
      .replace(/container resource type (\w+) {/, "property room  $& capacity unlimited  using property room")
      .replace(/resource \w+:(N|ComputeNode) {/g, "$& room = 3")
      .replace(/requires resource (\w+) /g, "consuming $1.room = 2  $&"),
  );

describe.each([
  ["pooled", "small", {}],
  ["paper", "small", {}],
  ["pooled", "large", IDLE],
  ["paper", "large", IDLE],
  ["pooled", "small packed", {}, packed],
  ["paper", "small packed", {}, packed],
  ["pooled", "large packed", IDLE, packed],
  ["paper", "large packed", IDLE, packed],
])("of equally good plans, %s takes the gentlest on a %s fleet", (formulation, _, idle, adapt = (model) => model) => {
  const runs = (request, implementation, resource) => ({
    request,
    path: [],
    implementation,
    resource,
    hostInstance: "n",
    parts: [],
  });
  const next = (model, assignments, options) =>
    startEngine(adapt(model), { formulation, gap: 1e-4, from: { assignments }, ...options }).settled();
  const told = ({ changes }) =>
    changes.map(({ kind, request, to }) => [kind, request, to?.resource].join(" ").trim()).sort();

  test.each([
    ["a", "b"],
    ["b", "a"],
  ])("when the host of y fails, only y stops: x on %s", async (ofX, ofY) => {
    const model = tinyFleet({ a: 1, b: 1, ...idle }, "request x for S { } request y for S { }");
    model.resource(ofY).available = false;
    expect(told(await next(model, [runs("x", "v1", ofX), runs("y", "v1", ofY)]))).toEqual(["stop y"]);
  });

  test.each([
    ["", 0],
    ["pinned", 0],
    ["", 1],
  ])("two upgrades are two moves in place: %s, moveCost %s", async (pin, moveCost) => {
    const requests = ["x", "y"].map((name) => `request ${name} for S { ${pin} requiring q >= 2 }`).join("\n");
    const plan = await next(
      tinyFleet({ a: 1, b: 1, ...idle }, requests),
      [runs("x", "v1", "b"), runs("y", "v1", "a")],
      { moveCost },
    );
    expect(told(plan)).toEqual(["move x b", "move y a"]);
  });

  test("an arrival takes the free host", async () => {
    const model = tinyFleet({ a: 1, b: 2, ...idle }, "request x for U { } request y for S { }");
    expect(told(await next(model, [runs("x", "u", "a")]))).toEqual(["start y b"]);
  });

  test("a gain for one request does not stir up the others", async () => {
    const requests = "request new for S { } request x for U { } request y for S { } request z for U { }";
    const model = tinyFleet({ a: 2, b: 3, c: 9, d: 1, e: 4, ...idle }, requests);
    const plan = await next(model, [runs("x", "u", "b"), runs("y", "v1", "a"), runs("z", "u", "c")]);
    expect(hostsOf(plan)).toMatchObject({ x: "b", y: "a" });
    expect(plan.objective).toBe(10);
  });

  test("a gain for one request does not shed another for its twin", async () => {
    const requests = "request twin for U { } request x for U { } request late for U { } request z for U { priority 2 }";
    const model = tinyFleet({ a: 1, b: 2, ...idle }, requests);
    expect(told(await next(model, [runs("x", "u", "a"), runs("z", "u", "gone")]))).toEqual(["move z b"]);
  });
});

const SCENARIO = generateScenario({ variants: 6, requests: 12, depth: 3, resources: 2, seed: 11 });
const from = await solve(parseModel(SCENARIO));

describe.each([
  ["counted", SCENARIO],
  ["packed", printModel(packed(parseModel(SCENARIO)))],
])("with no time to solve, the running plan on %s hosts is repaired", (_, text) => {
  describe.each(["pooled", "paper"])("%s", (formulation) => {
    test.each([0, 1000])("three failed hosts cost about three moves, at a moveCost of %s", async (moveCost) => {
      const model = parseModel(text);
      for (const k of [3, 30, 57]) model.resource(from.assignments[k].resource).available = false;
      const plan = await solve(model, { formulation, from, moveCost, shed: true, timeLimit: 0 });
      expect(plan.unserved).toEqual([]);
      expect(new Set(plan.changes.map(({ kind }) => kind))).toEqual(new Set(["move"]));
      expect(plan.changes.length).toBeLessThanOrEqual(6);
    });

    test("without shed, an arrival starts and nothing stops", async () => {
      const model = parseModel(text);
      const [{ target, meta, requiring }] = model.requests;
      model.apply({ type: "request.add", name: "late", target, meta, requiring });
      const plan = await solve(model, { formulation, from, timeLimit: 0 });
      expect(plan.status).toBe("feasible");
      expect(plan.changes.filter(({ kind }) => kind === "stop")).toEqual([]);
    });

    test("with shed and nothing running, there is a plan", async () => {
      const plan = await solve(parseModel(text), { formulation, shed: true, timeLimit: 0 });
      expect(plan.status).toBe("feasible");
      expect(plan.unserved.length).toBeLessThan(4);
    });
  });
});
