import type { Model } from "remapper";

/** What a model declares, as far as labels and new requests need it. */
export interface Vocabulary {
  /** By property; "" for none. */
  readonly units: ReadonlyMap<string, string>;
  readonly metas: readonly string[];
}

export function vocabularyOf({ catalogue: { properties, metas } }: Model): Vocabulary {
  return { units: new Map(properties.map(({ name, unit }) => [name, unit])), metas };
}
