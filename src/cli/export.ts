import type { EngineOptions } from "../engine/options.js";
import { printIlp } from "../engine/print-ilp.js";
import { readModel } from "./inputs.js";
import { print } from "./output.js";

export async function exportCommand(modelPath: string, flags: Pick<EngineOptions, "formulation">): Promise<void> {
  await print(printIlp(await readModel(modelPath), flags));
}
