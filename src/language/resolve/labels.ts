import type { Source } from "../../input/source.js";
import { didYouMean } from "../../input/spelling.js";
import { type Catalogue, type LabelClause, type LabelReference, type Labels, NO_LABELS } from "../declarations.js";
import { isLabel, requireLabel } from "../labels.js";
import { type ClauseNode, dotted, type LabelNode, type Name } from "../syntax/tree.js";
import { isMeta } from "./clauses.js";
import { requireUnique } from "./scope.js";

export function resolveLabels(source: Source, catalogue: Catalogue, nodes: readonly LabelNode[]): Labels {
  if (nodes.length === 0) return NO_LABELS;
  requireUnique(source, nodes, "text for the label");
  for (const { name } of nodes) source.blame(name.offset, () => requireLabel(catalogue, name.text));
  return new Map(nodes.map(({ name, value }) => [name.text, value]));
}

const isNumber = (catalogue: Catalogue, name: string): boolean =>
  catalogue.properties.has(name) || isMeta(catalogue, name);

/** A label may share its name with a property or a meta-parameter; the other side then tells which one is meant. */
export function comparesLabels(source: Source, catalogue: Catalogue, node: ClauseNode): boolean {
  const { left, comparator, right } = node;
  if (right.kind === "texts") return true;
  if (right.kind !== "path" || catalogue.labels.length === 0) return false;
  const names = [left, right.names].map((path) => path[path.length - 1].text);
  if (names.some((name) => isLabel(catalogue, name) && !isNumber(catalogue, name))) return true;
  if (!names.every((name) => isLabel(catalogue, name)) || (comparator !== "=" && comparator !== "!=")) return false;
  throw source.error(`"${names[0]}" is ambiguous: it is both a label and a number; rename one of them`, left[0].offset);
}

/** `partAt` gives the part whose label a dotted path reads. */
export function resolveLabelClause(
  source: Source,
  catalogue: Catalogue,
  { left, comparator, right, offset }: ClauseNode,
  partAt: (path: readonly Name[]) => number,
): LabelClause {
  function resolve(path: readonly Name[]): LabelReference {
    const { text: label, offset } = path[path.length - 1];
    if (!isLabel(catalogue, label) && isNumber(catalogue, label)) {
      throw source.error(`"${dotted(path)}" is a number, so it cannot be compared with a label or a text`, offset);
    }
    source.blame(offset, () => requireLabel(catalogue, label));
    return path.length === 1 ? { kind: "request", label } : { kind: "part", part: partAt(path), label };
  }

  const subject = resolve(left);
  if (comparator !== "=" && comparator !== "!=" && comparator !== "in") {
    const reason = `"${dotted(left)}" is a label, and labels have no order for "${comparator}"`;
    throw source.error(`${reason}; compare them with "=", "!=" or "in"`, left[0].offset);
  }
  const word = right.kind === "path" && right.names.length === 1 ? right.names[0] : undefined;
  if (word && !isLabel(catalogue, word.text) && !isNumber(catalogue, word.text)) {
    const cure = didYouMean(word.text, catalogue.labels) || `; a text stands in double quotes: "${word.text}"`;
    throw source.error(`unknown label "${word.text}"${cure}`, word.offset);
  }
  const texts = right.kind === "texts" ? right.texts.map(({ text }) => text) : [];
  return {
    left: subject,
    negated: comparator === "!=",
    right: right.kind === "path" ? resolve(right.names) : { kind: "texts", texts },
    at: source.position(offset),
  };
}
