import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { solveSettings } from "../../src/engine/options.js";
import { solveUntil } from "../../src/engine/solve.js";
import { createEngine, parseModel, solve } from "../../src/index.js";
import { declarationsOf } from "../../src/model/model.js";
import { externalSolver } from "../../src/solver/backends/external/external-solver.js";
import { arbitraryModel, randomEvent } from "../support/arbitrary-models.js";
import { bruteForce } from "../support/brute-force.js";
import { findProgram, lacks } from "../support/environment.js";

const SLOW = 120_000;
const runs = (numRuns) => ({ seed: 1, numRuns });
const seeds = fc.array(fc.noShrink(fc.integer()), { minLength: 3, maxLength: 3 });

function expectBest(plan, model, options = {}, statuses = ["optimal"]) {
  const declarations = declarationsOf(model);
  const best = bruteForce(declarations, options);
  if (!best) return expect(plan.status).toBe("infeasible");
  expect(statuses).toContain(plan.status);

  const { sense, aggregate, property } = declarations.catalogue.objective;
  const { moveCost = 0 } = options;
  const moves = plan.changes.filter(({ kind, request }) => kind !== "start" && declarations.requests.has(request));
  const score = (objective, count) => (sense === "maximize" ? -objective : objective) + moveCost * count;
  const costs = plan.assignments.map(({ provides }) => provides[property] ?? 0);
  const magnitude = costs.reduce((sum, cost) => sum + Math.abs(cost), moveCost * moves.length + Math.abs(best.sum));
  const slack = (1e-9 + (plan.gap ?? 0)) * magnitude;
  const expectNear = (a, b) => expect(Math.abs(a - b), `${a} is not ${b}`).toBeLessThanOrEqual(slack);

  const served = [...declarations.requests.values()].filter(({ name }) =>
    plan.assignments.some(({ request }) => request === name),
  );
  const priority = served.reduce((sum, request) => sum + request.priority, 0);
  expect(Math.abs(priority - best.priorityServed)).toBeLessThanOrEqual(1e-15 * priority);
  expectNear(score(plan.objective, moves.length), score(best.objective, best.moves));
  const sum = costs.reduce((total, cost) => total + cost, 0);
  if (aggregate === "maximum" && moveCost === 0 && plan.status === "optimal") expectNear(sum, best.sum);
}

describe("the paper's formulation agrees with brute force", { timeout: SLOW }, () => {
  test.each([false, true])("with shed %s", async (shed) => {
    const property = fc.asyncProperty(arbitraryModel(), async (text) => {
      const model = parseModel(text);
      expectBest(await solve(model, { formulation: "paper", shed }), model, { shed });
    });
    await fc.assert(property, runs(100));
  });

  test("in an engine, after each change, with and without a move cost", async () => {
    const moveCosts = fc.constantFrom(0, 0.3, 4, 1e12);
    const property = fc.asyncProperty(arbitraryModel(), seeds, moveCosts, async (text, steps, moveCost) => {
      const model = parseModel(text);
      const engine = createEngine(model, { formulation: "paper", gap: 0, moveCost, worker: false });
      try {
        let running = await engine.settled();
        for (const seed of steps) {
          model.apply(randomEvent(declarationsOf(model), seed));
          const plan = await engine.settled();
          if (plan !== running) expectBest(plan, model, { shed: true, moveCost, running });
          running = plan;
        }
      } finally {
        await engine.dispose();
      }
    });
    await fc.assert(property, runs(60));
  });
});

test("both formulations agree on pinned requests", { timeout: SLOW }, async () => {
  const property = fc.asyncProperty(arbitraryModel(), seeds, async (text, steps) => {
    const model = parseModel(text);
    const from = await solve(model, { shed: true });
    for (const request of declarationsOf(model).requests.keys())
      model.apply({ type: "request.set", request, pinned: true });
    for (const seed of steps) model.apply(randomEvent(declarationsOf(model), seed, { pins: true }));

    const pooled = await solve(model, { from, shed: true });
    const paper = await solve(model, { from, shed: true, formulation: "paper" });
    expect(paper.status).toBe("optimal");
    expect(Math.abs(paper.objective - pooled.objective)).toBeLessThanOrEqual(1e-9 * Math.abs(pooled.objective) + 1e-12);
  });
  await fc.assert(property, runs(50));
});

describe.each(["glpsol", "cbc"])("%s agrees with brute force", (name) => {
  const options = { timeout: SLOW, skip: lacks(findProgram(name)) };
  test.each(["paper", "pooled"])("on the %s formulation", options, async (formulation) => {
    const property = fc.asyncProperty(arbitraryModel(), fc.boolean(), async (text, shed) => {
      const model = parseModel(text);
      const plan = await solveUntil(model, solveSettings({ formulation, shed }), { solver: externalSolver(name) });
      // These programs cannot tell all costs apart, and then nothing is proven.
      expectBest(plan, model, { shed }, ["optimal", "feasible"]);
    });
    await fc.assert(property, runs(25));
  });
});
