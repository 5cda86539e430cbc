import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  checkSolution,
  loadSnapshot,
  parseModel,
  parseSolution,
  printModel,
  printSolution,
  saveSnapshot,
  solve,
} from "../../src/index.js";
import { file, jsonLines, plansIn, run } from "../cli/run.js";
import { running } from "../engine/sample.js";
import { release } from "./release.js";

const stored = (name) => readFileSync(join(release, name), "utf8");
const { stats, ...plan } = JSON.parse(stored("plan.json"));

test("a printed model has the same plan, with every field that it had, also when it is printed again", async () => {
  const model = parseModel(stored("model.mquat"));
  for (const one of [model, parseModel(printModel(model))]) {
    const { changes, ...solved } = await solve(one);
    expect({ ...solved, changes: plan.changes }).toMatchObject(plan);
    for (const change of plan.changes) {
      expect(
        changes.find(({ request, path }) => `${[request, path]}` === `${[change.request, change.path]}`),
      ).toMatchObject(change);
    }
    expect(Object.keys(solved.stats)).toEqual(expect.arrayContaining(Object.keys(stats)));
  }
});

test.each([
  ["a solution", parseSolution(stored("solution.txt"))],
  ["a plan as JSON", JSON.parse(stored("plan.json"))],
])("%s is valid, prints as it did, and can be what is running", async (_, from) => {
  const model = parseModel(stored("model.mquat"));
  expect(checkSolution(model, from)).toEqual({ valid: true, objective: plan.objective, violations: [] });
  expect(printSolution(from)).toBe(stored("solution.txt"));
  expect((await solve(model, { from })).changes).toEqual([]);
});

test("a snapshot opens whole, carries on without a change, and can be saved again", async () => {
  const { json } = JSON.parse(stored("snapshot.json"));
  const assignments = json.plan.assignments.map((one) => ({ ...one, provides: Object.fromEntries(one.provides) }));
  const { model, options, plan: last } = loadSnapshot(stored("snapshot.json"));
  expect(last).toMatchObject({ ...json.plan, assignments });
  expect(options).toMatchObject({ ...json.options, from: last });
  expect(model.version).toBe(json.modelVersion);
  expect(model.requests.filter(({ pinned }) => pinned).map(({ name }) => name)).toEqual(json.pinned);
  expect(model.resource("edge1").available).toBe(false);

  const { engine, plans } = await running(options, model);
  expect(plans).toMatchObject([{ objective: json.plan.objective, assignments, changes: [] }]);
  expect(printModel(loadSnapshot(saveSnapshot(engine)).model)).toBe(printModel(model));
});

test("watch resumes from a state file, with its pin", () => {
  const cheaper = { type: "resource.set", resource: "rack2.blade", values: { watts: 0, overhead: 0 } };
  const { stdout } = run(`watch gone.mquat --state ${file("state.json", stored("state.json"))}`, jsonLines([cheaper]));
  const [first, second] = plansIn(stdout);
  expect(first).toMatchObject({ version: 1, objective: 37.75, changes: [] });
  expect(second).toMatchObject({ version: 2, objective: 25 });
  expect(second.assignments[0]).toMatchObject({ request: "door", resource: "edge1" });
});
