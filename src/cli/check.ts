import { counted } from "../common/wording.js";
import { checkSolution } from "../engine/check-solution.js";
import { requireOneStandardInput } from "./files.js";
import { readModel, readSolution } from "./inputs.js";
import { NO_VALID_PLAN, print, printable } from "./output.js";

export async function checkCommand(modelPath: string, solutionPath: string, flags: { json?: boolean }): Promise<void> {
  requireOneStandardInput(modelPath, solutionPath);
  const { valid, objective, violations } = checkSolution(await readModel(modelPath), await readSolution(solutionPath));
  if (!valid) process.exitCode = NO_VALID_PLAN;
  if (flags.json) return print(JSON.stringify({ valid, objective, violations }));
  if (valid) return print(`valid: objective ${objective}`);
  const headline = `invalid: ${counted(violations.length, "violation")}`;
  return print([headline, ...violations.map(({ message }) => `  ${printable(message)}`)].join("\n"));
}
