import { autorun, computed, configure, makeAutoObservable, observable, runInAction } from "mobx";
import { expect, onTestFinished, test, vi } from "vitest";
import {
  checkSolution,
  loadSnapshot,
  ModelError,
  parseModel,
  printIlp,
  printModel,
  saveSnapshot,
  solve,
} from "../../src/index.js";
import { running, SAMPLE } from "./sample.js";

function configured(options) {
  configure(options);
  onTestFinished(() => configure(Object.fromEntries(Object.keys(options).map((key) => [key, false]))));
}

function watchWarnings() {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  return warn;
}

function valuesOf(read) {
  const [value, seen] = [computed(read), []];
  onTestFinished(autorun(() => seen.push(value.get())));
  return seen;
}

const ofWholeModel = [
  ["checkSolution", ({ model, plans }) => checkSolution(model, plans[0]).valid],
  ["printIlp", ({ model }) => printIlp(model)],
  ["printIlp of a block", ({ model }) => printIlp(model, { block: { resource: "a" } })],
  ["printModel", ({ model }) => printModel(model)],
  ["saveSnapshot", ({ engine }) => saveSnapshot(engine)],
];

test.each(ofWholeModel)("%s is tracked, and MobX has no warning for it", async (_, read) => {
  const started = await running();
  const a = started.model.resource("a");
  configured({ computedRequiresReaction: true, reactionRequiresObservable: true, observableRequiresReaction: true });
  const warn = watchWarnings();
  const before = read(started);
  const seen = valuesOf(() => read(started));
  a.available = false;
  expect(seen).toEqual([before, read(started)]);
  expect(warn).not.toHaveBeenCalled();
});

test("a store keeps the engine itself, and the copy that it makes of a plan or an event is as good", async () => {
  const { model, engine, plans } = await running();
  const event = { type: "request.set", request: "r", meta: { size: 11 }, requiring: [] };
  const store = makeAutoObservable({ model, engine, plan: plans[0], event });
  expect(store.engine).toBe(engine);
  expect(loadSnapshot(saveSnapshot(store.engine)).plan.objective).toBe(33);
  expect(checkSolution(store.model, store.plan).valid).toBe(true);
  store.model.apply(store.event);
  expect(await solve(store.model, observable({ from: store.plan }))).toMatchObject({ objective: 34, changes: [] });
});

test("an observed node can be removed where reactions must read an observable", () => {
  const model = parseModel(SAMPLE);
  const [d, r] = [model.resource("d"), model.request("r")];
  configured({ reactionRequiresObservable: true });
  const warn = watchWarnings();
  const seen = valuesOf(() => `${d.available} ${r.priority}`);
  model.apply([
    { type: "resource.remove", resource: "d" },
    { type: "request.remove", request: "r" },
  ]);
  expect(seen).toEqual(["true 1", "false 1"]);
  expect(warn).not.toHaveBeenCalled();
});

test.each([
  ["an unknown resource", (model) => model.resource("e")],
  ["an unknown property, in an action", (model) => runInAction(() => model.resource("a").get("sped"))],
  ["a wrong event", (model) => model.apply({ type: "request.remove", request: "t" })],
  ["a change that the solver refuses", (model) => model.request("r").set("size", 1e300)],
])("without error boundaries, reactions go on after the error for %s", async (_, mistake) => {
  watchWarnings();
  configured({ disableErrorBoundaries: true });
  const { model, engine } = await running();
  const seen = valuesOf(() => model.resource("a").available);
  expect(() => mistake(model)).toThrow(ModelError);
  model.resource("a").available = false;
  expect(seen).toEqual([true, false]);
  expect((await engine.settled()).objective).toBe(36);
});
