import assert from "node:assert/strict";
import { createEngine, generateScenario, parseModel } from "../../../dist/index.js";
import { JavaRandom } from "../../../dist/scenario/java-random.js";
import { overloadEvents } from "../../support/overload.js";
import { verify } from "../verify.js";

/** Re-solves of an overloaded fleet, with move costs and priorities of many digits. Throws unless each gives a valid plan. */
export async function overloads(length) {
  const fleet = parseModel(generateScenario({ variants: 4, requests: 12, depth: 3, resources: 1.1, seed: 1 }));
  const strained = createEngine(fleet, { worker: false, moveCost: 2, timeLimit: 2 });
  const random = new JavaRandom(1);
  for (let round = 0; round < length; round++) {
    fleet.apply(overloadEvents(fleet, () => random.nextDouble()));
    const plan = await strained.settled();
    verify(fleet, plan);
    assert.equal(plan.stats.solverRestarts, 0);
  }
  await strained.dispose();
}
