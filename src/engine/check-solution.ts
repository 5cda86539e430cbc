import { checkDeployments, type Verdict } from "../check/check.js";
import { validate } from "../input/validation.js";
import type { Solution } from "../language/solution.js";
import { solutionSchema } from "../language/solution.js";
import { type Model, trackedDeclarationsOf } from "../model/model.js";

/** Judges a parsed solution or a plan against the model as it is now. Every request must be served. */
export function checkSolution(model: Model, solution: Solution): Verdict {
  const { valid, objective, violations } = checkDeployments(
    trackedDeclarationsOf(model),
    validate(solutionSchema, solution, "solution"),
  );
  return { valid, objective, violations };
}
