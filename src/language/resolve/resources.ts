import { NO_LABELS, type ResourceDeclaration, type ResourceType } from "../declarations.js";
import { ofKind, type ResourceNode, type Setting, type ValueNode } from "../syntax/tree.js";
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
  const values = new Map<string, number>();
  for (const item of items) {
    if (item.kind !== "value") continue;
    if (values.has(item.name.text)) requireUnique(source, ofKind(items, "value"), "value for");
    checkValue(scope, item, type);
    values.set(item.name.text, item.value);
  }
  // Most resources hold values alone.
  if (values.size === items.length)
    return {
      name: name.text,
      type,
      values,
      labels: NO_LABELS,
      capacity: 1,
      overhead: 0,
      cordoned: false,
      offline: false,
      parts: [],
    };
  return {
    name: name.text,
    type,
    values,
    labels: NO_LABELS,
    capacity: capacityOf(scope, atMostOne(source, ofKind(items, "capacity"))),
    overhead: 0,
    cordoned: false,
    offline: atMostOne(source, ofKind(items, "offline")) !== undefined,
    parts: resolveResources(scope, ofKind(items, "resource"), type),
  };
}

function checkValue({ source, catalogue, useProperty }: Scope, { name, value }: ValueNode, type: ResourceType): void {
  const { text, offset } = name;
  if ((text === "capacity" || text === "offline") && !catalogue.properties.has(text)) {
    const spelling = text === "capacity" ? `capacity ${value}` : text;
    throw source.error(`"${text}" is written without "="; did you mean "${spelling}"?`, offset);
  }
  useProperty(type, name);
}

function capacityOf({ source }: Scope, capacity: Setting<"capacity"> | undefined): number {
  if (!capacity) return 1;
  if (Number.isInteger(capacity.value) && capacity.value >= 0) return capacity.value;
  throw source.error(`a capacity is a whole number, 0 or more, but this is ${capacity.value}`, capacity.offset);
}
