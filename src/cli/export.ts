import type { EngineOptions } from "../engine/options.js";
import { lpTextOf } from "../engine/print-ilp.js";
import { readModel } from "./inputs.js";
import { print } from "./output.js";

export async function exportCommand(modelPath: string, flags: Pick<EngineOptions, "formulation">): Promise<void> {
  for (const chunk of lpTextOf(await readModel(modelPath), flags).chunks) await print(chunk);
}
