import { remembered } from "../common/collections.js";
import { quote } from "../common/wording.js";
import { ModelError } from "../input/errors.js";
import { didYouMean } from "../input/spelling.js";
import type { Catalogue, LabelClause, LabelReference } from "./declarations.js";

const labelsOf = remembered(({ labels }: Catalogue) => new Set(labels));

export const isLabel = (catalogue: Catalogue, name: string): boolean => labelsOf(catalogue).has(name);

export function requireLabel(catalogue: Catalogue, name: string): void {
  if (isLabel(catalogue, name)) return;
  const cure = didYouMean(name, catalogue.labels) || '; "label NAME" at the top level of the model declares one';
  throw new ModelError(`unknown label ${quote(name)}${cure}`);
}

/** `read` gives undefined for a missing label. */
export function labelClauseHolds(
  { left, negated, right }: LabelClause,
  read: (reference: LabelReference) => string | undefined,
): boolean {
  const text = read(left);
  const others: readonly (string | undefined)[] = right.kind === "texts" ? right.texts : [read(right)];
  return text !== undefined && !others.includes(undefined) && others.includes(text) !== negated;
}
