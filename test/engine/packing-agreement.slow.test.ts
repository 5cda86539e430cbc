import fc from "fast-check";
import { afterEach, describe, expect, test } from "vitest";
import { parseModel, solve } from "../../src/index.js";
import { declarationsOf } from "../../src/model/model.js";
import { SIZE } from "../../src/solver/packing/packing-solver.js";
import { expectBest } from "../support/agreement.js";
import { arbitraryModel, randomEvent } from "../support/arbitrary-models.js";
import { bruteForce } from "../support/brute-force.js";
import { startEngine } from "../support/fleets.js";

/** A longer run: RUNS=20 SEED=7 npx vitest run packing-agreement */
const runs = (count) => ({ numRuns: count * Number(process.env.RUNS ?? 1), seed: Number(process.env.SEED ?? 12) });
const seeds = fc.array(fc.noShrink(fc.noBias(fc.integer())), { minLength: 1, maxLength: 6, size: "max" });
const PACKING = ["consuming", "consuming parts", "unlimited capacity", "overhead", "labels", "cordoned"];
const controls = fc.record({
  shed: fc.constantFrom(true, true, false),
  preempt: fc.constantFrom(true, true, false),
  maxMoves: fc.constantFrom(undefined, undefined, undefined, 0, 1),
  moveCost: fc.constantFrom(0, 0, 0.5, 3, 1e15),
});

describe.each([
  ["pooled", [...PACKING, "placing"]],
  ["paper", PACKING],
])("the %s formulation agrees with brute force", (formulation, additions) => {
  test("from scratch", async () => {
    const property = fc.asyncProperty(
      arbitraryModel({ additions, without: ["wide coefficients"] }),
      fc.boolean(),
      async (text, shed) => {
        const model = parseModel(text);
        expectBest(model, await solve(model, { shed, formulation }), { shed });
      },
    );
    await fc.assert(property, runs(60));
  });

  test("change after change, with moves, pins and ties", async () => {
    const texts = arbitraryModel({ additions, without: ["wide coefficients", "near ties"] });
    const property = fc.asyncProperty(texts, seeds, controls, async (text, seeds, options) => {
      const model = parseModel(text);
      const engine = startEngine(model, { ...options, formulation });
      let running = await engine.settled();
      for (const seed of seeds) {
        model.apply(randomEvent(declarationsOf(model), seed, { additions, pins: true }));
        const plan = await engine.settled();
        if (plan !== running) expectBest(model, plan, { ...options, running, ties: true });
        running = plan;
      }
    });
    await fc.assert(property, runs(25));
  });
});

describe("without branch and bound, as for a large model", () => {
  const sizes = { ...SIZE };
  afterEach(() => void Object.assign(SIZE, sizes));

  test("plans are valid, and their gaps and proofs are true", async () => {
    Object.assign(SIZE, { tiny: 0, small: 0, medium: 0, large: 0 });
    const additions = [...PACKING, "placing"];
    const texts = arbitraryModel({ additions, always: ["consuming"] });
    const property = fc.asyncProperty(texts, seeds, controls, async (text, seeds, options) => {
      const model = parseModel(text);
      const engine = startEngine(model, { ...options, timeLimit: 0.03 });
      let running = { assignments: [] };
      for (const seed of seeds.slice(0, 3)) {
        const plan = await engine.settled();
        if (plan !== running) expectTrue(model, plan, { ...options, running });
        running = plan;
        model.apply(randomEvent(declarationsOf(model), seed, { additions, pins: true }));
      }
    });
    await fc.assert(property, runs(40));
  });
});

function expectTrue(model, plan, options) {
  if (plan.status === "optimal" || plan.status === "infeasible") return expectBest(model, plan, options);
  if (options.shed) expect(plan.status).toBe("feasible");
  if (plan.gap === null || plan.unserved.length > 0 || options.moveCost > 0) return;
  const { objective } = bruteForce(declarationsOf(model), options);
  const smaller = Math.min(Math.abs(plan.objective), Math.abs(objective));
  expect(Math.abs(plan.objective - objective)).toBeLessThanOrEqual((plan.gap + 1e-9) * smaller * (1 + 1e-9));
}
