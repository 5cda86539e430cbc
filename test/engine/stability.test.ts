import fc from "fast-check";
import { afterEach, describe, expect, test } from "vitest";
import { checkSolution, createEngine, parseModel, parseSolution, printSolution, solve } from "../../src/index.js";
import { declarationsOf } from "../../src/model/model.js";
import { arbitraryModel, randomEvent } from "../support/arbitrary-models.js";

const engines = [];
const start = (model, options) => engines[engines.push(createEngine(model, { worker: false, gap: 0, ...options })) - 1];
afterEach(() => Promise.all(engines.splice(0).map((engine) => engine.dispose())));

/** One deployment for each request, costing its size times its host's watts. */
const fleet = (watts, requests) =>
  parseModel(`container resource type Node { property watts }  property energy  meta size
    ${Object.entries(watts)
      .map(([name, value]) => `resource ${name}:Node { watts = ${value} }`)
      .join("\n")}
    component Job { contract run { requires resource n of type Node  providing energy = size * n.watts } }
    ${Object.entries(requests)
      .map(([name, body]) => `request ${name} for Job { ${body} }`)
      .join("\n")}
    minimize sum(energy)`);
const hostsOf = (plan) => Object.fromEntries(plan.assignments.map(({ request, resource }) => [request, resource]));
const ONE = "meta size = 1";

describe("no churn", () => {
  test("a plan within the gap stays, and one beyond it goes", async () => {
    const model = fleet({ a: 100, b: 101 }, { job: ONE });
    const engine = start(model, { gap: 0.05 });
    await engine.settled();
    model.resource("b").set("watts", 96);
    expect(await engine.settled()).toMatchObject({
      status: "feasible",
      objective: 100,
      changes: [],
      gap: expect.closeTo(4 / 96, 9),
    });
    model.resource("b").set("watts", 95);
    expect(await engine.settled()).toMatchObject({ status: "optimal", objective: 95, changes: [{ kind: "move" }] });
  });

  test("among equal hosts, a failure moves only what ran there, and a return moves nothing", async () => {
    const names = Array.from({ length: 12 }, (_, k) => k);
    const model = fleet(
      Object.fromEntries(names.map((k) => [`n${k}`, 5])),
      Object.fromEntries(names.slice(0, 8).map((k) => [`r${k}`, `meta size = ${1 + (k % 3)}`])),
    );
    const engine = start(model);
    for (let round = 0; round < 8; round++) {
      const host = model.resource((await engine.settled()).assignments[round].resource);
      host.available = false;
      expect((await engine.settled()).changes).toHaveLength(1);
      host.available = true;
      expect((await engine.settled()).changes).toEqual([]);
    }
    model.apply({ type: "request.add", name: "late", target: "Job", meta: { size: 9 } });
    expect((await engine.settled()).changes).toMatchObject([{ kind: "start", request: "late" }]);
  });

  test("whenever the running plan is still valid and within the gap, nothing changes", async () => {
    let stayed = 0;
    const seeds = fc.array(fc.noBias(fc.integer()), { minLength: 4, maxLength: 6 });
    const models = arbitraryModel({ without: ["objectives", "overload", "negative costs"] });
    const property = fc.asyncProperty(models, seeds, fc.constantFrom(0, 1e-4, 0.2), async (text, events, gap) => {
      const model = parseModel(text);
      const engine = start(model, { gap, shed: false });
      for (const seed of events) {
        const running = await engine.settled();
        model.apply(randomEvent(declarationsOf(model), seed));
        const [plan, best, verdict] = [await engine.settled(), await solve(model), checkSolution(model, running)];
        if (plan.objective !== null)
          expect(plan.objective - best.objective).toBeLessThanOrEqual((plan.gap + 1e-12) * Math.abs(best.objective));
        if (plan === running || !verdict.valid || verdict.objective > best.objective * (1 + 0.999 * gap)) continue;
        expect(plan.changes).toEqual([]);
        stayed++;
      }
    });
    await fc.assert(property, { numRuns: 80, seed: 4 });
    expect(stayed).toBeGreaterThan(30);
  });
});

