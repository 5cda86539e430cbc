import type { LabelClause, LabelReference, Labels } from "../../language/declarations.js";

export type PartLabel = Extract<LabelReference, { kind: "part" }>;

/** A label clause with the request's labels put in, so that it reads only hardware. */
export interface LabelCondition {
  readonly left: PartLabel;
  readonly negated: boolean;
  readonly right: PartLabel | { readonly kind: "texts"; readonly texts: readonly string[] };
}

/** Conditions that must all hold, with a key that is the same for those that are written alike. */
export interface LabelConditions {
  readonly conditions: readonly LabelCondition[];
  readonly key: string;
}

const NO_LABEL_CONDITIONS: LabelConditions = { conditions: [], key: "" };

/** The clauses that are still open once the request's labels are put in; undefined where one of them fails. */
export function decideLabels(clauses: readonly LabelClause[], labels: Labels): LabelConditions | undefined {
  if (clauses.length === 0) return NO_LABEL_CONDITIONS;
  const conditions: LabelCondition[] = [];
  for (const clause of clauses) {
    const { negated } = clause;
    const [left, right] = [withLabels(clause.left, labels), withLabels(clause.right, labels)];
    if (!left || !right) return undefined;
    if (left.kind === "part") conditions.push({ left, negated, right });
    else if (right.kind === "part") conditions.push({ left: right, negated, right: left });
    else if (right.texts.includes(left.texts[0]) === negated) return undefined;
  }
  return conditions.length > 0 ? { conditions, key: JSON.stringify(conditions) } : NO_LABEL_CONDITIONS;
}

function withLabels(side: LabelClause["right"], labels: Labels): LabelCondition["right"] | undefined {
  if (side.kind !== "request") return side;
  const text = labels.get(side.label);
  return text === undefined ? undefined : { kind: "texts", texts: [text] };
}

export const partsLabelledIn = ({ left, right }: LabelCondition): number[] =>
  right.kind === "part" ? [left.part, right.part] : [left.part];
