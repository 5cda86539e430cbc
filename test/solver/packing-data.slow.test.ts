import { describe, expect, test } from "vitest";
import { parseModel, solve } from "../../src/index.js";
import { bestKnownAssignments, packingData, problemOf } from "../bench/packing/data.js";
import { seatsIn, verify } from "../bench/packing/verify.js";
import { lacks } from "../support/environment.js";

/** Solves until the gap is proven, and checks the plan against the data's own numbers. */
async function solved(source, gap) {
  const problem = problemOf(source);
  const plan = await solve(parseModel(problem.text), { gap, timeLimit: 90, shed: problem.canShed ?? false });
  const checked = verify(problem, seatsIn(problem, plan));
  expect(checked.cost).toBe(plan.objective);
  expect(plan.gap).toBeLessThanOrEqual(gap);
  return { ...checked, bound: plan.objective / (1 + plan.gap) };
}

describe.skipIf(lacks(packingData))("on public data", () => {
  test("cloud balancing has a bound below the cheapest plan that is known", async () => {
    const { bound } = await solved({ kind: "cloud", computers: 200 }, 0.04);
    expect(bound).toBeLessThanOrEqual(169_260);
  });

  test.each(["c10100.txt", "e10100.txt"])("the optimum of %s is between the bound and the plan", async (file) => {
    const { bestKnown } = bestKnownAssignments()[file];
    const { bound, cost } = await solved({ kind: "assignment", file }, 0.03);
    expect(bound).toBeLessThanOrEqual(bestKnown + 1e-6);
    expect(cost).toBeGreaterThanOrEqual(bestKnown);
  });

  test("a quarter of the GPU cluster's pods all get GPUs of their model", async () => {
    const source = { kind: "gpuCluster", list: "gpuspec33", share: 0.25 };
    const asked = problemOf(source).items.reduce((sum, { priority }) => sum + priority, 0);
    expect((await solved(source, 0.02)).priority).toBeGreaterThanOrEqual(asked / 1.02);
  });
});
