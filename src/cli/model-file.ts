// A model file holds model text, or the data of `model.toJSON()`.
import { decodeText } from "../input/decode.js";
import { ModelError } from "../input/errors.js";
import { parseEditedJson } from "../input/json.js";
import { isRecord, validate } from "../input/validation.js";
import { endOfSpace } from "../language/syntax/scan.js";
import { type ModelData, modelDataSchema } from "../model/events/events.js";
import { createModel, type Model, parseModel } from "../model/model.js";
import { inFile, nameOf } from "./files.js";

export function modelIn(bytes: Uint8Array, path: string): Model {
  const content = contentOf(bytes, path);
  if (typeof content === "string") return parseModel(content, { file: nameOf(path) });
  return inData(path, () => createModel(content));
}

/** Makes the model equal to the file. */
export function reloadModel(model: Model, bytes: Uint8Array, path: string): void {
  const content = contentOf(bytes, path);
  if (typeof content === "string") inFile(path, () => model.update(content, { file: nameOf(path) }));
  else inData(path, () => model.update({ resources: [], requests: [], ...content }));
}

function contentOf(bytes: Uint8Array, path: string): string | ModelData {
  const text = decodeText(bytes, nameOf(path));
  if (text[endOfSpace(text, 0)] !== "{") return text;
  return inFile(path, () => {
    const data = parseEditedJson(text, "the model");
    if (isRecord(data) && ("assignments" in data || "json" in data)) {
      throw new ModelError("this looks like JSON, such as a plan or a snapshot, but a model is expected here");
    }
    validate(modelDataSchema, data, "the model's data");
    return data as ModelData;
  });
}

/** A mistake in the catalogue has a place in that string, so the file's name goes before it. */
function inData<Result>(path: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    const { reason, file, line, column = 1, sourceLine } = error;
    if (line === undefined) throw new ModelError(`${nameOf(path)}: ${reason}`);
    throw new ModelError(reason, { file: `${nameOf(path)}, ${file}`, line, column }, sourceLine);
  }
}
