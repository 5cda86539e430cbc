import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { checkSolution } from "../../src/engine/check-solution.js";
import { createEngine } from "../../src/engine/engine.js";
import { loadSnapshot, saveSnapshot } from "../../src/engine/snapshot.js";
import { ModelError } from "../../src/input/errors.js";
import { declarationsOf, parseModel, printModel } from "../../src/model/model.js";
import { addCamera, damaged, sample } from "../model/sample.js";
import { ADDITIONS, arbitraryModel, randomEvent } from "../support/arbitrary-models.js";
import { readFixture } from "../support/environment.js";

const version1 = readFixture("snapshot-v1.json");

function startEngine(model, options) {
  const engine = createEngine(model, { ...options, worker: false });
  onTestFinished(() => engine.dispose());
  return engine;
}

test("a restored engine has the same model and options, and its first plan has no changes", async () => {
  const model = parseModel(sample.replaceAll("quality", "constructor").replaceAll("energy", "__proto__"));
  const engine = startEngine(model, { moveCost: 100, shed: false });
  model.resource("edge2").available = false;
  await engine.settled();
  model.resource("edge2").available = true;
  model.request("camera1").pinned = true;
  const plan = await engine.settled();

  const restored = loadSnapshot(saveSnapshot(engine));
  expect(printModel(restored.model)).toBe(printModel(model));
  expect([restored.model.version, ...restored.model.requests.map(({ pinned }) => pinned)]).toEqual([3, true, false]);
  expect(JSON.parse(JSON.stringify(restored.plan))).toEqual(JSON.parse(JSON.stringify(plan)));
  expect(restored.options).toMatchObject({ moveCost: 100, shed: false, timeLimit: undefined, from: restored.plan });
  const first = await startEngine(restored.model, restored.options).settled();
  expect(first).toMatchObject({ version: 3, objective: 30, changes: [] });
});

test("a snapshot holds every addition to the language, and all of the plan", async () => {
  const property = fc.asyncProperty(arbitraryModel({ additions: ADDITIONS }), fc.integer(), async (text, seed) => {
    const model = parseModel(text);
    const engine = startEngine(model, { preempt: false, maxMoves: 2, timeLimit: Infinity });
    await engine.settled();
    for (const k of [0, 1, 2])
      model.apply(randomEvent(declarationsOf(model), seed + k, { pins: true, additions: ADDITIONS }));
    const plan = await engine.settled();
    const restored = loadSnapshot(saveSnapshot(engine));
    expect([printModel(restored.model), restored.plan]).toEqual([printModel(model), plan]);
    expect(restored.options).toMatchObject({ preempt: false, maxMoves: 2, timeLimit: Infinity });
    expect((await startEngine(restored.model, { ...restored.options, maxMoves: 0 }).settled()).changes).toEqual([]);
  });
  await fc.assert(property, { seed: 1, numRuns: 10 * Number(process.env.RUNS ?? 1), endOnFailure: true });
});

test("a change that was not solved yet is solved after the restore", async () => {
  const model = parseModel(sample);
  const engine = startEngine(model);
  await engine.settled();
  model.apply([
    { type: "request.remove", request: "camera2" },
    { type: "resource.remove", resource: "edge1" },
  ]);
  const restored = loadSnapshot(saveSnapshot(engine));
  const { changes } = await startEngine(restored.model, { from: restored.plan }).settled();
  expect(changes).toEqual((await engine.settled()).changes);
  expect(changes.map(({ kind }) => kind)).toEqual(["stop", "move"]);
});

test("before the first plan, what is running is the option from", async () => {
  expect(loadSnapshot(saveSnapshot(startEngine(parseModel(sample)))).plan).toBeUndefined();
  const { model, options } = loadSnapshot(version1);
  const again = loadSnapshot(saveSnapshot(startEngine(model, options)));
  expect((await startEngine(again.model, again.options).settled()).changes).toEqual([]);
});

