import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { parseModel, solve } from "../library.js";
import { textOf } from "../models.js";
import { verify, verifyNear } from "../verify.js";
import { peakMemory, rounds, WARM_UP } from "./common.js";

const SETTLING_MILLISECONDS = 500;

/** Cold solves, from model text to a checked plan. `program` names an external solver. */
export async function* samples({ optimum, options = {}, program, repeats, ...source }) {
  const planFor = program ? await externally(program, options) : (model) => solve(model, options);
  await planFor(parseModel(WARM_UP));
  // So small a model may need no HiGHS, but the paper's ILP of it does.
  await solve(parseModel(WARM_UP), { formulation: "paper" });
  // Other threads go on compiling HiGHS for a while, and would take cores from the first runs.
  await setTimeout(SETTLING_MILLISECONDS);
  const idle = peakMemory();
  const text = textOf(source);

  for (const _ of rounds(repeats)) {
    const started = performance.now();
    const model = parseModel(text);
    const parse = performance.now() - started;
    const plan = await planFor(model);
    const [ms, peak] = [performance.now() - started, peakMemory()];

    const { status, objective, gap, stats } = plan;
    assert.notEqual(status, "infeasible", "a generated model has a valid plan");
    if (status !== "timeout") verify(model, plan);
    if (optimum !== undefined && gap !== null) verifyNear(objective, optimum, gap);
    const done = gap !== null && gap <= (options.gap ?? 0) * (1 + 1e-9);
    const { formulate, solve } = stats.milliseconds;
    const size = { hosts: model.hosts.length, columns: stats.columns, rows: stats.rows };
    yield {
      ms,
      parse,
      formulate,
      solve,
      done,
      status,
      objective,
      gap,
      shed: plan.unserved.length,
      ...size,
      idle,
      peak,
    };
    if (!done) return;
  }
}

/** The library has no option for it, so this works with the current build alone. */
async function externally(program, options) {
  const { solveSettings } = await import("../../../dist/engine/options.js");
  const { solveUntil } = await import("../../../dist/engine/solve.js");
  const { externalSolver } = await import("../../../dist/solver/backends/external/external-solver.js");
  return (model) => solveUntil(model, solveSettings(options), { solver: externalSolver(program) });
}
