import { afterEach, describe, expect, test, vi } from "vitest";
import { generateScenario, parseModel, parseSolution, solve } from "../../src/index.js";
import { JavaRandom } from "../../src/scenario/java-random.js";
import { DualSimplex } from "../../src/solver/simplex/dual-simplex.js";
import { readFixture } from "../support/environment.js";
import { startEngine } from "../support/fleets.js";
import { overloadEvents } from "../support/overload.js";

const trouble = vi.hoisted(() => ({ failures: 0 }));

// HiGHS can be made to fail as it does on numerical trouble: `run` throws, and the instance stays usable.
vi.mock("highs", async (original) => {
  const { default: load } = await original();
  function troubled(model) {
    const run = model.run.bind(model);
    model.run = (callbacks) => {
      if (trouble.failures-- > 0)
        throw Object.assign(new Error("run failed with HiGHS status -1"), { name: "HighsError" });
      return run(callbacks);
    };
    return model;
  }
  return {
    async default() {
      const highs = await load();
      return Object.create(highs, { createModel: { value: (...all) => troubled(highs.createModel(...all)) } });
    },
  };
});

afterEach(() => {
  trouble.failures = 0;
  vi.restoreAllMocks();
});

test("an overloaded model on which an LP once failed is solved to its optimum", async () => {
  const from = parseSolution(readFixture("overload-running.txt"));
  const plan = await solve(parseModel(readFixture("overload.mquat")), { shed: true, from, moveCost: 2 });
  expect(plan).toMatchObject({ status: "optimal", objective: expect.closeTo(2233475.82, 4) });
});

/** A longer run: RUNS=50 npx vitest run numerics */
test("under overload, with move costs and priorities of many digits, re-solves agree with HiGHS alone", async () => {
  for (let seed = 0; seed < Number(process.env.RUNS ?? 1); seed++) {
    const random = new JavaRandom(seed);
    const model = parseModel(generateScenario({ variants: 3, requests: 6, depth: 2, resources: 1.1, seed }));
    const options = { shed: true, moveCost: 2 };
    const engine = startEngine(model, options);
    for (let round = 0; round < 3; round++) {
      const from = await engine.settled();
      model.apply(overloadEvents(model, () => random.nextDouble()));
      const plan = await engine.settled();
      const failing = vi.spyOn(DualSimplex.prototype, "run").mockReturnValue("stopped");
      const other = await solve(model, { ...options, from });
      failing.mockRestore();
      expect(plan, `seed ${seed}`).toMatchObject({ status: "optimal", objective: expect.closeTo(other.objective, 4) });
      expect(other.status).toBe("optimal");
    }
  }
});

describe.each(["pooled", "paper"])("where the LP fails, %s", (formulation) => {
  const model = () => parseModel(generateScenario({ variants: 3, requests: 4, depth: 2, resources: 3, seed: 5 }));

  async function solveWith(failures, options) {
    vi.spyOn(DualSimplex.prototype, "run").mockReturnValue("stopped");
    trouble.failures = failures;
    const plan = await solve(model(), { formulation, ...options });
    expect(trouble.failures, "HiGHS was asked").toBeLessThan(Math.min(failures, 1000));
    return plan;
  }

  test("a MIP that fails once is run again", async () => {
    const { objective } = await solve(model());
    expect(await solveWith(1)).toMatchObject({ status: "optimal", objective, stats: { solverRestarts: 0 } });
  });

  test.each([false, true])("a MIP that always fails costs the proof and not the plan, with shed: %s", async (shed) => {
    expect(await solveWith(1000, { shed })).toMatchObject({ status: "feasible", unserved: [] });
  });
});
