import assert from "node:assert/strict";
import { eventsFor } from "../events.js";
import { createEngine, parseModel, solve } from "../library.js";
import { textOf } from "../models.js";
import { verify, verifyNear } from "../verify.js";
import { peakMemory, rounds } from "./common.js";

/** Re-solves, each from the mutation to the emitted plan. A round has one change of each of the `kinds`. */
export async function* samples({ options = {}, kinds, repeats, ...source }) {
  const text = textOf(source);
  const model = parseModel(text);
  const events = eventsFor(model, 1);
  const engine = createEngine(model, options);
  const history = [];
  let plan = await engine.settled();
  const usedHost = () => {
    const { assignments } = plan;
    return assignments.length > 0 ? model.resource(events.pick(assignments).resourcePath) : events.pick(model.hosts);
  };
  const draw = {
    failure: () => events.fail(usedHost()),
    recovery: () => events.restore(model.resource(history.at(-1).event.resource)),
    retuning: () => events.retune(usedHost()),
    growth: events.addHost,
    arrival: events.addRequest,
    departure: events.removeRequest,
    resizing: events.resize,
    redemand: events.redemand,
  };

  async function change(kind, event) {
    const [previous, stopWatching, started] = [plan, watchEventLoop(), performance.now()];
    model.apply(event);
    plan = await engine.settled();
    const [ms, stall, peak] = [performance.now() - started, stopWatching(), peakMemory()];

    assert(plan.version > previous.version, `"${kind}" changed nothing`);
    const { status, objective, gap, stats } = plan;
    if (status !== "timeout") verify(model, plan);
    const outside = ms - stats.milliseconds.solve;
    const counts = { changes: plan.changes.length, deployments: plan.assignments.length, shed: plan.unserved.length };
    history.push({ event, objective, gap, shed: counts.shed });
    return { kind, ms, outside, stall, status, gap, ...counts, columns: stats.columns, peak };
  }

  for (const _ of rounds(repeats)) for (const kind of kinds) yield change(kind, draw[kind]());
  await engine.dispose();
  if (!options.moveCost) await compareWithCold(text, history, options);
}

/** Every seventh plan from the last one back, which reaches each kind. Afterwards, so as not to disturb the times. */
async function compareWithCold(text, history, { timeLimit }) {
  for (const round of rounds({ most: Math.ceil(history.length / 7), seconds: 1 })) {
    const steps = history.slice(0, history.length - 7 * round);
    const { objective, gap, shed } = steps.at(-1);
    if (gap === null) continue;
    const model = parseModel(text);
    model.apply(steps.map(({ event }) => event));
    const cold = await solve(model, { gap: 1e-4, shed: true, timeLimit });
    if (cold.gap === null) continue;
    // Only the total priority that is shed is sure to be the same, and it is a count where priorities are equal.
    if (model.requests.every(({ priority }) => priority === 1))
      assert.equal(shed, cold.unserved.length, "a cold solve sheds another number of requests");
    verifyNear(objective, cold.objective, Math.max(gap, cold.gap));
  }
}

/** Returns what ends the watch and gives the longest wait between two turns of a 1 ms timer. */
function watchEventLoop() {
  let [last, longest] = [performance.now(), 0];
  const turn = () => {
    const now = performance.now();
    [last, longest] = [now, Math.max(longest, now - last)];
    return longest;
  };
  const timer = setInterval(turn, 1);
  return () => {
    clearInterval(timer);
    return turn();
  };
}
