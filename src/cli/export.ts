import type { EngineOptions } from "../engine/options.js";
import { lpTextOf } from "../engine/print-ilp.js";
import { readModel } from "./inputs.js";
import { print, tell } from "./output.js";

export async function exportCommand(modelPath: string, flags: Pick<EngineOptions, "formulation">): Promise<void> {
  const { chunks, warning } = lpTextOf(await readModel(modelPath), flags);
  if (warning) await tell(`warning: ${warning}`);
  for (const chunk of chunks) await print(chunk);
}
