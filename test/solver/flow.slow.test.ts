import { afterEach, expect, test, vi } from "vitest";
import { LiveIlp } from "../../src/ilp/live-ilp.js";
import { pooled } from "../../src/ilp/pooled/pooled.js";
import { createEngine, generateScenario, parseModel, solve } from "../../src/index.js";
import { declarationsOf } from "../../src/model/model.js";
import { loadHighs, solveMip } from "../../src/solver/backends/highs.js";
import { layOut } from "../../src/solver/problem/block-mip.js";
import { columnsWhere, subproblem } from "../../src/solver/problem/subproblem.js";
import { DualSimplex } from "../../src/solver/simplex/dual-simplex.js";
import { RatioTest } from "../../src/solver/simplex/ratio-test.js";
import { startEngine } from "../support/fleets.js";

/** HiGHS alone on the whole ILP: no pricing, no Lagrangian bound, no core problem. */
async function optimumOf(model) {
  const declarations = declarationsOf(model);
  const { blocks, rowCount } = new LiveIlp(declarations, pooled, { shed: false, moveCost: 0 }).of(declarations);
  const problem = layOut(blocks, rowCount);
  const { mip } = subproblem(
    problem,
    columnsWhere(problem, () => true),
  );
  const { values } = solveMip(await loadHighs(), mip, { gap: 0, seconds: Infinity, shouldStop: () => false });
  return values?.reduce((sum, value, column) => sum + Math.round(value) * mip.cost[column], 0) ?? null;
}

afterEach(() => vi.restoreAllMocks());

/** Returns what counts the simplex method's iterations since it was last asked. */
function watchIterations() {
  const run = vi.spyOn(DualSimplex.prototype, "run");
  return () => {
    const iterations = [...new Set(run.mock.contexts)].reduce((sum, simplex) => sum + simplex.iterations, 0);
    run.mockClear();
    return iterations;
  };
}

