import { createModel, type EngineOptions, generateScenario, loadSnapshot, type Model, parseModel } from "remapper";

/** One of `scenarioNames`, or else a model, as text or JSON, or a snapshot. */
export type Source = { readonly scenario: string } | { readonly input: string | Uint8Array; readonly file?: string };

interface Reading {
  readonly model: Model;
  readonly options?: EngineOptions;
  /** Where the source is model text. */
  readonly text?: string;
}

export function read(source: Source): Reading {
  if ("scenario" in source) return { model: parseModel(generateScenario(source.scenario)) };
  const { input, file } = source;
  const text = typeof input === "string" ? input : new TextDecoder().decode(input);
  if (/^\s*\{.*"catalogue"\s*:/s.test(text)) return { model: createModel(JSON.parse(text)) };
  // Read as UTF-8, UTF-16 has a garbled mark at its start and a zero beside each letter.
  if (/^[\s\0\ufffd]*\{/.test(text)) return loadSnapshot(input);
  return { model: parseModel(input, { file }), text: /[\0\ufffd]/.test(text) ? undefined : text };
}
