import fc from "fast-check";
import { expect, test } from "vitest";
import { ModelError, parseModel, printModel, solve } from "../../src/index.js";
import { declarationsOf } from "../../src/model/model.js";
import { arbitraryModel, randomEvent } from "../support/arbitrary-models.js";
import { hostsOf, pause, running, SAMPLE, start } from "./sample.js";

const drain = (resource) => ({ type: "resource.set", resource, available: false });

test("gives the plan and the changes from the running one", async () => {
  const { engine } = await running();
  const plan = await engine.whatIf(drain("a"));
  expect(hostsOf(plan)).toEqual(["b", "c"]);
  expect(plan.changes).toMatchObject([{ kind: "move", from: { resource: "a" }, to: { resource: "c" } }]);
});

test.each([
  [drain("a")],
  [{ type: "resource.remove", resource: "a" }],
  [{ type: "request.remove", request: "r" }],
  [{ type: "request.set", request: "r", meta: { size: 3 } }],
  [{ type: "request.add", name: "t", target: "App", meta: { size: 1 } }],
])("%j leaves no trace on the model, the streams or the next plan", async (event) => {
  const { model, engine, plans } = await running({}, parseModel(SAMPLE.replace("size + cpu", "size * cpu")));
  const before = printModel(model);
  const progress = [];
  engine.progress$.subscribe((report) => progress.push(report));
  await engine.whatIf(event);
  await pause();
  expect([printModel(model), model.version, plans.length, progress]).toEqual([before, 0, 1, []]);

  model.apply(drain("d"));
  const next = await engine.settled();
  expect(next.changes).toEqual([]);
  expect(next.stats.recomputed).toEqual({ requests: [], resources: ["d"] });
});

test("builds on the changes made before the call, and not on those after", async () => {
  const { model, engine } = await running();
  model.apply(drain("a"));
  const supposed = engine.whatIf(drain("b"));
  await engine.settled();
  model.apply(drain("c"));
  expect(hostsOf(await supposed)).toEqual(["c", "d"]);
  const next = await engine.settled();
  expect(hostsOf(next)).toEqual(["b", "d"]);
  expect(next.stats.recomputed.resources).toEqual(["c"]);
});

test("can be asked before the first plan, and several times at once", async () => {
  const { engine } = start();
  const plans = await Promise.all(["a", "b"].map((name) => engine.whatIf(drain(name))));
  expect(plans.map(({ objective }) => objective)).toEqual([36, 35]);
});

test("rejects a wrong event, and any once the engine is disposed", async () => {
  const { engine } = await running();
  await expect(engine.whatIf(drain("nowhere"))).rejects.toThrow(ModelError);
  await engine.dispose();
  await expect(engine.whatIf(drain("a"))).rejects.toThrow("the engine is disposed");
});

test("agrees with a cold solve on random models, as does the plan that follows", async () => {
  const steps = fc.array(fc.tuple(fc.integer(), fc.integer()), { minLength: 3, maxLength: 3 });
  const agrees = async (plan, model) => {
    const { status, objective } = await solve(model);
    expect(plan.status).toBe(status);
    expect(Math.abs(plan.objective - objective)).toBeLessThanOrEqual(1e-9 * (1 + Math.abs(objective)));
  };
  const models = arbitraryModel({ without: ["wide coefficients"] });
  const property = fc.asyncProperty(models, steps, async (text, seeds) => {
    const { model, engine } = await running({ shed: false }, parseModel(text));
    for (const [supposed, actual] of seeds) {
      const copy = parseModel(printModel(model));
      const event = randomEvent(declarationsOf(model), supposed);
      copy.apply(event);
      const answer = engine.whatIf(event);
      model.apply(randomEvent(declarationsOf(model), actual));
      await agrees(await answer, copy);
      await agrees(await engine.settled(), model);
    }
  });
  await fc.assert(property, { seed: 2, numRuns: 30 });
});
