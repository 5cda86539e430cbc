import type { Catalogue, Labels } from "../../language/declarations.js";
import { requireLabel } from "../../language/labels.js";

/** Null removes a label. */
export function mergeLabels(
  catalogue: Catalogue,
  labels: Labels,
  changes: ReadonlyMap<string, string | null> | undefined,
): Labels {
  if (!changes) return labels;
  const merged = new Map(labels);
  for (const [label, text] of changes) {
    requireLabel(catalogue, label);
    if (text === null) merged.delete(label);
    else merged.set(label, text);
  }
  return merged;
}
