import { type Model, printModel } from "remapper";

/** What a model declares, as far as labels and new requests need it. */
export interface Vocabulary {
  /** By property; "" for none. */
  readonly units: ReadonlyMap<string, string>;
  readonly metas: readonly string[];
}

/** Printed text declares each property and meta-parameter on a line of its own, without indentation. */
export function vocabularyOf(model: Model): Vocabulary {
  const text = printModel(model);
  return {
    units: new Map(
      Array.from(text.matchAll(/^property (\S+)(?: \[(.*)\])?$/gm), ([, name, unit]) => [name, unit ?? ""]),
    ),
    metas: Array.from(text.matchAll(/^meta (\S+)$/gm), ([, name]) => name),
  };
}
