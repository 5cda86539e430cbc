import assert from "node:assert/strict";
import { parseModel, solve } from "../library.js";
import { bestFit } from "../packing/best-fit.js";
import { columnsOf, MOST_COLUMNS, solveCompact } from "../packing/compact.js";
import { problemOf } from "../packing/data.js";
import { seatsIn, verify } from "../packing/verify.js";
import { verifyNear } from "../verify.js";
import { peakMemory } from "./common.js";

const SOLVERS = {
  async remapper(problem, timeLimit) {
    const plan = await solve(parseModel(problem.text), { timeLimit, shed: problem.canShed ?? false });
    assert.notEqual(plan.objective, null, `there is a valid plan, and the status is ${plan.status}`);
    return { seats: seatsIn(problem, plan), gap: plan.gap, objective: plan.objective };
  },
  "best fit"(problem) {
    const seats = bestFit(problem);
    return problem.canShed || seats.length === problem.items.length ? { seats } : {};
  },
  highs: (problem, seconds) =>
    columnsOf(problem) > MOST_COLUMNS ? { columns: columnsOf(problem) } : solveCompact(problem, seconds),
};

/** One cold solve of a packing, checked against the data's own numbers. A sample without a cost had no plan. */
export async function* samples({ source, solver, seconds }) {
  const problem = problemOf(source);
  const started = performance.now();
  const { seats, objective, ...rest } = await SOLVERS[solver](problem, seconds);
  const [ms, peak] = [performance.now() - started, peakMemory()];
  const result = seats && verify(problem, seats);
  if (objective !== undefined) verifyNear(objective, result.cost);
  yield { ms, peak, ...rest, ...result };
}
