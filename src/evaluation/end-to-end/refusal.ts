import { ModelError } from "../../input/errors.js";
import type { Implementation } from "../../language/declarations.js";
import { printClause, printConsumption, printExpression } from "../../language/print/clause.js";
import { readsInstance } from "../contracts/algebra.js";

/** For a formulation that has no rows for end-to-end values. It names the first line that reads an instance. */
export function refusalOf(implementation: Implementation): ModelError {
  const { name, requiring, providing, consuming } = implementation;
  const lines = [
    ...requiring.map((one) => ({ ...one, value: one.right, text: `requiring ${printClause(one, implementation)}` })),
    ...consuming.map((one) => ({ ...one, text: `consuming ${printConsumption(one, implementation)}` })),
    ...Array.from(providing, ([property, one]) => ({
      ...one,
      text: `providing ${property} = ${printExpression(one.value, implementation)}`,
    })),
  ];
  const line = lines.find(({ value }) => readsInstance(value));
  const problem = "its right-hand side reads a required instance, which makes it an end-to-end value";
  return new ModelError(
    `the paper's formulation cannot take "${line?.text}" in ${name}: ${problem}; use the pooled formulation`,
    line?.at,
  );
}
