import assert from "node:assert/strict";
import { withBudgets, withDelays } from "../../support/budgets.js";
import { eventsFor } from "../events.js";
import { createEngine, generateScenario, parseModel, solve } from "../library.js";
import { verify } from "../verify.js";
import { WARM_UP } from "./common.js";

/** A scenario without budgets, with them, and then with one used host after another failing and coming back. */
export async function* samples({ parameters, join, share, gap, failures }) {
  const plain = withDelays(generateScenario(parameters), join);
  const { text, binding } = await withBudgets(plain, share, { parseModel, solve });
  await solve(parseModel(WARM_UP), { formulation: "paper" });

  async function timed(kind, model, planOf) {
    const started = performance.now();
    const plan = await planOf();
    const ms = performance.now() - started;
    assert.notEqual(plan.objective, null, `there is a valid plan, and the status is ${plan.status}`);
    verify(model(), plan);
    return {
      plan,
      sample: {
        kind,
        ms,
        binding,
        gap: plan.gap,
        objective: plan.objective,
        changes: plan.changes.length,
        shed: plan.unserved.length,
      },
    };
  }

  for (const [kind, source] of Object.entries({ without: plain, cold: text })) {
    let model;
    const planOf = () => {
      model = parseModel(source);
      return solve(model, { gap: kind === "cold" ? gap : 0 });
    };
    yield (await timed(kind, () => model, planOf)).sample;
  }

  const model = parseModel(text);
  const events = eventsFor(model, 1);
  const engine = createEngine(model, { gap });
  let plan = await engine.settled();
  for (let count = 0; count < failures; count++) {
    const host = model.resource(events.pick(plan.assignments).resourcePath);
    const planOf = () => {
      model.apply(events.fail(host));
      return engine.settled();
    };
    yield (await timed("failure", () => model, planOf)).sample;
    model.apply(events.restore(host));
    plan = await engine.settled();
  }
  await engine.dispose();
}
