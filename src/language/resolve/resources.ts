import type { Source } from "../../input/source.js";
import type { ResourceDeclaration, ResourceType } from "../declarations.js";
import { isLabel } from "../labels.js";
import { plainResource } from "../resource-types.js";
import { ofKind, type ResourceNode, type Setting, type ValueNode } from "../syntax/tree.js";
import { resolveLabels } from "./labels.js";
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
  const { source, catalogue } = scope;
  const values = new Map<string, number>();
  let partCount = 0;
  for (const item of items) {
    if (item.kind === "resource") partCount++;
    if (item.kind !== "value") continue;
    const property = item.name.text;
    if (values.has(property)) requireUnique(source, ofKind(items, "value"), "value for");
    checkValue(scope, item, type);
    values.set(property, item.value);
  }
  // Most resources hold nothing but values and parts.
  if (values.size === items.length) return plainResource(name.text, type, values);
  const partsOf = (): ResourceDeclaration[] => resolveResources(scope, ofKind(items, "resource"), type);
  if (values.size + partCount === items.length) return plainResource(name.text, type, values, partsOf());
  const plain = plainResource(name.text, type, values);
  const capacity = capacityAmong(source, ofKind(items, "capacity"));
  return {
    ...plain,
    labels: resolveLabels(source, catalogue, ofKind(items, "label")),
    capacity: capacity ?? plain.capacity,
    statesCapacity: capacity !== undefined,
    overhead: overheadAmong(source, ofKind(items, "overhead")),
    cordoned: atMostOne(source, ofKind(items, "cordoned")) !== undefined,
    offline: atMostOne(source, ofKind(items, "offline")) !== undefined,
    parts: partsOf(),
  };
}

/** The words that look like values, and whether a number follows each. */
const SETTINGS = new Map([
  ["capacity", true],
  ["overhead", true],
  ["offline", false],
  ["cordoned", false],
]);

function checkValue({ source, catalogue, useProperty }: Scope, { name, value }: ValueNode, type: ResourceType): void {
  const { text, offset } = name;
  if (!catalogue.properties.has(text)) {
    const spelling = SETTINGS.get(text) ? `${text} ${value}` : text;
    if (SETTINGS.has(text)) throw source.error(`"${text}" is written without "="; did you mean "${spelling}"?`, offset);
    if (isLabel(catalogue, text)) throw source.error(`"${text}" is a label; write label ${text} = "${value}"`, offset);
  }
  useProperty(type, name);
}

export function capacityAmong(source: Source, settings: readonly Setting<"capacity">[]): number | undefined {
  const capacity = atMostOne(source, settings);
  if (!capacity) return undefined;
  const { value, offset } = capacity;
  if (value === Infinity || (Number.isInteger(value) && value >= 0)) return value;
  throw source.error(`a capacity is a whole number, 0 or more, but this is ${value}`, offset);
}

function overheadAmong(source: Source, settings: readonly Setting<"overhead">[]): number {
  const { value = 0, offset = 0 } = atMostOne(source, settings) ?? {};
  if (value < 0) throw source.error(`an overhead is 0 or more, but this is ${value}`, offset);
  return value + 0;
}
