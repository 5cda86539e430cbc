import type { ResourceDeclaration, ResourceType } from "../declarations.js";
import { ofKind, type ResourceNode } from "../syntax/tree.js";
import { atMostOne, requireUnique, type Scope, typeNamed } from "./scope.js";

export function resolveResources(
  scope: Scope,
  nodes: readonly ResourceNode[],
  within?: ResourceType,
): ResourceDeclaration[] {
  requireUnique(scope.source, nodes, "resource");
  return nodes.map((node) => resolveResource(scope, node, typeNamed(scope, node.type, within)));
}

function resolveResource(scope: Scope, { name, items }: ResourceNode, type: ResourceType): ResourceDeclaration {
  const { source } = scope;
  const capacity = atMostOne(source, ofKind(items, "capacity"));
  if (capacity && !(Number.isInteger(capacity.value) && capacity.value >= 0)) {
    throw source.error(`a capacity is a whole number, 0 or more, but this is ${capacity.value}`, capacity.offset);
  }
  return {
    name: name.text,
    type,
    values: resolveValues(scope, items, type),
    capacity: capacity?.value ?? 1,
    offline: atMostOne(source, ofKind(items, "offline")) !== undefined,
    parts: resolveResources(scope, ofKind(items, "resource"), type),
  };
}

function resolveValues(scope: Scope, items: ResourceNode["items"], type: ResourceType): Map<string, number> {
  const values = new Map<string, number>();
  for (const item of items) {
    if (item.kind !== "value") continue;
    const { text, offset } = item.name;
    if ((text === "capacity" || text === "offline") && !scope.catalogue.properties.has(text)) {
      const spelling = text === "capacity" ? `capacity ${item.value}` : text;
      throw scope.source.error(`"${text}" is written without "="; did you mean "${spelling}"?`, offset);
    }
    if (values.has(text)) requireUnique(scope.source, ofKind(items, "value"), "value for");
    scope.useProperty(type, item.name);
    values.set(text, item.value);
  }
  return values;
}
