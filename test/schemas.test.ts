import { createRequire } from "node:module";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { createEngine, parseModel } from "../src/index.js";
import { declarationsOf } from "../src/model/model.js";
import { ADDITIONS, randomEvent, randomModel } from "./support/arbitrary-models.js";
import { readFixture } from "./support/environment.js";

const schemaOf = (name) => createRequire(import.meta.url)(`remapper/schemas/${name}.schema.json`);

/** Gives the mistakes in some data, once it has been through JSON. */
function judgeOf(name, options) {
  const validate = new Ajv(options).compile(schemaOf(name));
  return (data) => (validate(JSON.parse(JSON.stringify(data))) ? [] : validate.errors);
}

test("the schemas take every model's data, and every event", () => {
  const [judgeModel, judgeEvent] = [judgeOf("model"), judgeOf("event")];
  for (let seed = 0; seed < 30; seed++) {
    const model = parseModel(randomModel(seed, ["nested parts", ...ADDITIONS]));
    const events = [0, 1, 2].map((k) => randomEvent(declarationsOf(model), 3 * seed + k, { additions: ADDITIONS }));
    expect(judgeModel(model)).toEqual([]);
    expect(judgeEvent([...events, { type: "model.update", ...model.toJSON() }])).toEqual([]);
  }
  expect(judgeEvent({ type: "configure", maxMoves: "unlimited", gap: null, shed: true })).toEqual([]);
  expect(judgeEvent({ type: "observe", assignments: [] })).toEqual([]);
});

test("the schema of events refuses what the validators refuse", () => {
  const judge = judgeOf("event");
  const set = { type: "resource.set", resource: "a" };
  const wrong = [
    { type: "resource.set" },
    { ...set, availble: true },
    { ...set, capacity: 1.5 },
    { ...set, overhead: -1 },
    { ...set, labels: { zone: 1 } },
    { type: "resource.add", name: "a", resourceType: "N", parts: [{ name: "", resourceType: "N" }] },
    { type: "model.update", requests: [{ name: "a", target: "A", priority: 0 }] },
  ];
  expect(wrong.filter((event) => judge(event).length === 0)).toEqual([]);
});

test("the schema of plans knows every field of a plan", async () => {
  const engine = createEngine(parseModel(readFixture("cases/best-binding.mquat")), { worker: false });
  const plan = await engine.settled();
  await engine.dispose();
  const copy = structuredClone(plan);
  // This takes out every key that the schema does not list.
  expect(new Ajv({ removeAdditional: "all" }).validate(schemaOf("plan"), copy)).toBe(true);
  const withoutValues = (key, value) => (key === "provides" ? undefined : value);
  expect(JSON.stringify(copy, withoutValues)).toBe(JSON.stringify(plan, withoutValues));
  expect(judgeOf("plan")({ ...plan, status: "good" })).not.toEqual([]);
});
