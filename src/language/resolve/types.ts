import type { Source } from "../../input/source.js";
import type { Catalogue, ResourceType } from "../declarations.js";
import { requireProperty } from "../resource-types.js";
import { type ComponentNode, type ModelItem, type Name, ofKind, type TypeNode } from "../syntax/tree.js";
import { capacityAmong } from "./resources.js";
import { lookUp, requireUnique, type Scope } from "./scope.js";

type Items = readonly (ModelItem | TypeNode["items"][number] | ComponentNode["items"][number])[];

/** The unit of every property, wherever it is declared. Of several units for one name, the first counts. */
export function resolveProperties(source: Source, model: readonly ModelItem[]): Map<string, string> {
  const units = new Map<string, string>();
  const used: Name[] = [];
  const visit = (items: Items): void => {
    requireUnique(source, ofKind(items, "property"), "property");
    for (const item of items) {
      if (item.kind === "property") units.set(item.name.text, units.get(item.name.text) || item.unit);
      else if (item.kind === "using") used.push(item.name);
      else if (item.kind === "type" || item.kind === "component") visit(item.items);
    }
  };
  visit(model);
  for (const name of used) lookUp(source, units, name, "property");
  return units;
}

/** `using property` is optional, so a type also takes on each top-level property that the model uses it with. */
export function resolveTypes(
  source: Source,
  model: readonly ModelItem[],
): Pick<Catalogue, "types" | "topLevelProperties"> & Pick<Scope, "useProperty"> {
  const topLevel = new Set(ofKind(model, "property").map(({ name }) => name.text));
  const growing = new Map<ResourceType, { known: Set<string>; properties: string[] }>();

  function resolveAll(items: Items): ResourceType[] {
    const nodes = ofKind(items, "type");
    requireUnique(source, nodes, "resource type");
    return nodes.map(({ name, container, items }) => {
      const known = new Set(
        items.flatMap((item) => (item.kind === "property" || item.kind === "using" ? item.name.text : [])),
      );
      const properties = [...known];
      const capacity = capacityAmong(source, ofKind(items, "capacity"));
      const type = { name: name.text, container, capacity, properties, types: resolveAll(items) };
      growing.set(type, { known, properties });
      return type;
    });
  }

  function useProperty(type: ResourceType, { text, offset }: Name): void {
    const state = growing.get(type);
    if (!state || state.known.has(text)) return;
    if (!topLevel.has(text)) source.blame(offset, () => requireProperty(type, text));
    state.known.add(text);
    state.properties.push(text);
  }

  return { types: resolveAll(model), topLevelProperties: topLevel, useProperty };
}