test.each([
  ["as it was written", version1],
  ["in UTF-16", Buffer.from(`\ufeff${version1}`, "utf16le")],
  ["indented, with CRLF", JSON.stringify(JSON.parse(version1), null, "\t").replaceAll("\n", "\r\n")],
])("reads format version 1 %s", async (_, input) => {
  const { model, plan, options } = loadSnapshot(input);
  expect([model.version, model.request("camera2").pinned, options.moveCost]).toEqual([1, true, 5]);
  expect(Object.isFrozen(plan.assignments[0].provides)).toBe(true);
  model.apply(addCamera("camera3"));
  expect((await startEngine(model, options).settled()).changes).toMatchObject([{ kind: "start", request: "camera3" }]);
});

test("version 1 stored a time limit that was not given as Infinity, and had no other limits", () => {
  const { options } = loadSnapshot(version1);
  expect(options).toMatchObject({ timeLimit: undefined, preempt: true, maxMoves: Infinity });
  const { json } = JSON.parse(version1);
  const limited = { json: { ...json, plan: null, options: { ...json.options, timeLimit: 3 } } };
  expect(loadSnapshot(JSON.stringify(limited)).options.timeLimit).toBe(3);
});

function edited(fields) {
  const snapshot = JSON.parse(version1);
  return JSON.stringify({ ...snapshot, json: { ...snapshot.json, ...fields } });
}

test.each([
  ["nothing", "", "the snapshot is empty"],
  ["a model", sample, "this is not a snapshot"],
  ["a plan", '{"status": "optimal"}', "this is not a snapshot"],
  ["half of one", version1.slice(0, 900), "the snapshot is damaged; it is not valid JSON"],
  ["a newer one", edited({ version: 3, plan: "anything" }), "format version 3, and this remapper reads up to 2"],
  ["a broken model", edited({ model: "resource" }), "the snapshot is damaged: model:1:"],
  ["an unknown key", edited({ remarks: "" }), 'the snapshot is damaged: its content has an unknown key "remarks"'],
  ["an unknown pin", edited({ pinned: ["camera9"] }), 'the snapshot is damaged: unknown request "camera9"'],
  ["a plan from the future", edited({ modelVersion: 0 }), "its plan is newer than its model"],
  ["a wrong option", version1.replace('"moveCost":5', '"moveCost":-5'), '"options.moveCost" must be'],
])("refuses %s", (_, input, message) => {
  expect(() => loadSnapshot(input)).toThrow(ModelError);
  expect(() => loadSnapshot(input)).toThrow(message);
});

test("a damaged snapshot gives a ModelError, or an engine with a valid plan", async () => {
  const spliced = fc
    .tuple(fc.nat(version1.length), fc.nat(5), fc.string({ maxLength: 3 }))
    .map(([at, length, text]) => version1.slice(0, at) + text + version1.slice(at + length));
  const reshaped = damaged(JSON.parse(version1)).map((data) => JSON.stringify(data) ?? "");
  const property = fc.asyncProperty(fc.noBias(fc.oneof(spliced, reshaped)), async (text) => {
    try {
      const { model, options } = loadSnapshot(text);
      const plan = await startEngine(model, options).settled();
      if (plan.unserved.length === 0) expect(checkSolution(model, plan).violations).toEqual([]);
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
    }
  });
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 1000) });
});

test.each(["\u2028", "\x85", "\xa0", "\ufeff", "e\u0301", "\u0301".repeat(100), "\ud800", "😀"])(
  "a name with %j in what is running comes back as it was",
  (odd) => {
    const [deployment] = loadSnapshot(version1).plan.assignments;
    const from = { assignments: [{ ...deployment, request: `gone${odd}` }] };
    const { plan } = loadSnapshot(saveSnapshot(startEngine(parseModel(sample), { from })));
    expect(plan.assignments[0].request).toBe(`gone${odd}`);
  },
);
