import { describe, expect, test } from "vitest";
import { parseModel, printIlp, solve } from "../../src/index.js";
import { startEngine } from "../support/fleets.js";
import { pipelines } from "../support/pipelines.js";

const REPLICAS = (budget) => `
  container resource type Node { capacity 2  property speed }
  label zone  property delay  property power  minimize sum(power)
  resource a:Node { label zone = "x"  speed = 10 }
  resource b:Node { label zone = "x"  speed = 10 }
  resource c:Node { label zone = "y"  speed = 2 }
  component Index { contract index { requires resource n of type Node  providing delay = 100 / n.speed  providing power = 1 } }
  component Search {
    contract search {
      requires resource n of type Node
      requires component main, spare of type Index
      placing main, spare apart by zone
      providing delay = 1 + max(main.delay, spare.delay)
      providing power = 1
    }
  }
  request r for Search { requiring delay <= ${budget} }`;

test.each([
  [
    5,
    "delay <= 5 cannot be met: the least delay on offer is 11, with search on a and index on a, even without placing main, spare apart by zone",
  ],
  [20, "within its end-to-end clauses, main and spare need two zones, and one is available"],
])("the reason for a budget of %d says what it takes of placing", async (budget, reason) => {
  const { unserved } = await solve(parseModel(REPLICAS(budget)), { shed: true });
  expect(unserved).toEqual([{ request: "r", reason }]);
});

/** Three stages on hosts that all differ. The fastest host takes them all. */
const CHAIN = (hosts, clause, extra = "") => `
  container resource type Node { capacity 3  property speed }
  property delay  property power  minimize sum(power)
  ${Array.from({ length: hosts }, (_, k) => `resource n${k}:Node { ${extra} speed = ${3 - Math.sqrt(k) / 16} }`).join("\n")}
  component A { contract a { requires resource n of type Node  providing delay = 0.1 / n.speed  providing power = n.speed } }
  component B { contract b { requires resource n of type Node  requires component a of type A
    providing delay = 0.7 / n.speed + a.delay  providing power = n.speed } }
  component C { contract c { requires resource n of type Node  requires component b of type B
    providing delay = 1.3 / n.speed + b.delay  providing power = n.speed } }
  request r for C { requiring delay ${clause} }`;

describe.each([
  ["enumerated", 3, ""],
  ["too many to enumerate", 400, ""],
  ["too many to enumerate, on packed hosts", 400, "overhead 1"],
])("where delays are %s", (_, hosts, extra) => {
  const least = 1.3 / 3 + (0.7 / 3 + 0.1 / 3);

  test("a budget that is met to the last bit is met", async () => {
    const { assignments } = await solve(parseModel(CHAIN(hosts, `<= ${least}`, extra)));
    expect(assignments.map(({ resource }) => resource)).toEqual(["n0", "n0", "n0"]);
  });

  test("one that is missed by the last bit is not, and the reason gives the least delay", async () => {
    const { status, unserved } = await solve(parseModel(CHAIN(hosts, `< ${least}`, extra)));
    expect(status).toBe("infeasible");
    expect(unserved[0].reason).toContain(`the least delay on offer is ${least}, with c on n0, b on n0 and a on n0`);
  });
});

describe("pipelines that are too many to enumerate, on packed hosts in zones", () => {
  const text = pipelines({ hosts: 150, requests: 6 });
  /** With no time to improve, a plan is the repaired one on any machine. */
  const hasty = { timeLimit: 1e-6, worker: false };

  test("are all served, with a gap", async () => {
    const { status, gap, assignments } = await solve(parseModel(text), hasty);
    expect({ status, deployments: assignments.length }).toEqual({ status: "feasible", deployments: 24 });
    expect(gap).toBeGreaterThan(0);
  });

  test("a changed budget recomputes its request, and a failed host moves only the requests on it", async () => {
    const model = parseModel(text);
    const engine = startEngine(model, hasty);
    await engine.settled();
    model.apply({ type: "request.set", request: "r1", requiring: ["delay <= 70"] });
    const { stats, changes, assignments } = await engine.settled();
    expect({ ...stats.recomputed, changes }).toEqual({ requests: ["r1"], resources: [], changes: [] });

    const { resource } = assignments[0];
    const hit = assignments.filter((one) => one.resource === resource);
    model.apply({ type: "resource.set", resource, available: false });
    const after = await engine.settled();
    const spared = (all) => all.filter(({ request }) => !hit.some((one) => one.request === request));
    expect(after.unserved).toEqual([]);
    expect(spared(after.assignments)).toEqual(spared(assignments));
  });

  test("are proven infeasible where there is one zone", async () => {
    const { status, unserved } = await solve(parseModel(text.replace(/"z\d"/g, '"z"')), hasty);
    expect(status).toBe("infeasible");
    expect(unserved[0].reason).toBe("main and spare need two zones, and one is available");
  });
});

test("a budget is exported as rows", () => {
  expect(printIlp(parseModel(REPLICAS(51)))).toMatch(/r_needs_Index/);
});
