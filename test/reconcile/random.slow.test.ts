import fc from "fast-check";
import { expect, test } from "vitest";
import { createEngine, parseModel, reconcile } from "../../src/index.js";
import { declarationsOf } from "../../src/model/model.js";
import { arbitraryModel, randomEvent } from "../support/arbitrary-models.js";
import { dice } from "../support/dice.js";
import { World } from "../support/world.js";
import { pass, until, useClock } from "./clock.js";

const FAULTS = { slow: 0.7, throws: 0.15, hangs: 0.05, milliseconds: [1, 20, 300, 2000, 7000] };
const numRuns = 25 * Number(process.env.RUNS ?? 1);

test.each([
  ["counted hosts", []],
  ["packed hosts", ["consuming", "consuming parts", "unlimited capacity"]],
])(
  "on %s, with steps that are slow, throw, hang and crash, nothing is overfilled or starts twice, and the plan runs in the end",
  async (_, always) => {
    useClock();
    const totals = { start: 0, throws: 0, hangs: 0, crashes: 0, cordons: 0, converged: 0 };
    const additions = [...always, "any names", "cordoned"];
    const models = arbitraryModel({ always, additions: ["any names"] });
    const property = fc.asyncProperty(models, fc.noBias(fc.integer()), async (text, seed) => {
      const draw = dice(seed);
      const { pick, chance } = draw;
      const model = parseModel(text);
      const engine = createEngine(model, { worker: false, shed: chance(0.8), moveCost: pick([0, 0, 1]) });
      const world = new World(model, engine, draw, FAULTS);
      const concurrency = pick([1, 3, 8]);
      const loop = reconcile(engine, world, {
        concurrency,
        retries: pick([0, 1, 2]),
        timeout: 5,
        cooldown: pick([3, 30]),
      });
      loop.events$.subscribe(({ kind }) => kind === "cordon" && totals.cordons++);
      try {
        for (let step = 0; step < 16; step++) {
          model.apply(randomEvent(declarationsOf(model), seed + step, { additions }));
          world.clearHostsThatAreGone();
          if (chance(0.7)) await engine.settled();
          await pass(pick([0, 10, 500, 3000]));
          if (chance(0.2)) loop.lost(world.crash(0.4));
          if (step % 8 < 7) continue;
          world.faults = step < 8 ? FAULTS : { slow: 0.5 };
          const plan = await until(loop.settled(), engine);
          expect(plan).toBe(await engine.settled());
          expect(world.differenceFrom(loop.running)).toEqual([]);
          if (plan.objective !== null) expect(loop.running).toEqual(plan.assignments);
          totals.converged += loop.running.length;
        }
        expect(world.violations).toEqual([]);
        expect(world.counts.peak).toBeLessThanOrEqual(concurrency);
        for (const key of ["start", "throws", "hangs", "crashes"]) totals[key] += world.counts[key];
      } finally {
        await until(loop.dispose(), engine);
        await engine.dispose();
      }
    });
    await fc.assert(property, { numRuns, seed: Number(process.env.SEED ?? 1), endOnFailure: true });
    expect(Math.min(...Object.values(totals))).toBeGreaterThan(3);
  },
);
