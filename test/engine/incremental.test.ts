import { expect, test } from "vitest";
import { parseModel, printModel, solve } from "../../src/index.js";
import { pause, running, SAMPLE } from "./sample.js";

const cpu = { name: "cpu", resourceType: "CPU", values: { speed: 0.5 } };

test("the first plan computes every block", async () => {
  const { plans } = await running();
  expect(plans[0].stats.recomputed).toEqual({ requests: ["r", "s"], resources: ["a", "b", "c", "d"] });
});

test.each([
  [{ type: "resource.set", resource: "a", available: false }, [], ["a"]],
  [{ type: "resource.set", resource: "a.cpu", available: false }, [], ["a"]],
  [{ type: "resource.set", resource: "c.cpu", values: { speed: 0.5 } }, [], ["c"]],
  [{ type: "resource.set", resource: "a", capacity: 2 }, [], ["a"]],
  [{ type: "resource.add", name: "e", resourceType: "Node", parts: [cpu] }, [], ["e"]],
  [{ type: "resource.add", parent: "d", ...cpu, name: "second" }, [], ["d"]],
  [{ type: "resource.remove", resource: "a" }, [], []],
  [{ type: "resource.remove", resource: "a.cpu" }, [], ["a"]],
  [{ type: "request.add", name: "t", target: "App", meta: { size: 5 } }, ["t"], []],
  [{ type: "request.set", request: "r", meta: { size: 5 } }, ["r"], []],
  [{ type: "request.set", request: "r", requiring: ["quality >= 2"] }, ["r"], []],
  [{ type: "request.set", request: "r", priority: 3 }, ["r"], []],
  [{ type: "request.set", request: "r", pinned: true }, ["r"], []],
  [{ type: "request.remove", request: "r" }, [], []],
])("%j recomputes requests %j and resources %j", async (event, requests, resources) => {
  const { model, engine } = await running();
  model.apply(event);
  const plan = await engine.settled();
  expect(plan.version).toBe(1);
  expect(plan.stats.recomputed).toEqual({ requests, resources });
  expect(plan.objective).toBe((await solve(parseModel(printModel(model)))).objective);
});

test("a host that fails or returns has no contract evaluated", async () => {
  const { model, engine } = await running();
  for (const available of [false, true]) {
    model.resource("a").available = available;
    expect((await engine.settled()).stats.evaluations).toBe(0);
  }
});

test("where the cost does not split, a new size reaches the hosts, and a known one does not", async () => {
  const { model, engine } = await running({}, parseModel(SAMPLE.replace("size + cpu.speed", "size * cpu.speed")));
  model.request("r").set("size", 7);
  expect((await engine.settled()).stats.recomputed).toEqual({ requests: ["r"], resources: ["a", "b", "c", "d"] });
  model.request("r").set("size", 20);
  expect((await engine.settled()).stats.recomputed).toEqual({ requests: ["r"], resources: [] });
});

test.each([
  ["a value that no contract reads", (model) => model.resource("a").set("label", 7)],
  ["a meta-parameter that no contract reads", (model) => model.request("r").set("note", 7)],
  ["a value set to what it was", (model) => model.resource("a.cpu").set("speed", 1)],
  ["a flag set to what it was", (model) => Object.assign(model.resource("a"), { available: true })],
  ["clauses set to what they were", (model) => Object.assign(model.request("r"), { requiring: [] })],
  ["no events", (model) => model.apply([])],
  [
    "events that undo each other",
    (model) => model.apply([false, true].map((available) => ({ type: "resource.set", resource: "a", available }))),
  ],
])("%s causes no solve, and counts toward none", async (_, change) => {
  const { model, engine, plans } = await running();
  const progress = [];
  engine.progress$.subscribe((report) => progress.push(report));
  change(model);
  await pause();
  expect(await engine.settled()).toBe(plans[0]);
  expect(progress).toEqual([]);

  model.resource("d").available = false;
  expect((await engine.settled()).stats.recomputed).toEqual({ requests: [], resources: ["d"] });
});