describe("moveCost", () => {
  test.each([
    [9.5, "b"],
    [10, "a"],
    [1e18, "a"],
  ])("at %s, a saving of 10 ends on %s", async (moveCost, host) => {
    const model = fleet({ a: 20, b: 30 }, { job: ONE });
    const engine = start(model, { moveCost });
    await engine.settled();
    model.resource("b").set("watts", 10);
    const plan = await engine.settled();
    expect([hostsOf(plan).job, plan.status, plan.objective]).toEqual([host, "optimal", host === "a" ? 20 : 10]);
  });

  test.each([
    [0, 3],
    [1e3, 1],
    [1e18, 1],
  ])("at %s, the failure of the best host moves %i", async (moveCost, moves) => {
    const sizes = { large: "meta size = 30", middle: "meta size = 20", small: "meta size = 10" };
    const model = fleet({ a: 1, b: 2, c: 3, d: 4 }, sizes);
    const engine = start(model, { moveCost });
    await engine.settled();
    model.resource("a").available = false;
    expect((await engine.settled()).changes).toHaveLength(moves);
  });

  test("`from` seeds the running plan, also as a parsed solution", async () => {
    const text = printSolution(await solve(fleet({ a: 20, b: 30 }, { job: ONE })));
    const model = fleet({ a: 20, b: 10 }, { job: ONE });
    expect(await solve(model, { from: parseSolution(text), moveCost: 11 })).toMatchObject({
      objective: 20,
      changes: [],
    });
    expect((await solve(model, { from: parseSolution(text) })).changes).toMatchObject([
      { from: { resource: "a" }, to: { resource: "b" } },
    ]);
  });
});

describe("a pinned request", () => {
  async function pinned(watts, options) {
    const model = fleet(watts, { job: ONE });
    const engine = start(model, options);
    await engine.settled();
    model.request("job").pinned = true;
    return { model, engine };
  }
  const vip = { type: "request.add", name: "vip", target: "Job", meta: { size: 100 }, priority: 1e9 };

  test("keeps its host from a request that would gain more there, until it is released", async () => {
    const { model, engine } = await pinned({ a: 1, b: 9 });
    model.apply(vip);
    expect(hostsOf(await engine.settled())).toEqual({ job: "a", vip: "b" });
    model.request("job").pinned = false;
    expect(hostsOf(await engine.settled())).toEqual({ job: "b", vip: "a" });
  });

  test("is not shed for a higher priority", async () => {
    const { model, engine } = await pinned({ a: 1 });
    model.apply(vip);
    expect(await engine.settled()).toMatchObject({ changes: [], unserved: [{ request: "vip" }] });
  });

  test("moves when its host fails, and then stays in its new place", async () => {
    const { model, engine } = await pinned({ a: 1, b: 2, c: 3 });
    model.resource("a").available = false;
    expect(hostsOf(await engine.settled())).toEqual({ job: "b" });
    model.resource("a").available = true;
    expect(await engine.settled()).toMatchObject({ status: "optimal", changes: [] });
  });

  test("has no claim above its priority once it has to move", async () => {
    const { model, engine } = await pinned({ a: 1, b: 2 });
    model.apply(vip);
    await engine.settled();
    model.resource("a").available = false;
    expect(hostsOf(await engine.settled())).toEqual({ vip: "b" });
  });
});

describe("shedding", () => {
  /** `wide` takes both hosts, and is far cheaper than `left` and `right`, which take one each. */
  const contest = (wide, left, right) =>
    parseModel(`container resource type Node { }  property energy
      resource a:Node { }  resource b:Node { }
      component One { contract one { requires resource n of type Node  providing energy = 1e9 } }
      component Half { contract half { requires resource n of type Node } }
      component Two { contract two { requires component h of type Half  requires resource n of type Node  providing energy = 1e-6 } }
      request wide for Two { priority ${wide} }  request left for One { priority ${left} }  request right for One { priority ${right} }
      minimize sum(energy)`);

  test.each([
    [1e9, 1e9, 1e-9, ["wide"]],
    [1e9 + 1, 1e9, 1, ["left", "right"]],
    [0.3, 0.1, 0.2, ["left", "right"]],
    [0.3, 0.1, 0.2000000000000001, ["wide"]],
    [19_999, 9_999, 10_001, ["wide"]],
    [1e300, 1e300, 1e-300, ["wide"]],
  ])("priorities %s against %s and %s shed %j", async (wide, left, right, shed) => {
    const plan = await solve(contest(wide, left, right), { shed: true });
    expect([plan.status, plan.unserved.map(({ request }) => request)]).toEqual(["optimal", shed]);
  });

  test("a shed request comes back with the capacity", async () => {
    const model = fleet({ a: 1, b: 2 }, { low: ONE, high: `${ONE} priority 2` });
    const engine = start(model);
    model.resource("a").available = false;
    expect(hostsOf(await engine.settled())).toEqual({ high: "b" });
    model.resource("a").available = true;
    expect(await engine.settled()).toMatchObject({ unserved: [], changes: [{ kind: "start", request: "low" }] });
  });

  test("under a maximum, shedding everything is a plan", async () => {
    const model = parseModel(`container resource type Node { }  property energy  resource a:Node { offline }
      component Job { contract run { requires resource n of type Node  providing energy = 0 } }
      request Job { }  minimize maximum(energy)`);
    expect(await solve(model, { shed: true })).toMatchObject({ status: "optimal", objective: 0, assignments: [] });
  });
});