const unsplit = (text) =>
  text.replace(
    /energy = \(\((\S+?)\*.*\+\((\S+?)\*.*/g,
    "energy = $1*size^2*cpu_0.frequency/1500 + $2*size*1e5/cpu_0.frequency",
  );

test.each([
  ["ample hardware", generateScenario({ variants: 12, requests: 24, depth: 3, resources: 2, seed: 11 })],
  ["scarce hardware", generateScenario({ variants: 12, requests: 24, depth: 3, resources: 1.05, seed: 12 })],
  ["a cost that does not split", unsplit(generateScenario({ variants: 10, requests: 12, depth: 3, seed: 13 }))],
])("pricing columns in gives the optimum of the whole ILP, change after change: %s", async (_, text) => {
  const model = parseModel(text);
  const engine = createEngine(model, { gap: 0, shed: false, worker: false });
  expect((await engine.settled()).stats.columns).toBeGreaterThan(3000);
  for (let round = 0; round < 6; round++) {
    const plan = await engine.settled();
    const optimum = await optimumOf(model);
    expect(plan.status).toBe(optimum === null ? "infeasible" : "optimal");
    expect(plan.objective ?? 0).toBeCloseTo(optimum ?? 0, 4);

    const [request, host] = [model.requests[round], plan.assignments[5 * round]?.resource];
    if (round % 3 === 0 && host) model.resource(host).available = false;
    else if (round % 3 === 1) request.set("size", 1.5 * request.get("size"));
    else model.apply({ type: "request.remove", request: request.name });
  }
  await engine.dispose();
});

test("after a change, the simplex method goes on from the old basis", async () => {
  const model = parseModel(generateScenario({ variants: 12, requests: 24, depth: 3, resources: 1.3, seed: 11 }));
  const iterations = watchIterations();
  const engine = createEngine(model, { gap: 0, shed: false, worker: false });
  const { assignments } = await engine.settled();
  const cold = iterations();
  for (const { resource } of assignments.slice(0, 5)) {
    model.resource(resource).available = false;
    await engine.settled();
  }
  expect(iterations() / 5).toBeLessThan(cold / 4);
  await engine.dispose();
});

test("columns that partial pricing has missed are made up for, so the LP still proves the optimum", async () => {
  const model = parseModel(generateScenario("large-complex-sw"));
  const missed = vi.spyOn(RatioTest.prototype, "missed");
  const engine = startEngine(model, { shed: false });
  await engine.settled();
  for (const request of model.requests.slice(0, 4)) {
    model.apply({ type: "request.remove", request: request.name });
    const plan = await engine.settled();
    expect(plan).toMatchObject({ status: "optimal", objective: expect.closeTo(await optimumOf(model), 4) });
  }
  expect(missed.mock.results.flatMap(({ value }) => value).length).toBeGreaterThan(0);
});

function overloaded() {
  const model = parseModel(generateScenario({ variants: 14, requests: 10, depth: 4, seed: 14 }));
  model.apply(model.hosts.slice(120).map(({ name }) => ({ type: "resource.remove", resource: name })));
  return model;
}

test("an overloaded fleet serves as many requests as the LP allows, without a search", async () => {
  const phases = new Set();
  const plan = await solve(overloaded(), { shed: true, gap: 0.01, onProgress: ({ phase }) => phases.add(phase) });
  expect(plan.stats.columns).toBeGreaterThan(3000);
  expect([plan.unserved.length, phases.has("search")]).toEqual([3, false]);
  expect(plan.gap).toBeLessThanOrEqual(0.01);
});

const firstPlan = (model, options) => startEngine(model, options).settled();

test.each([1, 2, 3, 7])("a single solve and an engine agree on an overload with %i priorities", async (levels) => {
  const model = overloaded();
  model.apply(
    model.requests.map(({ name }, k) => ({ type: "request.set", request: name, priority: 1 + (k % levels) })),
  );
  const lostBy = ({ unserved }) => unserved.reduce((sum, { request }) => sum + model.request(request).priority, 0);
  const [single, first] = [await solve(model, { shed: true }), await firstPlan(model, { gap: 0 })];
  expect([single.status, first.status, lostBy(single)]).toEqual(["optimal", "optimal", lostBy(first)]);
  expect(single.objective).toBeCloseTo(first.objective, 2);
});

test("a single solve guesses from the bound how much is shed, which saves most iterations", async () => {
  const iterations = watchIterations();
  async function iterationsOf(planFor) {
    await planFor(overloaded(), { shed: true, gap: 0.01 });
    return iterations();
  }
  const [single, engine] = [await iterationsOf(solve), await iterationsOf(firstPlan)];
  expect(single).toBeLessThan(engine / 2);
});

test("under overload, a request that arrives is solved from the old duals of each stage", async () => {
  const model = overloaded();
  const iterations = watchIterations();
  const engine = startEngine(model, { gap: 0.01 });
  await engine.settled();
  const cold = iterations();
  const [{ target, requiring }] = model.requests;
  model.apply({ type: "request.add", name: "late", target, meta: { size: 1000 }, requiring });
  expect((await engine.settled()).unserved).toHaveLength(4);
  expect(iterations()).toBeLessThan(cold / 4);
});

test("with no time at all, a greedy plan claims no more than it has proven", async () => {
  const model = parseModel(generateScenario({ variants: 4, requests: 6, resources: 20, seed: 15 }));
  const [rushed, best] = [await solve(model, { timeLimit: 0 }), await solve(model)];
  expect(rushed.status).toBe("feasible");
  expect(rushed.objective).toBeLessThanOrEqual(best.objective * (1 + rushed.gap));

  const shedding = await solve(overloaded(), { shed: true, timeLimit: 0 });
  expect(shedding).toMatchObject({ status: "feasible", gap: null });
  expect(shedding.assignments.length).toBeGreaterThan(0);
});

test("annealing finds shadow prices that are far above the costs, so that few iterations are left", async () => {
  const iterations = watchIterations();
  const plan = await solve(parseModel(generateScenario("huge")));
  expect(plan).toMatchObject({ status: "optimal", objective: expect.closeTo(6514815.37, 2) });
  expect(iterations()).toBeLessThan(500);
});
