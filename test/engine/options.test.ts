import { expect, test } from "vitest";
import { engineSettings, solveSettings } from "../../src/engine/options.js";
import { ModelError } from "../../src/input/errors.js";

const common = { preempt: true, moveCost: 0, maxMoves: Infinity, formulation: "pooled" };

test("solve and an engine have their own defaults, for which undefined stands", () => {
  expect(solveSettings(undefined)).toEqual({ ...common, gap: 0, shed: false, worker: false });
  expect(engineSettings({ gap: undefined, from: null })).toEqual({ ...common, gap: 1e-4, shed: true, worker: true });
});

test("a signal moves solve into a worker, unless told otherwise", () => {
  const { signal } = new AbortController();
  expect(solveSettings({ signal }).worker).toBe(true);
  expect(solveSettings({ signal, worker: false }).worker).toBe(false);
});

test("settings are valid options", () => {
  const settings = engineSettings({ gap: 0, shed: false, moveCost: 3, formulation: "paper" });
  expect(engineSettings(settings)).toEqual(settings);
});

test("from keeps the deployments of a plan, with their paths", () => {
  const parts = [{ instance: "cpu", resource: "xeon", parts: [] }];
  const place = { resource: "blade", resourcePath: "rack.blade", hostInstance: "node", parts };
  const deployment = { request: "camera1", path: [], implementation: "fine", ...place };
  const plan = { status: "optimal", assignments: [{ ...deployment, provides: { energy: 1 } }] };
  expect(engineSettings({ from: plan }).from).toEqual({ assignments: [deployment] });
});

test.each([
  [{ timelimit: 1 }, 'options has an unknown key "timelimit"; did you mean "timeLimit"?'],
  [{ signal: new AbortController().signal }, 'unknown key "signal"; the keys are gap, timeLimit'],
  [{ gap: -1 }, 'options: "gap" must be a finite number, 0 or more, not -1'],
  [{ timeLimit: "5" }, '"timeLimit" must be a number of seconds, 0 or more, not "5"'],
  [{ timeLimit: Number.NaN }, "not NaN"],
  [{ moveCost: Infinity }, "not Infinity"],
  [{ maxMoves: 1.5 }, '"maxMoves" must be a whole number, 0 or more, not 1.5'],
  [{ preempt: "no" }, '"preempt" must be true or false'],
  [{ formulation: "papr" }, 'did you mean "paper"?'],
  [{ from: Promise.resolve() }, '"from" must be an object, not a Promise'],
  [{ from: { assignments: [{ request: "a" }] } }, '"from.assignments.0.path" is missing'],
  [{ from: { assignments: [{ request: "a", path: new Array(201).fill("a") }] } }, "is longer than the limit of 200"],
  [null, "options must be an object, not null"],
])("refuses options %#", (options, message) => {
  expect(() => engineSettings(options)).toThrow(ModelError);
  expect(() => engineSettings(options)).toThrow(message);
});
