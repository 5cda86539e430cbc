import { describe, expect, test } from "vitest";
import {
  checkSolution,
  createEngine,
  loadSnapshot,
  parseModel,
  printModel,
  saveSnapshot,
  solve,
} from "../../src/index.js";
import { readFixture } from "../support/environment.js";
import { times } from "../support/times.js";

const OPTIMA = Object.entries(JSON.parse(readFixture("cases/additions.json")));
const caseOf = (name) => parseModel(readFixture(`cases/${name}`));

describe("known optima", () => {
  test.each(OPTIMA.filter(([name]) => !name.startsWith("end-to-end")))("%s gives %s", async (name, objective) => {
    for (const formulation of name.startsWith("placing") ? ["pooled"] : ["pooled", "paper"]) {
      const plan = await solve(caseOf(name), { formulation });
      expect(plan).toMatchObject({ status: "optimal", objective, gap: 0 });
      expect(checkSolution(caseOf(name), plan)).toMatchObject({ valid: true, objective });
    }
  });
});

const CLUSTER = `
  resource type Rack { }
  container resource type Node { capacity unlimited  property memory [GiB]  property watts }
  label arch  label zone  meta size  property power  minimize sum(power)
  resource rack:Rack {
    label arch = "arm"
    resource a:Node { memory = 8  watts = 1 }
    resource b:Node { memory = 8  watts = 2 }
  }
  resource c:Node { label arch = "x86"  memory = 8  watts = 4 }
  component Job {
    contract job {
      requires resource n of type Node
      requiring n.arch = arch  consuming n.memory = size  providing power = n.watts
    }
  }
  request p for Job { meta size = 5  label arch = "arm" }
  request q for Job { meta size = 4  label arch = "arm" }
  request r for Job { meta size = 4  label arch = "x86" }`;

const hostsIn = ({ assignments }) =>
  Object.fromEntries(assignments.map(({ request, resource }) => [request, resource]));

async function withEngine(text, options, use) {
  const model = parseModel(text);
  const engine = createEngine(model, { worker: false, gap: 0, ...options });
  try {
    await use({ model, engine, first: await engine.settled() });
  } finally {
    await engine.dispose();
  }
}

describe("a change to packed hosts", () => {
  const setHost = (resource, keys) => ({ type: "resource.set", resource, ...keys });
  const add = (size) => ({ type: "request.add", name: "s", target: "Job", meta: { size }, labels: { arch: "x86" } });
  const ALL = ["a", "b", "c"];

  test.each([
    ["a total", setHost("c", { values: { memory: 9 } }), [], ["c"]],
    ["a cost", setHost("c", { values: { watts: 9 } }), [], ["c"]],
    ["a capacity", setHost("c", { capacity: 3 }), [], ["c"]],
    ["an overhead", setHost("c", { overhead: 3 }), [], ["c"]],
    ["a rack's overhead", setHost("rack", { overhead: 3 }), [], ["a", "b"]],
    ["a host's label", setHost("c", { labels: { arch: "arm" } }), [], ["c"]],
    ["a rack's label", setHost("rack", { labels: { arch: "x86" } }), [], ["a", "b"]],
    ["a label that nothing reads", setHost("rack", { labels: { zone: "north" } }), [], []],
    ["a request like another", add(4), ["s"], []],
    ["a request of a new size", add(3), ["s"], ["c"]],
    ["a request's label", { type: "request.set", request: "r", labels: { arch: "arm" } }, ["r"], []],
  ])("of %s recomputes only what reads it", (_, event, requests, resources) =>
    withEngine(CLUSTER, {}, async ({ model, engine, first }) => {
      expect(first.stats.recomputed.resources).toEqual(ALL);
      model.apply(event);
      const plan = await engine.settled();
      expect(plan === first ? { requests: [], resources: [] } : plan.stats.recomputed).toEqual({ requests, resources });
    }),
  );

  test("the first overhead and the last are followed", () =>
    withEngine(CLUSTER.replace("consuming n.memory = size", ""), {}, async ({ model, engine, first }) => {
      expect(first).toMatchObject({ objective: 6 });
      model.resource("a").overhead = 10;
      expect(await engine.settled()).toMatchObject({ status: "optimal", objective: 8 });
      model.resource("a").overhead = 0;
      expect(await engine.settled()).toMatchObject({ status: "optimal", objective: 6 });
    }));

  test("can be supposed, and leaves the plan as it is", () =>
    withEngine(CLUSTER, { shed: true }, async ({ engine, first }) => {
      const supposed = await engine.whatIf(setHost("b", { available: false }));
      expect(supposed.unserved).toMatchObject([{ reason: expect.stringContaining("b (offline) would have room") }]);
      expect(supposed.usage).toHaveLength(2);
      expect(await engine.settled()).toBe(first);
    }));

  test("may edit what contracts consume", () =>
    withEngine(CLUSTER, {}, async ({ model, engine }) => {
      for (const [amount, objective] of [
        ["consuming n.memory = size / 2", 6],
        ["", 6],
        ["consuming n.memory = size", 7],
      ]) {
        model.update(CLUSTER.replace("consuming n.memory = size", amount));
        const plan = await engine.settled();
        expect(plan).toMatchObject({ status: "optimal", objective });
        expect(plan.usage).toEqual((await solve(parseModel(printModel(model)), { from: plan })).usage);
      }
    }));
});

