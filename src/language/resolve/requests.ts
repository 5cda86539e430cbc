import type { Source } from "../../input/source.js";
import type { Catalogue, RequestDeclaration } from "../declarations.js";
import { demandsAmong, requireMeta, requirePriority, resolveRequestClause, validateRequest } from "../requests.js";
import { type Name, ofKind, type RequestNode } from "../syntax/tree.js";
import { resolveLabels } from "./labels.js";
import { atMostOne, lookUp, requireUnique } from "./scope.js";

export function resolveRequests(
  source: Source,
  catalogue: Catalogue,
  nodes: readonly RequestNode[],
): RequestDeclaration[] {
  const named = nodes.map((node, index) => ({
    node,
    name: node.name ?? { text: `request${index}`, offset: node.target.offset },
  }));
  requireUnique(source, named, "request");
  return named.map(({ node, name }) => resolveRequest(source, catalogue, node, name));
}

function resolveRequest(source: Source, catalogue: Catalogue, node: RequestNode, name: Name): RequestDeclaration {
  const target = lookUp(source, catalogue.components, node.target, "component");
  const [provision] = ofKind(node.items, "providing");
  if (provision) throw source.error('a request provides nothing; did you mean "requiring"?', provision.offset);
  const [consumption] = ofKind(node.items, "consuming");
  if (consumption)
    throw source.error('a request consumes nothing; "consuming" is a line of a contract', consumption.offset);
  const values = ofKind(node.items, "value");
  requireUnique(source, values, "value for");
  for (const { name } of values) source.blame(name.offset, () => requireMeta(catalogue, name.text));
  const priority = atMostOne(source, ofKind(node.items, "priority"));
  if (priority) source.blame(priority.offset, () => requirePriority(priority.value));
  const request = {
    name: name.text,
    identity: {},
    target,
    meta: new Map(values.map(({ name, value }) => [name.text, value])),
    labels: resolveLabels(source, catalogue, ofKind(node.items, "label")),
    ...demandsAmong(ofKind(node.items, "requiring").map((clause) => resolveRequestClause(source, catalogue, clause))),
    priority: priority?.value ?? 1,
    pinned: atMostOne(source, ofKind(node.items, "pinned")) !== undefined,
  };
  source.blame(name.offset, () => validateRequest(request, catalogue));
  return request;
}
