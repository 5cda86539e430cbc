import { validate } from "../input/validation.js";
import type { Solution } from "../language/solution.js";
import { declarationsOf, type Model } from "../model/model.js";
import { checkDeployments, type Violation } from "../plan/check/check.js";
import { solutionSchema } from "./options.js";

export interface Verdict {
  readonly valid: boolean;
  /** Null where the solution is not valid. */
  readonly objective: number | null;
  readonly violations: readonly Violation[];
}

/** Judges a parsed solution or a plan against the model as it is now. Every request must be served. */
export function checkSolution(model: Model, solution: Solution): Verdict {
  const { valid, objective, violations } = checkDeployments(
    declarationsOf(model),
    validate(solutionSchema, solution, "solution"),
  );
  return { valid, objective, violations };
}
