import { getEventListeners } from "node:events";
import { afterEach, expect, test, vi } from "vitest";
import { checkSolution, ModelError, parseModel, solve } from "../../src/index.js";
import { hardModel, SAMPLE } from "./sample.js";

afterEach(() => vi.restoreAllMocks());

test.each([false, true])("answers the model as it was at the call, with worker %s", async (worker) => {
  const model = parseModel(SAMPLE);
  const solving = solve(model, { worker });
  model.resource("a").available = false;
  const plan = await solving;
  expect(plan).toMatchObject({ version: 0, status: "optimal", objective: 33, gap: 0 });
  expect(JSON.parse(JSON.stringify(plan))).toEqual(plan);
  expect(Object.isFrozen(plan.assignments[0].parts[0])).toBe(true);
});

test("rejects what is not a model, and an unknown option", async () => {
  await expect(solve(SAMPLE)).rejects.toThrow(ModelError);
  await expect(solve(parseModel(SAMPLE), { timelimit: 1 })).rejects.toThrow(/timeLimit/);
});

test("rejects with the reason of a signal that is already aborted", async () => {
  await expect(solve(parseModel(SAMPLE), { signal: AbortSignal.abort("enough") })).rejects.toBe("enough");
});

test.each([
  ["formulate", true],
  ["search", true],
  ["formulate", false],
  ["search", false],
])("is aborted in the phase %s, with worker %s", async (when, worker) => {
  const controller = new AbortController();
  const onProgress = ({ phase }) => phase === when && controller.abort("enough");
  const { signal } = controller;
  await expect(solve(parseModel(hardModel()), { signal, onProgress, worker })).rejects.toBe("enough");
});

test("leaves no listener on a signal", async () => {
  const { signal } = new AbortController();
  await solve(parseModel(SAMPLE), { signal });
  expect(getEventListeners(signal, "abort")).toEqual([]);
});

test("stops at the gap with a valid plan", async () => {
  const model = parseModel(hardModel());
  const reports = [];
  const from = await solve(parseModel(hardModel(true)));
  const plan = await solve(model, { from, gap: 0.5, onProgress: (report) => reports.push(report) });
  expect(plan.status).toBe("feasible");
  expect(plan.gap).toBeGreaterThan(0);
  expect(plan.gap).toBeLessThanOrEqual(0.5);
  expect(checkSolution(model, plan)).toMatchObject({ valid: true, objective: plan.objective });
  expect(reports.map(({ phase }) => phase).slice(0, 2)).toEqual(["formulate", "relax"]);
});

test("does not claim a proof when the time is up", async () => {
  const plan = await solve(parseModel(hardModel()), { timeLimit: 0.3 });
  expect(["feasible", "timeout"]).toContain(plan.status);
  expect(plan.gap).not.toBe(0);
});

test("logs what onProgress throws, and goes on", async () => {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  expect((await solve(parseModel(SAMPLE), { onProgress: () => JSON.parse("{") })).objective).toBe(33);
  expect(log).toHaveBeenCalled();
});
