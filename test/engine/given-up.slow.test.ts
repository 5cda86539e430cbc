import { setTimeout } from "node:timers/promises";
import { afterEach, expect, test, vi } from "vitest";
import { checkSolution, generateScenario, parseModel, solve } from "../../src/index.js";
import { file, start as startCommand } from "../cli/run.js";
import { hardModel, running, searching, start } from "./sample.js";

afterEach(() => vi.unstubAllGlobals());

/** HiGHS spends most of a minute in the presolve of its paper's ILP, and polls nothing meanwhile. */
const LONG_PRESOLVE = generateScenario("large-many-hw");

test("a waiting change does not wait for presolve, and what runs goes on running", async () => {
  const model = parseModel(LONG_PRESOLVE);
  const from = await solve(model);
  const { engine, plans } = start({ formulation: "paper", worker: true, from }, model);
  await searching(engine);
  await setTimeout(1000);
  const [first, ...others] = model.requests;
  model.apply(others.map(({ name }) => ({ type: "request.remove", request: name })));
  const plan = await engine.settled();
  expect(plans).toEqual([plan]);
  expect(plan).toMatchObject({ status: "optimal", stats: { solverRestarts: 1 } });
  expect(plan.changes.filter(({ kind }) => kind === "start")).toEqual([]);
  expect(plan.assignments.some(({ request }) => request === first.name)).toBe(true);
});

test.skipIf(process.platform === "win32")("Ctrl-C in presolve prints the plan that is running", async () => {
  const from = await solve(parseModel(LONG_PRESOLVE));
  const files = `${file("large.mquat", LONG_PRESOLVE)} --from ${file("running.json", JSON.stringify(from))}`;
  const command = startCommand(`solve ${files} --formulation paper --json`);
  await setTimeout(8000);
  command.child.kill("SIGINT");
  expect(await command.next()).toMatchObject({ status: "feasible", changes: [], stats: { solverRestarts: 1 } });
  expect((await command.ended).status).toBe(0);
});

test("a worker that goes deaf in its search leaves its best plan", async () => {
  vi.spyOn(Atomics, "store").mockReturnValue(0);
  const { model, engine, plans } = start({ worker: true }, parseModel(hardModel()));
  const report = await searching(engine);
  model.resource("rack").available = false;
  await engine.settled();
  vi.restoreAllMocks();
  expect(plans[0]).toMatchObject({ version: 0, status: "feasible", stats: { solverRestarts: 1 } });
  expect(plans[0].objective).toBeLessThanOrEqual(report.objective);
  expect(plans[0].gap).toBeLessThanOrEqual(report.gap + 1e-12);
  expect(checkSolution(parseModel(hardModel()), plans[0]).valid).toBe(true);
  expect(plans[1]).toMatchObject({ version: 1, status: "optimal", stats: { solverRestarts: 0 } });
});

test("a search that no shared memory can interrupt is ended with its worker", async () => {
  vi.stubGlobal("SharedArrayBuffer", undefined);
  const { model, engine, plans } = await running({ worker: true }, parseModel(hardModel(true)));
  model.resource("rack").available = true;
  await searching(engine);
  model.resource("rack").available = false;
  expect(await engine.settled()).toMatchObject({ status: "optimal", changes: [] });
  expect(plans.map(({ version }) => version)).toEqual([0, 2]);
});
