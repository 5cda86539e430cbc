import { describe, expect, test } from "vitest";
import { createEngine, parseModel, solve } from "../../src/index.js";

const header = (capacity) => `
  resource type Rack { }
  container resource type Node { ${capacity} property memory [GiB]  property cores  resource type GPU { property share } }
  label zone  label arch  property energy  meta size  minimize sum(energy)`;

const node = (name, ...lines) => `resource ${name}:Node { ${lines.join("  ")} }`;
const gpus = (count, more = "") =>
  Array.from({ length: count }, (_, k) => `resource g${k}:GPU { share = 1 ${more} }`).join(" ");
const contract = (name, ...lines) => `contract ${name} { requires resource n of type Node ${lines.join("  ")} }`;
const app = (...lines) => `component App { ${contract("only", ...lines)} }`;
const db = (...lines) => `component Db { ${contract("store", ...lines)} }`;
const request = (name, size, more = "") => `request ${name} for App { meta size = ${size}  ${more} }`;
const MEMORY = "consuming n.memory = size";
const REPLICAS = "requires component main, spare, third of type Db";
const zoned = (name, zone, ...lines) => node(name, `label zone = "${zone}"`, ...lines);
const LIFT = 'the default capacity of 1, which "capacity unlimited" in the type Node would lift';

const modelOf = (parts, capacity = "capacity unlimited") => parseModel([header(capacity), ...parts].join("\n"));
const reasonsIn = ({ unserved }) => Object.fromEntries(unserved.map(({ request, reason }) => [request, reason]));

