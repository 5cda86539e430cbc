import assert from "node:assert/strict";
import { solveSettings } from "../../../dist/engine/options.js";
import { solveUntil } from "../../../dist/engine/solve.js";
import { generateScenario, parseModel, printModel } from "../../../dist/index.js";
import { externalSolver } from "../../../dist/solver/backends/external/external-solver.js";
import { loadHighs } from "../../../dist/solver/backends/highs.js";
import { verify, verifyNear } from "../verify.js";
import { peakMemory, rounds, WARM_UP } from "./common.js";

/** Cold solves, from model text to a checked plan. `program` names an external solver. */
export async function* samples({ parameters, twist, optimum, options = {}, program, repeats }) {
  const [settings, solver] = [solveSettings(options), program && externalSolver(program)];
  await solveUntil(parseModel(WARM_UP), settings, { solver });
  const idle = peakMemory();
  const text = twist ? TWISTS[twist](generateScenario(parameters), parameters) : generateScenario(parameters);

  for (const _ of rounds(repeats)) {
    const started = performance.now();
    const model = parseModel(text);
    const parse = performance.now() - started;
    const plan = await solveUntil(model, settings, { solver });
    const ms = performance.now() - started;
    const memory = { idle, peak: peakMemory(), wasm: program ? 0 : (await loadHighs()).memoryBytes };

    const { status, objective, gap, stats } = plan;
    assert.notEqual(status, "infeasible", "a generated model has a valid plan");
    if (status !== "timeout") verify(model, plan);
    if (optimum !== undefined && gap !== null) verifyNear(objective, optimum, gap);
    const done = gap !== null && gap <= settings.gap * (1 + 1e-9);
    const { formulate, solve } = stats.milliseconds;
    const size = { hosts: model.hosts.length, columns: stats.columns, rows: stats.rows };
    yield { ms, parse, formulate, solve, done, status, objective, gap, shed: plan.unserved.length, ...size, ...memory };
    if (!done) return;
  }
}

const TWISTS = {
  /** Leaves four fifths of the hosts that the requests need. */
  overload(text, { resources }) {
    const model = parseModel(text);
    const surplus = model.hosts.slice(Math.floor((0.8 * model.hosts.length) / resources));
    model.apply(surplus.map(({ path }) => ({ type: "resource.remove", resource: path })));
    return printModel(model);
  },

  unsplit(text) {
    const energy = /\(\(([\d.]+)\*\(size\^2\.0\)\)\+\(([\d.]+)\*cpu_0\.frequency\)\)/g;
    assert.equal(text.match(energy)?.length, text.match(/providing energy/g).length, "an energy has another form");
    return text.replace(energy, "$1 * size^2 * cpu_0.frequency / 1500 + $2 * size * 1e5 / cpu_0.frequency");
  },
};
