import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { createEngine, parseModel, printModel, solve } from "../../src/index.js";
import { expectBest } from "../support/agreement.js";
import { ADDITIONS, randomModel } from "../support/arbitrary-models.js";
import { dice } from "../support/dice.js";

const store = (name, energy) => `contract ${name} { requires resource n of type Disk  providing energy = ${energy} }`;
const text = `container resource type Node { property watts }  container resource type Disk { property watts  property rpm }
  property energy
  resource n1:Node { watts = 1 }  resource n2:Node { watts = 2 }
  resource d1:Disk { watts = 1  rpm = 1 }  resource d2:Disk { watts = 5  rpm = 9 }
  component Shop { contract shop { requires component db of type Store  requires resource n of type Node  providing energy = 2 * n.watts } }
  component Blog { contract blog { requires resource n of type Node  providing energy = n.watts } }
  component Store { ${store("v1", "10 * n.watts")} ${store("v2", "20 * n.watts")} }
  request shop for Shop { }  request blog for Blog { }
  minimize sum(energy)`;

async function started(source, options) {
  const model = parseModel(source);
  const engine = createEngine(model, { gap: 0, worker: false, ...options });
  onTestFinished(() => engine.dispose());
  return { model, engine, first: await engine.settled() };
}

test.each([
  ["added", text.replace("contract v1", `${store("v3", "3 * n.watts")} $&`), "v3", 7],
  ["edited", text.replace("10 * n.watts", "30 * n.watts"), "v2", 24],
  ["removed", text.replace(store("v1", "10 * n.watts"), ""), "v2", 24],
])("an implementation that is %s recomputes only what reaches it", async (_, edited, implementation, objective) => {
  const { model, engine } = await started(text);
  model.update(edited);
  const plan = await engine.settled();
  expect(plan).toMatchObject({ objective, changes: [{ kind: "move", path: ["db"], to: { implementation } }] });
  expect(plan.stats.recomputed.requests).toEqual(["shop"]);
  expect(plan.stats.recomputed.resources.filter((name) => !name.startsWith("d"))).toEqual([]);
});

test("a contract may come to read a value that none read before", async () => {
  const { model, engine } = await started(text);
  model.update(text.replace("10 * n.watts", "9 / n.rpm"));
  expect(await engine.settled()).toMatchObject({ objective: 5, changes: [{ to: { resource: "d2" } }] });
});

test("a host that cannot run a new implementation keeps its block, whatever that reads", async () => {
  const { model, engine } = await started(text);
  model.update(text.replace("contract v1", `${store("v3", "1  requiring n.rpm >= 5")} $&`));
  expect(await engine.settled()).toMatchObject({ objective: 5, stats: { recomputed: { resources: ["d2"] } } });
});

test("an inventory with one changed value recomputes one block", async () => {
  const { model, engine } = await started(text);
  const data = model.toJSON();
  data.resources[3].values.watts = 4;
  model.update(data);
  expect(await engine.settled()).toMatchObject({
    changes: [],
    stats: { recomputed: { requests: [], resources: ["d2"] } },
  });
});

test("whatIf takes an update, and leaves the engine as it was", async () => {
  const { model, engine } = await started(text);
  const supposed = await engine.whatIf({ type: "model.update", text: text.replace("minimize", "maximize") });
  model.resource("d2").set("watts", 6);
  expect([supposed.objective, (await engine.settled()).objective]).toEqual([105, 14]);
});

test("an update that the engine cannot formulate is refused whole", async () => {
  const { model, engine } = await started(text);
  const before = printModel(model);
  expect(() => model.update(text.replace("minimize", "maximize").replace("10 *", "1e300 *"))).toThrow("at most 1e+200");
  expect(printModel(model)).toBe(before);
  model.resource("d1").available = false;
  expect((await engine.settled()).objective).toBe(54);
});

/** A model with one piece from another: a component, the objective, or all of it. */
function edited(source, other, { pick }) {
  const piece = pick([
    ...["A", "B", "C"].map((name) => new RegExp(`^component ${name} {.*?^}`, "ms")),
    /^m\w+ize .*/m,
    /.*/s,
  ]);
  return piece.test(other) ? source.replace(piece, () => other.match(piece)[0]) : source;
}

test.each([
  ["pooled", ADDITIONS.filter((addition) => addition !== "cordoned")],
  ["paper", ["calls", "any names"]],
])("after any series of updates, the %s optimum is that of a fresh model", async (formulation, additions) => {
  const common = ["comparators", "provisions read hardware", "several instances", "capacity", "objectives"];
  const seeds = fc.array(fc.noShrink(fc.noBias(fc.integer())), { minLength: 2, maxLength: 6 });
  const property = fc.asyncProperty(
    seeds,
    fc.subarray(additions, { maxLength: Math.min(3, additions.length) }),
    fc.constantFrom(0, 2),
    async ([first, ...rest], more, moveCost) => {
      const features = [...common, ...more];
      let source = randomModel(first, features);
      const model = parseModel(source);
      const engine = createEngine(model, { gap: 0, moveCost, formulation, worker: false });
      try {
        let running = await engine.settled();
        for (const seed of rest) {
          const next = edited(source, randomModel(seed, features), dice(seed));
          // A component from another model may require one that this lacks.
          if (next.match(/of type [ABC]$/gm)?.some((use) => !next.includes(`component ${use.at(-1)} {`))) continue;
          source = next;
          model.update(source);
          const plan = await engine.settled();
          if (moveCost === 0)
            expect(plan.objective).toBeCloseTo((await solve(parseModel(source), { shed: true })).objective, 9);
          else if (plan !== running && !more.includes("consuming parts"))
            expectBest(model, plan, { shed: true, moveCost, running });
          running = plan;
        }
      } finally {
        await engine.dispose();
      }
    },
  );
  // Here a sum becomes a maximum, and every block keeps its size.
  const examples = [[[-234930998, -366455704, 1297381126, 272243321, 1076710910], [], 2]];
  await fc.assert(property, {
    examples,
    numRuns: 15 * Number(process.env.RUNS ?? 1),
    seed: Number(process.env.SEED ?? 15),
  });
});