describe.each(["pooled", "paper"])("with the %s formulation", (formulation) => {
  const reasonOfR = async (parts, options, capacity?) =>
    reasonsIn(await solve(modelOf(parts, capacity), { formulation, ...options })).r;
  const two = [node("a", "memory = 8 cores = 1"), node("b", "memory = 4 cores = 4")];
  const zones = [zoned("a", "x", "memory = 4"), zoned("b", "x", "memory = 4"), zoned("c", "y", "memory = 4")];

  /** The paper's formulation refuses `placing`. */
  const solvable = (rows) => rows.filter(([, parts]) => formulation === "pooled" || !parts.join().includes("placing"));

  test.each(
    solvable([
      [
        "needs 12 GiB of memory, and the most that is free is 8 on a, even with nothing running",
        [...two, app(MEMORY), request("r", 12)],
      ],
      [
        "needs 12 GiB of memory, and the most that is free is 8 on a, even with nothing running; " +
          "c (offline) and d (cordoned) would have room",
        [
          ...two,
          node("c", "memory = 16 offline"),
          node("d", "memory = 12 cordoned"),
          node("e", "memory = 9 offline"),
          app(MEMORY),
          request("r", 12),
        ],
      ],
      [
        "needs 6 GiB of memory, and the most that is free is 4 on b, among those that suit it, even with nothing running",
        [...two, app(MEMORY, "requiring n.cores > 2"), request("r", 6)],
      ],
      [
        "needs 5 GiB of memory and 2 of cores, and no suitable host has all of that at once: " +
          "it would take 5 GiB of memory on b, which has 4",
        [...two, app(MEMORY, "consuming n.cores = 2"), request("r", 5)],
      ],
      [
        "needs more than any suitable host has: it would take 9 GiB of memory on a, which has 8",
        [...two, app("consuming n.memory = size * n.cores"), request("r", 9)],
      ],
      [
        "needs 1 of share on each of 2 GPUs, and no suitable host has more than the 1 with that much on a",
        [
          node("a", gpus(1), "resource half:GPU { share = 0.5 }"),
          app("with { x, y of type GPU } consuming x.share = 1 consuming y.share = 1"),
          request("r", 1),
        ],
      ],
      ["needs 1 GiB of memory, and no suitable host has a value for it", [node("a"), app(MEMORY), request("r", 1)]],
      [
        "only of App would consume -2 GiB of memory, and an amount cannot be negative",
        [...two, app(MEMORY), request("r", -2)],
      ],
      [
        "the amount of memory that only of App consumes is negative or not a finite number on every available host that meets its clauses",
        [...two, app("consuming n.memory = size - n.cores"), request("r", 0)],
      ],
      [
        "store of Db needs 9 GiB of memory, and the most that is free is 8 on a, even with nothing running",
        [...two, app("requires component db of type Db"), db(MEMORY), request("r", 9)],
      ],
      [
        "even by itself it needs at least 15 GiB of memory, and the available hosts have 12 in all",
        [...two, app(REPLICAS), db(MEMORY), request("r", 5)],
      ],
      [
        "even by itself, its deployments fit one by one, but not all at once into the memory and capacity of a and b",
        [node("a", "memory = 5"), node("b", "memory = 5"), app(REPLICAS), db(MEMORY), request("r", 3)],
      ],
      [
        'no available host meets n.zone = zone (here "z") for only of App: they have "x" and "y"',
        [...zones, app("requiring n.zone = zone"), request("r", 1, 'label zone = "z"')],
      ],
      [
        'no available host meets n.arch != "arm" for only of App: none has the label arch',
        [...zones, app('requiring n.arch != "arm"'), request("r", 1)],
      ],
      [
        "n.zone = zone (the request has no zone) does not hold for only of App",
        [...zones, app("requiring n.zone = zone"), request("r", 1)],
      ],
      [
        'its own clause zone in ("x", "y") (here "z") does not hold',
        [...zones, app(), request("r", 1, 'label zone = "z"  requiring zone in ("x", "y")')],
      ],
      [
        "main, spare and third need three zones, and two are available",
        [...zones, app(REPLICAS, "placing main, spare, third apart by zone"), db(), request("r", 1)],
      ],
      [
        "main, spare and third need three zones, and two are available; e (offline) would have room",
        [
          ...zones,
          zoned("d", "x", "offline"),
          zoned("e", "z", "offline"),
          app(REPLICAS, "placing main, spare, third apart by zone"),
          db(),
          request("r", 1),
        ],
      ],
      [
        "n, main, spare and third need four hosts, and three are available",
        [...zones, app(REPLICAS, "placing n, main, spare, third apart"), db(), request("r", 1)],
      ],
      [
        "main and spare need two Racks, and one is available",
        [
          `resource k:Rack { ${two.join(" ")} }`,
          node("c"),
          app(REPLICAS, "placing main, spare apart by Rack"),
          db(),
          request("r", 1),
        ],
      ],
      [
        "n and main must share one zone, and none is available to both",
        [
          ...zones,
          app(REPLICAS, 'requiring n.zone = "x" placing n, main together by zone'),
          db('requiring n.zone = "y"'),
          request("r", 1),
        ],
      ],
      [
        "even by itself, its deployments fit one by one, but not all at once into the memory and capacity of a, b and c " +
          "in a way that meets placing main, spare together",
        [...zones, app(REPLICAS, "placing main, spare together"), db(MEMORY), request("r", 3)],
      ],
    ]),
  )("a request that fits nowhere: %s", async (reason, parts) => {
    for (const shed of [true, false]) expect(await reasonOfR(parts, { shed })).toBe(reason);
  });

  const first = (name, size) => request(name, size, "priority 9");

  test.each(
    solvable([
      [
        "needs 12 GiB of memory, and the most that is free is 8 on node3",
        [node("node1", "memory = 4"), node("node3", "memory = 20"), app(MEMORY), first("s", 12), request("r", 12)],
      ],
      [
        "needs 0.7 of share on one GPU, and the most that is free is 0.3 on g0",
        [node("a", gpus(1)), app("with { gpu of type GPU } consuming gpu.share = 0.7"), first("s", 0), request("r", 0)],
      ],
      [
        "needs 1 of share on each of 2 GPUs, and no suitable host has more than the 1 with that much free on a",
        [
          node("a", gpus(3)),
          app("with { x, y of type GPU } consuming x.share = 1 consuming y.share = 1"),
          first("s", 0),
          request("r", 0),
        ],
      ],
      [
        "the hosts that have enough free for App are taken: a (by s)",
        [node("a", "memory = 8 capacity 1"), app(MEMORY), first("s", 1), request("r", 1)],
      ],
      [
        "main and spare need two zones, and one is available beside what runs",
        [
          zoned("a", "x", "memory = 9"),
          zoned("c", "y", "memory = 1"),
          app(REPLICAS, "placing main, spare apart by zone"),
          db(MEMORY),
          first("s", 1),
          request("r", 1),
        ],
      ],
    ]),
  )("a request that lost to others: %s", async (reason, parts) => {
    expect(await reasonOfR(parts, { shed: true })).toBe(reason);
  });

  test("without shed, totals that exceed the fleet's are named, or else an example of what is short", async () => {
    const crowd = (size) => [
      node("a", "memory = 5"),
      node("b", "memory = 5"),
      app(MEMORY),
      ...["p", "q", "r"].map((name) => request(name, size)),
    ];
    const start = "it would fit by itself, but there is no room for all 3 requests";
    expect(await reasonOfR(crowd(4), { shed: false })).toBe(
      `${start}: they need at least 12 GiB of memory, and the available hosts have 10 in all`,
    );
    expect(await reasonOfR(crowd(3), { shed: false })).toBe(
      `${start}; with p and q placed, for example, r is left out: needs 3 GiB of memory, and the most that is free is 2 on a`,
    );
  });

  test("the default capacity is named where it keeps a request out, and only there", async () => {
    const pair = (size) => [node("a", "memory = 8"), app(MEMORY), first("s", size), request("r", size)];
    expect(await reasonOfR(pair(4), { shed: true }, "")).toBe(
      `the hosts that have enough free for App are taken: a (by s); a has ${LIFT}`,
    );
    expect(await reasonOfR(pair(4), { shed: false }, "")).toContain(`have a capacity of 1 in all; a has ${LIFT}`);
    expect(await reasonOfR(pair(5), { shed: true }, "")).toBe(
      "needs 5 GiB of memory, and the most that is free is 3 on a",
    );
    expect(await reasonOfR(pair(4), { shed: true }, "capacity 1")).not.toContain("default");
    const together = [...two, app("requires component db of type Db  placing n, db together"), db(), request("r", 1)];
    expect(await reasonOfR(together, { shed: true, formulation: "pooled" }, "")).toContain(
      `placing n, db together; a has ${LIFT}`,
    );
  });

  test.each([
    [{ preempt: false }, 9, "; preempt: false keeps s from being shed for it"],
    [{ maxMoves: 0 }, 0.5, "; maxMoves: 0 limits how many deployments can make way"],
  ])("%j is named where it keeps others from making way", async (options, priority, clause) => {
    const model = modelOf([node("a", "memory = 8"), app(MEMORY), request("s", 5)]);
    const engine = createEngine(model, { formulation, shed: true, worker: false, ...options });
    await engine.settled();
    model.apply({ type: "request.add", name: "r", target: "App", meta: { size: 6 }, priority });
    expect(reasonsIn(await engine.settled()).r).toBe(
      `needs 6 GiB of memory, and the most that is free is 3 on a${clause}`,
    );
    await engine.dispose();
  });

  test("a request that stays on a cordoned host is not blamed for an infeasible plan", async () => {
    const model = modelOf([node("a", "memory = 8"), app(MEMORY), request("s", 5)]);
    const from = await solve(model);
    model.apply([
      { type: "resource.set", resource: "a", cordoned: true },
      { type: "request.add", name: "r", target: "App", meta: { size: 5 } },
    ]);
    expect(reasonsIn(await solve(model, { formulation, from, shed: false }))).toEqual({
      s: "it would fit by itself, but r cannot be served",
      r: "there is no available host of type Node for only of App, while a (cordoned) would do",
    });
  });
});
