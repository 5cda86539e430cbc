// A new version of a node shares with the old one all that is as it was, and is the old one if everything is.
import { sameEntries, sameItems } from "../../common/collections.js";
import type { RequestDeclaration, ResourceDeclaration } from "../../language/declarations.js";
import { sameLines } from "../../language/same-lines.js";

export function shareResource(next: ResourceDeclaration, old: ResourceDeclaration): ResourceDeclaration {
  return orOld(old, {
    ...next,
    values: sameEntries(next.values, old.values) ? old.values : next.values,
    labels: sameEntries(next.labels, old.labels) ? old.labels : next.labels,
    parts: sameItems(next.parts, old.parts) ? old.parts : next.parts,
  });
}

export function shareRequest(next: RequestDeclaration, old: RequestDeclaration): RequestDeclaration {
  const isSame = sameLines(next.requiring, old.requiring) && sameLines(next.labelClauses, old.labelClauses);
  const { requiring, labelClauses } = isSame ? old : next;
  return orOld(old, {
    ...next,
    meta: sameEntries(next.meta, old.meta) ? old.meta : next.meta,
    labels: sameEntries(next.labels, old.labels) ? old.labels : next.labels,
    requiring,
    labelClauses,
  });
}

function orOld<Node extends object>(old: Node, next: Node): Node {
  for (const key in next) if (next[key] !== old[key]) return next;
  return old;
}