test("a snapshot of packed hosts restarts with nothing to do", () =>
  withEngine(readFixture("cases/packing-parts.mquat"), { moveCost: 1 }, async ({ engine, first }) => {
    const { model, options } = loadSnapshot(saveSnapshot(engine));
    const restarted = createEngine(model, { ...options, worker: false });
    expect(await restarted.settled()).toMatchObject({
      assignments: first.assignments,
      usage: first.usage,
      changes: [],
    });
    await restarted.dispose();
  }));

test("a capacity of 1 that is stated is printed, so that it outlasts one that its type is given", () => {
  const printed = printModel(
    parseModel(CLUSTER.replace("capacity unlimited", "").replace("a:Node {", "$& capacity 1")),
  );
  const { hosts } = parseModel(printed.replace("type Node {", "$& capacity 5"));
  expect(hosts.map(({ capacity }) => capacity)).toEqual([1, 5, 5]);
});

test.each([1, 0.3, 7, 2 ** 34, 1e-30, 1e30])(
  "the solver and the checker agree to the last bit on what fits %s",
  async (total) => {
    const filling = (second) =>
      parseModel(`container resource type Node { capacity unlimited  property memory }
      property power  meta size  minimize sum(power)
      resource a:Node { memory = ${total} }
      component Job { contract job { requires resource n of type Node  consuming n.memory = size } }
      request p for Job { meta size = ${total / 3} }  request q for Job { meta size = ${second} }`);
    const both = await solve(filling(0));
    const verdicts = new Set();
    for (let bits = -6; bits <= 6; bits++) {
      const model = filling(total * (2 / 3 + 1e-12 + bits * 2 ** -53));
      const { valid } = checkSolution(model, both);
      expect((await solve(model)).status, `${bits} bits`).toBe(valid ? "optimal" : "infeasible");
      verdicts.add(valid);
    }
    expect(verdicts.size).toBe(2);
  },
);

test("a value that is used to its last tolerated bit has 0 free, and no less", async () => {
  const model = parseModel(CLUSTER);
  model.resource("c").set("memory", 1e15);
  model.apply([
    { type: "request.set", request: "r", meta: { size: 1e15 + 4 }, priority: 2 },
    { type: "request.set", request: "q", meta: { size: 1e9 }, labels: { arch: "x86" } },
  ]);
  expect((await solve(model, { shed: true })).unserved).toEqual([
    { request: "q", reason: expect.stringContaining("the most that is free is 0 on c") },
  ]);
});

test.each(["pooled", "paper"])(
  "under a maximum, to serve nothing is optimal where nothing fits: %s",
  async (formulation) => {
    const model = parseModel(`container resource type Node { property memory }
    property power  property quality  minimize maximum(power)
    resource a:Node { memory = 2 }
    component Leaf { contract leaf { requires resource n of type Node  providing power = 12 } }
    component Top { contract top { requires component y, x of type Leaf  requires resource n of type Node
      requiring y.quality != 3  consuming n.memory = 2  providing power = 27 } }
    request p for Top { }`);
    expect(await solve(model, { formulation, shed: true })).toMatchObject({ status: "optimal", assignments: [] });
  },
);

test("hosts that are out of service do not keep a small model with placing from its proof", async () => {
  const model = caseOf("placing-and-labels.mquat");
  const [{ type }] = model.hosts;
  model.apply(
    Array.from({ length: 2000 }, (_, k) => ({
      type: "resource.add",
      name: `down${k}`,
      resourceType: type,
      available: false,
    })),
  );
  expect(await solve(model)).toMatchObject({ status: "optimal", objective: 87 });
});

test("pods of 8 GPUs share a host of 16", async () => {
  const gpus = Array.from({ length: 8 }, (_, k) => `g${k}`);
  const plan = await solve(
    parseModel(`container resource type Node { capacity unlimited  resource type GPU { property share } }
      property power  minimize sum(power)
      resource big:Node { ${times(16, (k) => `resource gpu${k}:GPU { share = 1 }`)} }
      component Pod { contract pod { requires resource n of type Node with { ${gpus} of type GPU }
        ${gpus.map((gpu) => `consuming ${gpu}.share = 1`).join(" ")} } }
      ${times(3, (k) => `request pod${k} for Pod { priority ${3 - k} }`)}`),
    { shed: true },
  );
  expect(plan.status).toBe("optimal");
  expect(plan.usage).toHaveLength(16);
  expect(plan.unserved).toEqual([
    { request: "pod2", reason: "needs 1 of share on each of 8 GPUs, and the most that is free is 0 on gpu0" },
  ]);
});

test.each(["pooled", "paper"])(
  "hosts inside each other share a value, with the %s formulation",
  async (formulation) => {
    const model = parseModel(`
    container resource type Node { capacity unlimited  container resource type Card { capacity unlimited  property memory } }
    property power  minimize sum(power)
    resource node:Node { resource card:Card { memory = 10 } }
    component Outer { contract outer { requires resource n of type Node with { c of type Card }  consuming c.memory = 6 } }
    component Inner { contract inner { requires resource c of type Card  consuming c.memory = 5 } }
    request x for Outer { priority 2 }  request y for Inner { }`);
    const plan = await solve(model, { formulation, shed: true });
    expect(hostsIn(plan)).toEqual({ x: "node" });
    expect(plan.unserved).toEqual([
      { request: "y", reason: "needs 5 of memory, and the most that is free is 4 on card" },
    ]);
  },
);
