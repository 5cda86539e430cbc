import { expect, onTestFinished, test } from "vitest";
import {
  createEngine,
  loadSnapshot,
  parseModel,
  parseSolution,
  printSolution,
  reconcile,
  saveSnapshot,
} from "../../src/index.js";

const cluster = () =>
  parseModel(`container resource type Node { capacity unlimited  property memory  resource type GPU { property share } }
    resource a:Node { memory = 8  resource g0:GPU { share = 1 }  resource g1:GPU { share = 1  offline } }
    property e  meta size  minimize sum(e)
    component Job { contract run { requires resource n of type Node  consuming n.memory = size } }
    component Train { contract run { requires resource n of type Node with { gpu of type GPU }
      consuming n.memory = size  consuming gpu.share = 0.5 } }
    request x for Train { meta size = 6 }`);

async function run(model, options) {
  const engine = createEngine(model, { worker: false, ...options });
  onTestFinished(() => engine.dispose());
  const calls = [];
  const step = (kind) => (one) =>
    calls.push([kind, one.request, one.consumes[0].amount, one.parts[0]?.resource].join(" ").trim());
  const loop = reconcile(engine, { start: step("start"), stop: step("stop") });
  const settle = () => loop.settled().then(() => calls.splice(0));
  return { model, engine, loop, settle, first: await settle() };
}
const addJob = (name, size) => ({ type: "request.add", name, target: "Job", meta: { size } });

test("a plan says what is consumed, and so does its snapshot", async () => {
  const { model, engine } = await run(cluster());
  model.apply(addJob("y", 1));
  const plan = await engine.settled();
  expect(plan.assignments[0].consumes).toEqual([
    { resourcePath: "a", property: "memory", amount: 6 },
    { resourcePath: "a.g0", property: "share", amount: 0.5 },
  ]);
  expect(plan.usage).toEqual([
    { resourcePath: "a", property: "memory", used: 7, total: 8 },
    { resourcePath: "a.g0", property: "share", used: 0.5, total: 1 },
  ]);
  expect(loadSnapshot(saveSnapshot(engine)).plan).toEqual(plan);
});

test("another GPU is a move, and the old deployment goes first where the memory does not hold both", async () => {
  const { model, engine, settle } = await run(cluster());
  model.resource("g1").available = true;
  model.resource("g0").available = false;
  expect(await settle()).toEqual(["stop x 6 g0", "start x 6 g1"]);
  const [from, to] = ["g0", "g1"].map((resource) => ({ parts: [{ resource }] }));
  expect((await engine.settled()).changes).toMatchObject([{ kind: "move", from, to }]);
});

test("a namesake of a GPU starts afresh", async () => {
  const { model, engine, settle } = await run(cluster());
  const namesake = { type: "resource.add", parent: "a", name: "g0", resourceType: "GPU", values: { share: 1 } };
  model.apply([{ type: "resource.remove", resource: "g0" }, namesake]);
  expect(await settle()).toEqual(["stop x 6 g0", "start x 6 g0"]);
  expect((await engine.settled()).changes.map(({ kind }) => kind)).toEqual(["stop", "start"]);
});

test("lower amounts restart a deployment only once the difference is needed", async () => {
  const { model, settle } = await run(cluster());
  model.request("x").set("size", 2);
  model.apply(addJob("y", 2));
  expect(await settle()).toEqual(["start y 2"]);
  model.apply(addJob("z", 4));
  const calls = await settle();
  expect([calls[0], calls.slice(1).sort()]).toEqual(["stop x 6 g0", ["start x 2 g0", "start z 4"]]);
});

test("a loop that begins from a parsed solution starts nothing twice", async () => {
  const { loop } = await run(cluster());
  const from = parseSolution(printSolution({ assignments: loop.running }));
  const second = await run(cluster(), { from });
  expect([second.first, second.loop.running]).toEqual([[], loop.running]);
});
