import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { createEngine, parseModel, solve } from "../../src/index.js";
import { declarationsOf } from "../../src/model/model.js";
import { expectBest } from "../support/agreement.js";
import { arbitraryModel, randomEvent } from "../support/arbitrary-models.js";
import { bruteForce } from "../support/brute-force.js";

// Small models are enumerated. Here they go to the tree solver, so that brute force can judge it.
vi.mock("../../src/evaluation/end-to-end/effort.js", async (original) => ({
  ...(await original()),
  isWorthRelaxing: () => true,
}));

/** A longer run: RUNS=20 SEED=7 npx vitest run trees */
const runs = (count) => ({ numRuns: count * Number(process.env.RUNS ?? 1), seed: Number(process.env.SEED ?? 2018) });
const models = (additions) => arbitraryModel({ always: ["end-to-end"], additions });

/** Whatever a plan claims to have proven is true. Returns whether it is proven best. */
function expectHonest(model, plan, options) {
  if (plan.status === "optimal" || plan.status === "infeasible") {
    expectBest(model, plan, options);
    return true;
  }
  const best = plan.gap !== null && !options.moveCost && bruteForce(declarationsOf(model), options);
  if (best) {
    const smaller = Math.min(Math.abs(plan.objective), Math.abs(best.objective));
    expect(Math.abs(plan.objective - best.objective)).toBeLessThanOrEqual((plan.gap + 1e-9) * smaller);
  }
  return false;
}

const PACKING = ["consuming", "consuming parts", "unlimited capacity", "overhead", "placing"];

describe.each([
  ["that count deployments", [], 0.8],
  ["that are packed", PACKING, 0.5],
])("on hosts %s, plans are valid, gaps are true, and most are proven", (_, packing, provenShare) => {
  test("from scratch", async () => {
    const proofs = [];
    const property = fc.asyncProperty(models(["calls", "labels", ...packing]), fc.boolean(), async (text, shed) => {
      const model = parseModel(text);
      const plan = await solve(model, { shed, worker: false });
      proofs.push(expectHonest(model, plan, { shed }));
      if (plan.status === "timeout") expect(bruteForce(declarationsOf(model), { shed })).toBeFalsy();
    });
    await fc.assert(property, runs(60));
    expect(proofs.filter(Boolean).length).toBeGreaterThan(provenShare * proofs.length);
  });

  test("after each of a series of changes", async () => {
    const additions = ["calls", "cordoned", ...packing];
    const seeds = fc.array(fc.noShrink(fc.noBias(fc.integer())), { minLength: 1, maxLength: 4 });
    const controls = fc.constantFrom({}, { moveCost: 2 }, { maxMoves: 1 }, { preempt: false });
    const property = fc.asyncProperty(models(additions), seeds, controls, async (text, eventSeeds, control) => {
      const model = parseModel(text);
      const engine = createEngine(model, { gap: 0, worker: false, ...control });
      try {
        let running = await engine.settled();
        for (const seed of eventSeeds) {
          model.apply(randomEvent(declarationsOf(model), seed, { additions, pins: true }));
          const plan = await engine.settled();
          if (plan !== running) expectHonest(model, plan, { shed: true, running, ...control });
          running = plan;
        }
      } finally {
        await engine.dispose();
      }
    });
    await fc.assert(property, runs(20));
  });
});
