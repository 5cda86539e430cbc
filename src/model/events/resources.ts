import { ModelError } from "../../input/errors.js";
import { LIMITS } from "../../input/limits.js";
import { type Catalogue, NO_LABELS, type ResourceDeclaration, type ResourceType } from "../../language/declarations.js";
import { findType, requireProperty } from "../../language/resource-types.js";
import type { CheckedEvent, CheckedResource } from "./events.js";
import type { FleetDraft, ResourceDraft } from "./fleet-draft.js";

export function setResource(fleet: FleetDraft, event: CheckedEvent<"resource.set">): void {
  const resource = fleet.find(event.resource);
  if (event.available !== undefined) resource.offline = !event.available;
  if (event.capacity !== undefined) resource.capacity = event.capacity;
  if (event.values) resource.values = new Map([...resource.values, ...valuesFor(resource.original.type, event.values)]);
}

export function addResource(fleet: FleetDraft, catalogue: Catalogue, event: CheckedEvent<"resource.add">): void {
  const parent = event.parent === undefined ? undefined : fleet.find(event.parent);
  if (fleet.has(parent, event.name)) {
    const path = parent ? `${parent.path}.${event.name}` : event.name;
    throw new ModelError(`there is already a resource "${path}"; resource.set changes it`);
  }
  fleet.add(parent, declare(catalogue, event, typesDownTo(parent)));
}

/** `within` holds the types of the resources around it, outermost first. */
function declare(
  catalogue: Catalogue,
  resource: CheckedResource,
  within: readonly ResourceType[],
): ResourceDeclaration {
  const { name, values = new Map(), capacity = 1, available = true, parts = [] } = resource;
  if (within.length >= LIMITS.nesting) {
    throw new ModelError(`"${name}" is nested too deeply: the limit is ${LIMITS.nesting} levels of resources`);
  }
  const type = findType(catalogue, resource.resourceType, within.at(-1));
  const names = new Set<string>();
  for (const part of parts) {
    if (names.has(part.name)) throw new ModelError(`"${name}" has two parts named "${part.name}"`);
    names.add(part.name);
  }
  return {
    name,
    type,
    values: valuesFor(type, values),
    labels: NO_LABELS,
    capacity,
    overhead: 0,
    cordoned: false,
    offline: !available,
    parts: parts.map((part) => declare(catalogue, part, [...within, type])),
  };
}

function typesDownTo(resource: ResourceDraft | undefined): ResourceType[] {
  return resource ? [...typesDownTo(resource.parent), resource.original.type] : [];
}

function valuesFor(type: ResourceType, values: ReadonlyMap<string, number>): ReadonlyMap<string, number> {
  for (const property of values.keys()) requireProperty(type, property);
  return values;
}
