import { decodeText } from "../input/decode.js";
import { parseEditedJson } from "../input/json.js";
import { validate } from "../input/validation.js";
import { parseSolution } from "../language/parse-solution.js";
import type { Solution } from "../language/solution.js";
import { endOfSpace } from "../language/syntax/scan.js";
import type { Model } from "../model/model.js";
import { runningSchema } from "../plan/seed.js";
import { inFile, readBytes } from "./files.js";
import { modelIn } from "./model-file.js";

export async function readModel(path: string): Promise<Model> {
  return modelIn(await readBytes(path), path);
}

/** In the contest's format, or a plan as JSON. */
export async function readSolution(path: string): Promise<Solution> {
  const bytes = await readBytes(path);
  return inFile(path, () => {
    const text = decodeText(bytes);
    if (text[endOfSpace(text, 0)] !== "{") return parseSolution(text);
    return validate(runningSchema, parseEditedJson(text, "the plan"), "this is not a plan");
  });
}
