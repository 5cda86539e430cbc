import assert from "node:assert/strict";
import { checkSolution, parseModel, printModel } from "./library.js";

/** Throws unless the plan is valid for all requests but those that it sheds, and states its objective rightly. */
export function verify(model, plan) {
  assert.equal(plan.version, model.version, "the plan answers another version of the model");
  const { valid, objective, violations } = checkSolution(without(model, plan.unserved), plan);
  assert(valid, `the plan is not valid: ${JSON.stringify(violations[0])}`);
  verifyNear(plan.objective, objective);
}

/** `gap` is a fraction of `expected`; rounding is allowed for besides. */
export function verifyNear(actual, expected, gap = 0) {
  const isNear = actual !== null && Math.abs(actual - expected) <= (gap + 1e-10) * Math.abs(expected);
  assert(isNear, `the objective is ${actual}, and should be ${expected}${gap ? ` within ${gap}` : ""}`);
}

function without(model, unserved) {
  if (unserved.length === 0) return model;
  const copy = parseModel(printModel(model));
  copy.apply(unserved.map(({ request }) => ({ type: "request.remove", request })));
  return copy;
}
