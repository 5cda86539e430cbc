import assert from "node:assert/strict";
import { createEngine, generateScenario, parseModel, printModel, solve } from "../../../dist/index.js";
import { declarationsOf, modelOf } from "../../../dist/model/model.js";
import { eventsFor } from "../events.js";
import { verify, verifyNear } from "../verify.js";
import { peakMemory, rounds } from "./common.js";

/** Re-solves, each from the mutation to the emitted plan. A round has one change of each kind. */
export async function* samples({ parameters, options = {}, allKinds, repeats }) {
  const model = parseModel(generateScenario(parameters));
  const events = eventsFor(model, 1);
  const engine = createEngine(model, options);
  const history = [];
  let plan = await engine.settled();
  const usedHost = () => {
    const { assignments } = plan;
    return assignments.length > 0 ? model.resource(events.pick(assignments).resourcePath) : events.pick(model.hosts);
  };

  async function change(kind, event) {
    const [previous, stopWatching, started] = [plan, watchEventLoop(), performance.now()];
    model.apply(event);
    plan = await engine.settled();
    const [ms, stall] = [performance.now() - started, stopWatching()];

    assert(plan.version > previous.version, `"${kind}" changed nothing`);
    const { status, objective, gap, stats } = plan;
    if (status !== "timeout") verify(model, plan);
    const outside = ms - stats.milliseconds.solve;
    const counts = { changes: plan.changes.length, deployments: plan.assignments.length, shed: plan.unserved.length };
    history.push({ declarations: declarationsOf(model), objective, shed: counts.shed });
    return { kind, ms, outside, stall, status, gap, ...counts, columns: stats.columns, peak: peakMemory() };
  }

  for (const _ of rounds(repeats)) {
    const host = usedHost();
    yield change("a used host fails", events.fail(host));
    yield change("it returns", events.restore(host));
    if (!allKinds) continue;
    yield change("a used host changes frequency", events.retune(usedHost()));
    yield change("a host is added", events.addHost());
    yield change("a request arrives", events.addRequest());
    yield change("a request leaves", events.removeRequest());
    yield change("a request changes size", events.resize());
    yield change("a request changes quality", events.redemand());
  }
  await engine.dispose();
  if (!options.moveCost) await compareWithCold(history);
}

/** Every seventh plan from the last one back, which reaches each kind. Afterwards, so as not to disturb the times. */
async function compareWithCold(history) {
  const gap = 1e-4;
  for (const round of rounds({ most: Math.ceil(history.length / 7), seconds: 1 })) {
    const { declarations, objective, shed } = history.at(-1 - 7 * round);
    const cold = await solve(parseModel(printModel(modelOf(declarations))), { gap, shed: true });
    assert.equal(shed, cold.unserved.length, "a cold solve sheds another number of requests");
    verifyNear(objective, cold.objective, gap);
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
