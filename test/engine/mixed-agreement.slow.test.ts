import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createEngine, loadSnapshot, parseModel, printModel, saveSnapshot, solve } from "../../src/index.js";
import { declarationsOf } from "../../src/model/model.js";
import { expectBest } from "../support/agreement.js";
import { ADDITIONS, arbitraryModel, randomEvent } from "../support/arbitrary-models.js";
import { dice } from "../support/dice.js";
import { tightModels } from "../support/tight-models.js";

/** A longer run: RUNS=20 SEED=7 npx vitest run mixed-agreement */
const runs = (count) => ({
  numRuns: count * Number(process.env.RUNS ?? 1),
  seed: Number(process.env.SEED ?? 14),
  endOnFailure: true,
});
const seeds = fc.array(fc.noShrink(fc.noBias(fc.integer())), { minLength: 3, maxLength: 8, size: "max" });

const controlsFrom = ({ pick }) => ({
  shed: pick([true, true, true, false]),
  preempt: pick([true, true, false]),
  maxMoves: pick([undefined, undefined, undefined, 0, 1]),
  moveCost: pick([0, 0, 0.5, 3, 1e4]),
});

/** Edits of the catalogue that any of these models can take. */
const EDITS = [
  (text) => text.replace(/consuming \S+ = /, "$&0.5 + "),
  (text) => text.replace(/consuming \S+ = .*/, ""),
  (text) => text.replace(/placing .*/, ""),
  (text) => text.replace(/ (apart|together)\b/, (word) => (word === " apart" ? " together" : " apart")),
  (text) => text.replace(/(type Node {)(\s+capacity \w+)?/, (_, head, own) => (own ? head : `${head} capacity 2`)),
  (text) => text.replace(/m\w+ize \w+/, (old) => (old === "minimize sum" ? "minimize maximum" : "minimize sum")),
];

/** Carries out the changes one by one. What they start must fit beside all that runs at that moment. */
function expectRoomThroughout(model, running, { assignments, changes }) {
  const slotOf = ({ request, path }) => JSON.stringify([request, ...path]);
  const changed = new Set(changes.map(slotOf));
  const goal = new Map(assignments.map((one) => [slotOf(one), one]));
  const state = new Map(running.assignments.map((one) => [slotOf(one), one]));
  for (const [slot, one] of goal) if (!changed.has(slot)) state.set(slot, one);
  const claimsOf = ({ resourcePath, consumes }) => [{ resourcePath, amount: 1 }, ...consumes];
  const usedOf = ({ resourcePath, property }) =>
    [...state.values()]
      .flatMap(claimsOf)
      .filter((claim) => claim.resourcePath === resourcePath && claim.property === property)
      .reduce((sum, { amount }) => sum + amount, 0);

  for (const change of changes) {
    const slot = slotOf(change);
    const claims = change.kind === "stop" ? [] : claimsOf(goal.get(slot)).map((claim) => [claim, usedOf(claim)]);
    if (change.kind === "stop") state.delete(slot);
    else state.set(slot, goal.get(slot));
    for (const [claim, before] of claims) {
      const resource = model.resource(claim.resourcePath);
      const total = claim.property ? resource.get(claim.property) : resource.capacity;
      expect(usedOf(claim), `${change.kind} ${slot}`).toBeLessThanOrEqual(Math.max(before, total) * (1 + 1.01e-12));
    }
  }
  expect(state).toEqual(goal);
}

const WITHOUT_TREES = ADDITIONS.filter((one) => one !== "placing" && one !== "end-to-end");

describe.each([
  ["pooled", "mix every addition", ADDITIONS],
  ["pooled", "are tight", ADDITIONS, tightModels()],
  ["paper", "mix every addition", WITHOUT_TREES],
  ["paper", "are tight", WITHOUT_TREES, tightModels({ placing: false })],
])("the %s formulation agrees with brute force on models that %s", (formulation, _, additions, tight) => {
  const models = (without) => tight ?? arbitraryModel({ additions, always: ["consuming"], without });

  test("from scratch", async () => {
    const property = fc.asyncProperty(models(["wide coefficients"]), fc.boolean(), async (text, shed) => {
      const model = parseModel(text);
      expectBest(model, await solve(model, { shed, formulation }), { shed });
    });
    await fc.assert(property, runs(100));
  });

  test("through events, edits, observations, new options, questions and restarts", async () => {
    const property = fc.asyncProperty(models(["wide coefficients", "near ties"]), seeds, async (text, seeds) => {
      let model = parseModel(text);
      let options = controlsFrom(dice(seeds[0]));
      let engine = createEngine(model, { ...options, formulation, gap: 0, worker: false });
      const eventFor = (seed) => randomEvent(declarationsOf(model), seed, { additions, pins: true });
      try {
        let last = await engine.settled();
        for (const seed of seeds) {
          const draw = dice(~seed);
          let running = last;
          const step = draw.pick(["event", "event", "event", "edit", "observe", "configure", "whatIf", "restart"]);
          if (step === "edit") model.update(draw.pick(EDITS)(printModel(model)));
          else if (step === "configure") {
            options = controlsFrom(draw);
            engine.configure(options);
          } else if (step === "observe") {
            running = { assignments: last.assignments.filter(() => draw.chance(0.7)) };
            engine.observe(running);
          } else if (step === "whatIf") {
            const supposed = parseModel(printModel(model));
            supposed.apply(eventFor(seed));
            expectBest(supposed, await engine.whatIf(eventFor(seed)), { ...options, running, ties: true });
          } else model.apply(eventFor(seed));

          if (step === "restart") {
            const snapshot = loadSnapshot(saveSnapshot(engine));
            await engine.dispose();
            expect(snapshot.model.toJSON()).toEqual(model.toJSON());
            model = snapshot.model;
            engine = createEngine(model, snapshot.options);
          }

          const plan = await engine.settled();
          if (plan === last) continue;
          expectBest(model, plan, { ...options, running, ties: true });
          expectRoomThroughout(model, running, plan);
          last = plan;
        }
      } finally {
        await engine.dispose();
      }
    });
    await fc.assert(property, runs(40));
  });
});
