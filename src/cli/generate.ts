import { ModelError } from "../input/errors.js";
import { generateScenario } from "../scenario/generate.js";
import type { ScenarioParameters } from "../scenario/parameters.js";
import { scenarioNames } from "../scenario/parameters.js";
import { print } from "./output.js";

export async function generateCommand(name: string | undefined, parameters: ScenarioParameters): Promise<void> {
  const [given] = Object.keys(parameters);
  if (name !== undefined && given) {
    throw new ModelError(`the scenario "${name}" has its own parameters; give either a name or --${given}`);
  }
  if (name === undefined && !given) {
    throw new ModelError(`give parameters such as --requests 10, or one of the names ${scenarioNames.join(", ")}`);
  }
  await print(generateScenario(name ?? parameters));
}
