import { describe, expect, test, vi } from "vitest";
import { LiveIlp } from "../../src/ilp/live-ilp.js";
import { paper } from "../../src/ilp/paper/paper.js";
import { pooled } from "../../src/ilp/pooled/pooled.js";
import { parseModel, printModel } from "../../src/index.js";
import { parseDeclarations } from "../../src/language/parse-model.js";
import { running } from "../engine/sample.js";
import { times } from "../support/times.js";

const HOST = "requires resource n of type N";
const LEVELS = 14;

/** Every size is a pool of its own, which runs on the hosts with at least that `f`. */
const modelOf = (hosts, speedOf, requests) => `
  container resource type N { property f }  meta size  property energy  minimize sum(energy)
  ${times(hosts, (i) => `resource h${i}:N { f = ${speedOf(i)} }`)}
  component Job { contract job { ${HOST}  requiring n.f >= 1  providing energy = size / n.f } }
  component Wide { ${times(500, (i) => `contract w${i} { ${HOST}  requiring n.f < 0  providing energy = size / n.f }`)} }
  ${times(LEVELS, (i) => `component C${i} { contract c { ${HOST}  requires component a, b of type C${i + 1} } }`)}
  component C${LEVELS} { }
  ${times(requests, (i) => `request r${i} for Job { meta size = ${i + 1} }`)}`;

describe.each([
  ["pooled", pooled, 4000, "10,000,000 columns"],
  ["paper", paper, 1000, "2,000,000 columns to write out"],
])("the %s formulation", (_, method, requests, limit) => {
  function formulate(speedOf) {
    const declarations = parseDeclarations(modelOf(3000, speedOf, requests));
    const spies = { requestBlock: vi.fn(method.requestBlock), hostBlock: vi.fn(method.hostBlock) };
    const formulation = new LiveIlp(declarations, { ...method, ...spies }, { shed: false, moveCost: 0 });
    return { ...spies, run: () => formulation.of(declarations) };
  }

  test("refuses too many columns before it computes a block", () => {
    const { run, requestBlock, hostBlock } = formulate(() => 1);
    expect(run).toThrow(limit);
    expect([requestBlock.mock.calls.length, hostBlock.mock.calls.length]).toEqual([0, 0]);
  });

  test("takes a model where just the hosts that it samples would make too many", () => {
    const { run } = formulate((host) => Number(host % Math.ceil(3000 / 64) === 0));
    expect(run().size.columns).toBeLessThan(70 * requests);
  });
});

describe("a change past a limit", () => {
  const arrivals = (target, count) =>
    Array.from({ length: count }, (_, i) => ({ type: "request.add", name: `n${i}`, target, meta: { size: i + 9 } }));

  test.each([
    ["250,000 slots", arrivals("C1", 16)],
    ["1,000,000 choices", arrivals("Wide", 2001)],
    ["200,000 pools", arrivals("Wide", 401)],
    ["10,000,000 columns", arrivals("Job", 4000)],
  ])("of %s leaves model and engine as they were", async (limit, events) => {
    const model = parseModel(modelOf(3000, (host) => host + 1, 2));
    const { engine } = await running({}, model);
    const before = printModel(model);
    expect(() => model.apply([{ type: "request.remove", request: "r0" }, ...events])).toThrow(limit);
    expect([printModel(model), model.version]).toEqual([before, 0]);

    model.resource("h2999").available = false;
    const { objective, stats } = await engine.settled();
    expect(objective).toBeCloseTo(1 / 2998 + 2 / 2999, 6);
    expect(stats.recomputed).toEqual({ requests: [], resources: ["h2999"] });
  });

  test("of one engine leaves the plans of another as they were", async () => {
    const model = parseModel(modelOf(3000, (host) => host + 1, 1));
    const engines = [await running({}, model), await running({ formulation: "paper" }, model)];
    expect(() => model.apply(arrivals("Job", 700))).toThrow("columns to write out");

    model.resource("h0").available = false;
    for (const { engine } of engines) {
      expect(await engine.settled()).toMatchObject({ objective: 1 / 3000, changes: [], unserved: [] });
    }
  });
});
