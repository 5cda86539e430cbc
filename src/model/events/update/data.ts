// Nodes as the plain data that `resource.add` and `request.add` take. What has its default is left out.
import type { RequestDeclaration, ResourceDeclaration } from "../../../language/declarations.js";
import { printDemands } from "../../../language/print/clause.js";
import type { RequestData, ResourceData } from "../events.js";

export function resourceData(resource: ResourceDeclaration): ResourceData {
  const { name, type, values, labels, capacity, statesCapacity, overhead, cordoned, offline, parts } = resource;
  return {
    name,
    resourceType: type.name,
    ...(offline && { available: false }),
    ...(cordoned && { cordoned }),
    ...(statesCapacity && { capacity: capacityData(capacity) }),
    ...(overhead > 0 && { overhead }),
    ...(values.size > 0 && { values: Object.fromEntries(values) }),
    ...(labels.size > 0 && { labels: Object.fromEntries(labels) }),
    ...(parts.length > 0 && { parts: parts.map(resourceData) }),
  };
}

const capacityData = (capacity: number): number | "unlimited" => (capacity === Infinity ? "unlimited" : capacity);

export function requestData(request: RequestDeclaration): RequestData {
  const { name, target, meta, labels, priority, pinned } = request;
  return {
    name,
    target: target.name,
    meta: Object.fromEntries(meta),
    ...(labels.size > 0 && { labels: Object.fromEntries(labels) }),
    requiring: printDemands(request),
    ...(priority !== 1 && { priority }),
    ...(pinned && { pinned }),
  };
}
