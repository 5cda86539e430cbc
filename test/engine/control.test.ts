import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseModel, solve } from "../../src/index.js";
import { forEachResource } from "../../src/language/addresses.js";
import { declarationsOf } from "../../src/model/model.js";
import { expectBest } from "../support/agreement.js";
import { arbitraryModel, randomEvent } from "../support/arbitrary-models.js";
import { dice } from "../support/dice.js";
import { hostsOf, startEngine, tinyFleet } from "../support/fleets.js";

const runs = (count) => ({ numRuns: count * Number(process.env.RUNS ?? 1), seed: Number(process.env.SEED ?? 13) });

/** Few distinct costs, so that most changes leave several plans that are equally good. */
function tiedModel(seed) {
  const { pick } = dice(seed);
  const hosts = ["a", "b", "c", "d"].map(
    (name) => `resource ${name}:N { w = ${pick([1, 1, 2])} capacity ${pick([1, 1, 2])} }`,
  );
  const requests = ["x", "y", "z"].map(
    (name) => `request ${name} for ${pick(["S", "U", "P"])} { priority ${pick([1, 1, 2])} }`,
  );
  return `container resource type N { property w }  property e  property quality
    component S { contract v1 { requires resource n of type N providing quality = 1 providing e = n.w }
                  contract v2 { requires resource n of type N providing quality = 2 providing e = n.w + ${pick([0, 1])} } }
    component U { contract u { requires resource n of type N providing e = n.w } }
    component P { contract pair { requires component s of type S requires resource n of type N providing e = 1 }
                  contract solo { requires resource n of type N providing e = ${pick([2, 3])} } }
    ${hosts.join("\n")} ${requests.join("\n")} minimize ${pick(["sum", "sum", "maximum"])}(e)`;
}

function eventFor(declarations, seed) {
  const { pick, chance } = dice(seed + 1);
  const paths = [];
  forEachResource(declarations.resources.values(), (_, path) => paths.push(path));
  if (chance(0.2)) return { type: "resource.set", resource: pick(paths), cordoned: chance(0.8) };
  return randomEvent(declarations, seed, { pins: true });
}

describe.each(["pooled", "paper"])("%s", (formulation) => {
  test("ties, pins, preempt, maxMoves and cordons agree with brute force, change after change", async () => {
    const options = fc.record({
      shed: fc.constantFrom(true, true, false),
      preempt: fc.boolean(),
      maxMoves: fc.constantFrom(undefined, undefined, 0, 1, 2),
      moveCost: fc.constantFrom(0, 0, 0.5, 1, 1e15),
    });
    const seed = fc.noShrink(fc.noBias(fc.integer()));
    const texts = fc.oneof(seed.map(tiedModel), arbitraryModel({ without: ["wide coefficients", "near ties"] }));
    const property = fc.asyncProperty(
      texts,
      fc.array(seed, { minLength: 1, maxLength: 10, size: "max" }),
      options,
      async (text, seeds, options) => {
        const model = parseModel(text);
        const engine = startEngine(model, { ...options, formulation });
        let running = await engine.settled();
        for (const seed of seeds) {
          model.apply(eventFor(declarationsOf(model), seed));
          const plan = await engine.settled();
          if (plan !== running) expectBest(model, plan, { ...options, running, ties: true });
          running = plan;
        }
        await engine.dispose();
      },
    );
    await fc.assert(property, runs(20));
  });

  const arrival = (name, priority) => ({ type: "request.add", name, target: "U", priority });

  test("with preempt: false, a running request is not shed for a higher priority, and the reason says so", async () => {
    const model = tinyFleet({ a: 1 }, "request x for U { }");
    const engine = startEngine(model, { formulation, preempt: false });
    await engine.settled();
    model.apply(arrival("vip", 9));
    expect(await engine.settled()).toMatchObject({
      status: "optimal",
      changes: [],
      unserved: [{ request: "vip", reason: expect.stringContaining("preempt: false keeps x from being shed") }],
    });
    engine.configure({ preempt: true });
    expect(hostsOf(await engine.settled())).toEqual({ vip: "a" });
  });

  test("maxMoves spends its moves where they gain most, and forced ones are free", async () => {
    const model = tinyFleet({ a: 5, b: 9, c: 7 }, "request x for U { } request y for U { } request z for U { }");
    const engine = startEngine(model, { formulation, maxMoves: 1 });
    await engine.settled();
    model.apply([
      { type: "resource.set", resource: "a", available: false },
      ...["d", "e", "f"].map((name) => ({ type: "resource.add", name, resourceType: "N", values: { w: 1 } })),
    ]);
    const plan = await engine.settled();
    expect([plan.status, plan.objective, plan.changes.length]).toEqual(["optimal", 9, 2]);
  });

  test("with maxMoves: 0, a host that shrinks loses only its surplus", async () => {
    const model = tinyFleet(
      { a: "5 capacity 3", b: "9 capacity 3" },
      "request x for U { } request y for U { } request z for U { }",
    );
    const engine = startEngine(model, { formulation, maxMoves: 0 });
    await engine.settled();
    model.resource("b").set("w", 1);
    model.resource("a").capacity = 2;
    expect((await engine.settled()).changes).toMatchObject([{ kind: "move" }]);
  });

  test("a request that maxMoves keeps out is told so", async () => {
    const model = tinyFleet({ a: 1 }, "request x for U { }");
    const engine = startEngine(model, { formulation, maxMoves: 0 });
    await engine.settled();
    model.apply(arrival("vip", 9));
    expect((await engine.settled()).unserved).toEqual([
      { request: "vip", reason: expect.stringContaining("maxMoves: 0") },
    ]);
  });

  test("a cordoned host keeps what runs there, takes nothing new, and is named in the reason", async () => {
    const model = tinyFleet({ a: "1 capacity 2" }, "request x for U { }");
    const from = await solve(model);
    model.apply([{ type: "resource.set", resource: "a", cordoned: true }, arrival("late", 9)]);
    expect(await solve(model, { formulation, from, shed: true })).toMatchObject({
      status: "optimal",
      changes: [],
      unserved: [{ request: "late", reason: expect.stringContaining("a (cordoned) would do") }],
    });
  });
});
