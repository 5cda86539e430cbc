import { describe, expect, test } from "vitest";
import { createEngine, generateScenario, ModelError, parseModel, printIlp, solve } from "../../src/index.js";
import { contestData, lacks, readContestFile, readFixture } from "../support/environment.js";

const formulation = "paper";

/** LP text as `{ row: [{ column: coefficient }, comparator, limit] }`, with the long words left out of its names. */
function ilpOf(text) {
  const lp = printIlp(parseModel(text), { formulation })
    .replace(/request0[#_]|(implementation|component)_|resource/g, "")
    .replace(/\n {3}/g, " ");
  const sum = (terms) =>
    Object.fromEntries(
      [...terms.matchAll(/([+-]) (?:([\d.]+) (?=\w))?(\S+)/g)].map(([, sign, size = 1, name]) => [
        name,
        +(sign + size),
      ]),
    );
  const rows = [...lp.matchAll(/^ (\S+): (.*) ([<>]?=) (\S+)$/gm)];
  return {
    costs: sum(/^ \S+: (.*)/m.exec(lp)[1]),
    rows: Object.fromEntries(
      rows.map(([, name, terms, comparator, limit]) => [name, [sum(terms), comparator, +limit]]),
    ),
    binaries: /Binaries(.*)End/s.exec(lp)[1].trim().split(/\s+/).sort(),
  };
}

const ones = (columns) => Object.fromEntries(columns.map((column) => [column, 1]));

describe("the paper's example", () => {
  const implementations = {
    0: ["0i0", "0i1"],
    "0i0_0": ["0i0_0i0", "0i0_0i1"],
    "0i0_1": ["0i0_1i0", "0i0_1i1"],
    "0i1_0": ["0i1_0i0", "0i1_0i1"],
    "0i1_1": ["0i1_1i0", "0i1_1i1"],
  };
  const requires = { "0i0": ["0i0_0", "0i0_1"], "0i1": ["0i1_0", "0i1_1"] };
  /** The legal assignments, as implementation#host. */
  const costs = {
    "0i1#0": 1296.54,
    "0i0_1i0#1": 10961.72,
    "0i1_0i0#1": 4138.75,
    "0i1_0i1#1": 7011.62,
    "0i1_1i0#0": 17969.64,
    "0i1_1i0#2": 17848.86,
  };
  const [xs, ys] = [Object.keys(costs), Object.values(implementations).flat()];
  const rows = Object.fromEntries([
    ...ys.map((y) => [`single_${y}`, [{ ...ones(xs.filter((x) => x.startsWith(`${y}#`))), [y]: -1 }, "=", 0]]),
    ["target", [ones(implementations[0]), "=", 1]],
    ...Object.entries(implementations).map(([component, own]) => [`opc_${component}`, [ones(own), "<=", 1]]),
    ...Object.entries(requires).flatMap(([y, components]) =>
      components.map((one) => [`${y}_req_${one}`, [{ ...ones(implementations[one]), [y]: -1 }, ">=", 0]]),
    ),
    ...[0, 1, 2].map((host) => [`one_on_${host}`, [ones(xs.filter((x) => x.endsWith(`#${host}`))), "<=", 1]]),
    ["req_quality", [{ "0i1#0": 37 }, ">=", 18]],
    ["0i0_reqs_quality_from_0i0_1", [{ "0i0_1i0#1": 14 }, ">=", 0]],
    ["0i1_reqs_quality_from_0i1_0", [{ "0i1_0i0#1": 99, "0i1_0i1#1": 65, "0i1#0": -65 }, ">=", 0]],
    ["0i1_reqs_quality_from_0i1_1", [{ "0i1_1i0#0": 94, "0i1_1i0#2": 94, "0i1#0": -94 }, ">=", 0]],
  ]);
  const listingA = { costs, rows, binaries: [...xs, ...ys].sort() };

  test.skipIf(lacks(contestData))("has the variables and rows of Listing A, as published", () => {
    expect(ilpOf(readContestFile("scenarios/paper-example.txt"))).toEqual(listingA);
  });

  test("has them as generated, and the paper's optimum", async () => {
    const text = generateScenario("paper-example");
    expect(ilpOf(text)).toEqual(listingA);
    const { status, objective, stats } = await solve(parseModel(text), { formulation });
    expect([status, stats.columns, stats.rows]).toEqual(["optimal", 16, 27]);
    expect(objective).toBeCloseTo(23284.15, 6);
  });
});

test.each(Object.entries(JSON.parse(readFixture("cases/expected.json"))))("solves %s", async (name, objective) => {
  const plan = await solve(parseModel(readFixture(`cases/${name}`)), { formulation });
  expect([plan.status, plan.objective]).toEqual([objective === null ? "infeasible" : "optimal", objective]);
});

const pair = ({ demand = "quality >= 50", good = 80, poor = 20, energy = 1, extra = "" } = {}) => `
  container resource type Node { property watts }
  resource a:Node { watts = 1 }  resource b:Node { watts = 2 }  resource c:Node { watts = 4 }
  property quality  property energy
  component App {
    contract app { requires component db of type Db  requires resource n of type Node
      requiring db.${demand}  providing energy = 10 * n.watts }
    ${extra}
  }
  component Db {
    contract good { requires resource n of type Node  providing quality = ${good}  providing energy = 3 * ${energy} * n.watts }
    contract poor { requires resource n of type Node  providing quality = ${poor}  providing energy = ${energy} * n.watts }
  }
  request request0 for App { }
  minimize sum(energy)`;

describe("row 2b", () => {
  const on = (name, coefficient) => Object.fromEntries([..."abc"].map((host) => [`${name}#${host}`, coefficient]));
  const rowOf = (options) => ilpOf(pair(options)).rows.app_reqs_quality_from_Db;

  test("keeps the paper's coefficients where they are exact", () => {
    expect(rowOf()).toEqual([{ ...on("good", 80), ...on("poor", 20), ...on("app", -50) }, ">=", 0]);
  });

  test.each([
    ["a near miss", { poor: 50 - 1e-11 }],
    ["large values", { demand: "quality >= 1e9", good: 1e9, poor: 1e9 - 1 }],
    ["a negative value", { poor: -1 }],
    ["a strict comparator", { demand: "quality > 20" }],
    ["an upper bound", { demand: "quality <= 50", good: 20, poor: 80 }],
  ])("lists the acceptable assignments for %s", async (_, options) => {
    expect(rowOf(options)).toEqual([{ ...on("good", 1), ...on("app", -1) }, ">=", 0]);
    expect((await solve(parseModel(pair(options)), { formulation })).objective).toBe(16);
  });
});

test("a deployment that nothing needs does not pay", async () => {
  const extra = "contract alone { requires resource n of type Node  providing energy = 0 }";
  const plan = await solve(parseModel(pair({ energy: -1, extra })), { formulation });
  expect([plan.objective, plan.assignments.map(({ implementation }) => implementation)]).toEqual([-2, ["app", "good"]]);
});

test("a failed host recomputes only its own block, and a changed one those of the requests too", async () => {
  const model = parseModel(pair());
  const engine = createEngine(model, { formulation, worker: false });
  await engine.settled();

  model.resource("b").available = false;
  const failed = await engine.settled();
  expect([failed.objective, failed.stats.evaluations]).toEqual([22, 0]);
  expect(failed.stats.recomputed).toEqual({ requests: [], resources: ["b"] });

  model.resource("c").set("watts", 3);
  const changed = await engine.settled();
  expect([changed.objective, changed.stats.recomputed]).toEqual([19, { requests: ["request0"], resources: ["c"] }]);

  model.apply({ type: "request.add", name: "more", target: "Db" });
  expect((await engine.settled()).stats.recomputed).toEqual({ requests: ["more"], resources: [] });
  await engine.dispose();
});

test("refuses a right-hand side that reads a required instance, naming the clause", async () => {
  const refusal = solve(parseModel(pair({ demand: "quality >= db.energy" })), { formulation });
  await expect(refusal).rejects.toThrow(ModelError);
  await expect(refusal).rejects.toThrow("requiring db.quality >= db.energy");
});

test("refuses a model with too many assignments", { timeout: 60_000 }, async () => {
  const model = parseModel(generateScenario({ variants: 200, depth: 1, requests: 50, resources: 41 }));
  await expect(solve(model, { formulation })).rejects.toThrow(/too large: .* 20,000,000 assignments to try/);
});
