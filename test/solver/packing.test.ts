import { expect, test } from "vitest";
import { checkSolution, createEngine, parseModel, solve } from "../../src/index.js";
import { solveKnapsack } from "../../src/solver/packing/relaxation/knapsack.js";
import { dice } from "../support/dice.js";

test("the knapsack with its reduction earns as much as enumeration", () => {
  const mostOf = ([first, ...rest], room) => {
    if (!first) return 0;
    const counts = [0, 1, 2, 3].filter((count) => count <= first.copies && count * first.weight <= room);
    return Math.max(...counts.map((count) => count * first.profit + mostOf(rest, room - count * first.weight)));
  };
  for (let seed = 0; seed < 300; seed++) {
    const { pick } = dice(seed);
    const items = Array.from({ length: 7 }, () => ({
      weight: pick([0, 1, 2, 3, 5, 7, 11, 40]),
      profit: pick([-1, 0, 1, 2.5, 3, 7, 11, 12]),
      copies: pick([0, 1, 1, 2, 3]),
    }));
    const capacity = pick([0, 4, 10, 17, 30]);
    const taken = solveKnapsack(items, capacity);
    const total = (key) => taken.reduce((sum, item) => sum + item[key], 0);
    expect(total("profit"), `seed ${seed}`).toBe(mostOf(items, capacity));
    expect(total("weight")).toBeLessThanOrEqual(capacity);
    expect(items.filter((item) => taken.filter((one) => one === item).length > item.copies)).toEqual([]);
  }
});

const lines = (count, spell) => Array.from({ length: count }, (_, k) => spell(k)).join("\n");

const clusterOf = (resources, requests) =>
  parseModel(`resource type Rack { }
    container resource type Node { capacity unlimited  property cpu  property memory }
    property power  meta needsCpu  meta needsMemory  minimize sum(power)
    component Pod { contract run {
      requires resource n of type Node  consuming n.cpu = needsCpu  consuming n.memory = needsMemory
    } }
    ${resources} ${requests}`);

const pod = (k, cpu, memory) => `request p${k} for Pod { meta needsCpu = ${cpu}  meta needsMemory = ${memory} }`;

/** A search ends with its gap, so this limit is reached only by one that fails. */
const PATIENT = { timeLimit: 60, worker: false };

test("hundreds of small pods go on the few nodes that suit their mix", async () => {
  const { pick } = dice(1);
  const node = (k, cpu = pick([8, 16, 32])) =>
    `resource n${k}:Node { cpu = ${cpu}  memory = ${cpu * pick([2, 4, 8])}  overhead ${5 * cpu + 40} }`;
  const model = clusterOf(
    lines(100, (k) => node(k)),
    lines(2000, (k) => pod(k, pick([0.1, 0.25, 0.5]), pick([0.25, 0.5, 1, 2]))),
  );
  const plan = await solve(model, { ...PATIENT, gap: 0.06 });
  expect(plan.gap).toBeLessThanOrEqual(0.06);
  expect(checkSolution(model, plan).valid).toBe(true);
});

/** Two pods fill a node, and the nodes of a rack cost 70, 72, 74 and so on. */
const racks = () =>
  clusterOf(
    lines(
      30,
      (r) => `resource r${r}:Rack { overhead 200
        ${lines(20, (k) => `resource n${r}_${k}:Node { cpu = 2  memory = 2  overhead ${70 + 2 * k} }`)} }`,
    ),
    lines(112, (k) => pod(k, 1, 1)),
  );

test("racks are filled, though each has cheap nodes, and the bound knows what they cost", async () => {
  const costWith = (count) =>
    200 * count + Array.from({ length: 56 }, (_, k) => 70 + 2 * Math.floor(k / count)).reduce((a, b) => a + b);
  const optimum = Math.min(...[3, 4, 5, 6].map(costWith));
  const { objective, gap } = await solve(racks(), { ...PATIENT, gap: 0.02 });
  expect(gap).toBeLessThanOrEqual(0.02);
  expect(objective / (1 + gap)).toBeLessThanOrEqual(optimum + 1e-6);
});

test("a failure in a rack moves only what ran on the failed node", async () => {
  const model = racks();
  const engine = createEngine(model, { ...PATIENT, gap: 0.03, moveCost: 50 });
  const [{ resource }] = (await engine.settled()).assignments;
  model.resource(resource).available = false;
  const { changes } = await engine.settled();
  await engine.dispose();
  expect(changes.map(({ kind, from }) => [kind, from.resource])).toEqual([
    ["move", resource],
    ["move", resource],
  ]);
});
