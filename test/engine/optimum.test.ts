import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createEngine, generateScenario, parseModel, printModel, solve } from "../../src/index.js";
import { declarationsOf } from "../../src/model/model.js";
import { expectBest } from "../support/agreement.js";
import { arbitraryModel, randomEvent } from "../support/arbitrary-models.js";
import { readFixture } from "../support/environment.js";

/** A longer run: RUNS=100 SEED=7 npx vitest run optimum */
const runs = (count) => ({ numRuns: count * Number(process.env.RUNS ?? 1), seed: Number(process.env.SEED ?? 2018) });
const eventSeeds = fc.array(fc.noShrink(fc.noBias(fc.integer())), { minLength: 1, maxLength: 8 });

describe("known optima", () => {
  test.each(Object.entries(JSON.parse(readFixture("cases/expected.json"))))("%s gives %s", async (file, objective) => {
    const plan = await solve(parseModel(readFixture(`cases/${file}`)));
    expect(plan).toMatchObject({ status: objective === null ? "infeasible" : "optimal", objective });
  });
});

describe.each(["pooled", "paper"])("costs at the ends of what doubles hold, %s", (formulation) => {
  const modelWith = (factor) =>
    parseModel(`container resource type Node { property watts }  property energy  meta size
      resource a:Node { watts = 1 }  resource b:Node { watts = 2 }
      component Job { contract run { requires resource n of type Node  providing energy = ${factor} * size * n.watts } }
      request small for Job { meta size = 1 }  request large for Job { meta size = 2 }  minimize sum(energy)`);

  test.each([1e-300, 1e190])("%s is solved", async (factor) => {
    expect(await solve(modelWith(factor), { formulation })).toMatchObject({ status: "optimal", objective: 4 * factor });
  });

  test("a sum that would overflow is refused, not called infeasible", async () => {
    await expect(solve(modelWith(4.4e307), { formulation })).rejects.toThrow("the solver takes at most 1e+200");
  });
});

describe("agrees with brute force", () => {
  test("from scratch, with and without shedding", async () => {
    const property = fc.asyncProperty(arbitraryModel(), fc.boolean(), async (text, shed) => {
      const model = parseModel(text);
      expectBest(model, await solve(model, { shed }), { shed });
    });
    await fc.assert(property, runs(300));
  });

  test("after each of a series of changes, whatever a move costs", async () => {
    const moveCosts = fc.constantFrom(0, 0, 1e-6, 0.5, 3, 1e4, 1e15);
    const property = fc.asyncProperty(
      arbitraryModel(),
      eventSeeds,
      fc.boolean(),
      moveCosts,
      async (text, seeds, shed, moveCost) => {
        const model = parseModel(text);
        const engine = createEngine(model, { gap: 0, shed, moveCost, worker: false });
        try {
          let running = await engine.settled();
          for (const seed of seeds) {
            model.apply(randomEvent(declarationsOf(model), seed));
            const plan = await engine.settled();
            if (plan !== running) expectBest(model, plan, { shed, moveCost, running });
            running = plan;
          }
        } finally {
          await engine.dispose();
        }
      },
    );
    await fc.assert(property, runs(150));
  });
});

test("after each change, the engine's objective is that of a cold solve of the printed model", async () => {
  const texts = fc.oneof(arbitraryModel(), fc.constantFrom("small-complex-sw", "medium").map(generateScenario));
  const property = fc.asyncProperty(texts, eventSeeds, async (text, seeds) => {
    const model = parseModel(text);
    const engine = createEngine(model, { gap: 0, shed: false, worker: false });
    try {
      for (const seed of seeds) {
        model.apply(randomEvent(declarationsOf(model), seed));
        const [live, cold] = [await engine.settled(), await solve(parseModel(printModel(model)))];
        expect(live.status).toBe(cold.status);
        expect(Math.abs(live.objective - cold.objective)).toBeLessThanOrEqual(1e-12 * Math.abs(cold.objective));
      }
    } finally {
      await engine.dispose();
    }
  });
  await fc.assert(property, runs(40));
});
