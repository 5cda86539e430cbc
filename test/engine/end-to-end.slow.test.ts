import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createEngine, parseModel, solve } from "../../src/index.js";
import { declarationsOf } from "../../src/model/model.js";
import { expectBest } from "../support/agreement.js";
import { arbitraryModel, randomEvent } from "../support/arbitrary-models.js";
import { readFixture } from "../support/environment.js";

/** A longer run: RUNS=20 SEED=7 npx vitest run end-to-end */
const runs = (count) => ({ numRuns: count * Number(process.env.RUNS ?? 1), seed: Number(process.env.SEED ?? 2018) });
const eventSeeds = fc.array(fc.noShrink(fc.noBias(fc.integer())), { minLength: 1, maxLength: 5 });

const OPTIMA = JSON.parse(readFixture("cases/additions.json"));

test.each(["end-to-end-delay.mquat", "end-to-end-product.mquat"])("%s gives its optimum", async (file) => {
  const plan = await solve(parseModel(readFixture(`cases/${file}`)));
  expect(plan).toMatchObject({ status: "optimal", objective: OPTIMA[file] });
});

describe("agrees with brute force", () => {
  const models = (additions) => arbitraryModel({ always: ["end-to-end"], additions });

  test("from scratch", async () => {
    const property = fc.asyncProperty(models(["calls", "labels"]), fc.boolean(), async (text, shed) => {
      const model = parseModel(text);
      expectBest(model, await solve(model, { shed }), { shed });
    });
    await fc.assert(property, runs(200));
  });

  test("on packed hosts, with placing", async () => {
    const property = fc.asyncProperty(models(["calls", "consuming", "overhead", "placing"]), async (text) => {
      const model = parseModel(text);
      expectBest(model, await solve(model));
    });
    await fc.assert(property, runs(60));
  });

  test("after each of a series of changes", async () => {
    const additions = ["calls", "cordoned"];
    const moveCosts = fc.constantFrom(0, 0.5, 1e4);
    const property = fc.asyncProperty(models(additions), eventSeeds, moveCosts, async (text, seeds, moveCost) => {
      const model = parseModel(text);
      const engine = createEngine(model, { gap: 0, moveCost, worker: false });
      try {
        let running = await engine.settled();
        for (const seed of seeds) {
          model.apply(randomEvent(declarationsOf(model), seed, { additions }));
          const plan = await engine.settled();
          if (plan !== running) expectBest(model, plan, { shed: true, moveCost, running, ties: true });
          running = plan;
        }
      } finally {
        await engine.dispose();
      }
    });
    await fc.assert(property, runs(40));
  });
});
