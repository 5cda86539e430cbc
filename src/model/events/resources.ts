import { quote } from "../../common/wording.js";
import { ModelError } from "../../input/errors.js";
import { LIMITS } from "../../input/limits.js";
import type { Catalogue, ResourceDeclaration, ResourceType } from "../../language/declarations.js";
import { joinPath, quotePath } from "../../language/paths.js";
import { findType, plainResource, requirePropertyOf } from "../../language/resource-types.js";
import type { CheckedEvent, CheckedResource, CheckedResourceFields } from "./events.js";
import type { FleetDraft, ResourceDraft } from "./fleet-draft.js";
import { mergeLabels } from "./labels.js";

export function setResource(fleet: FleetDraft, catalogue: Catalogue, event: CheckedEvent<"resource.set">): void {
  const draft = fleet.find(event.resource);
  draft.revised = reviseResource(catalogue, draft.revised, event);
}

export function addResource(fleet: FleetDraft, catalogue: Catalogue, event: CheckedEvent<"resource.add">): void {
  const parent = event.parent === undefined ? undefined : fleet.find(event.parent);
  if (fleet.has(parent, event.name)) {
    const path = joinPath(parent?.path ?? "", event.name);
    throw new ModelError(`there is already a resource ${quotePath(path)}; resource.set changes it`);
  }
  fleet.add(parent, declare(catalogue, event, typesDownTo(parent)));
}

export function reviseResource(
  catalogue: Catalogue,
  resource: ResourceDeclaration,
  { values, labels, capacity, overhead, cordoned, available }: CheckedResourceFields,
): ResourceDeclaration {
  for (const property of values?.keys() ?? []) requirePropertyOf(resource, property);
  return {
    ...resource,
    values: values ? new Map([...resource.values, ...values]) : resource.values,
    labels: mergeLabels(catalogue, resource.labels, labels),
    capacity: capacity ?? resource.capacity,
    statesCapacity: capacity !== undefined || resource.statesCapacity,
    overhead: overhead ?? resource.overhead,
    cordoned: cordoned ?? resource.cordoned,
    offline: available === undefined ? resource.offline : !available,
  };
}

/** `within` holds the types of the resources around it, outermost first. */
function declare(
  catalogue: Catalogue,
  resource: CheckedResource,
  within: readonly ResourceType[],
): ResourceDeclaration {
  const { name, parts = [] } = resource;
  if (within.length >= LIMITS.nesting) {
    throw new ModelError(`${quote(name)} is nested too deeply: the limit is ${LIMITS.nesting} levels of resources`);
  }
  const type = findType(catalogue, resource.resourceType, within.at(-1));
  const names = new Set<string>();
  for (const part of parts) {
    if (names.has(part.name)) throw new ModelError(`${quote(name)} has two parts named ${quote(part.name)}`);
    names.add(part.name);
  }
  return {
    ...reviseResource(catalogue, plainResource(name, type, new Map()), resource),
    parts: parts.map((part) => declare(catalogue, part, [...within, type])),
  };
}

function typesDownTo(resource: ResourceDraft | undefined): ResourceType[] {
  return resource ? [...typesDownTo(resource.parent), resource.original.type] : [];
}
