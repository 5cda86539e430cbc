import { ModelError } from "../../input/errors.js";
import type { Catalogue, Declarations } from "../../language/declarations.js";
import { type CheckedEvent, checkEvent } from "./events.js";
import { FleetDraft } from "./fleet-draft.js";
import { RequestsDraft } from "./requests-draft.js";
import { addResource, setResource } from "./resources.js";

/**
 * The model after one event or an array of them. It shares with `declarations` all that did not change, and is the
 * same object if nothing did.
 */
export function applyEvents(declarations: Declarations, events: unknown): Declarations {
  const { catalogue } = declarations;
  const batch: readonly unknown[] = Array.isArray(events) ? events : [events];
  const fleet = new FleetDraft(declarations.resources);
  const demand = new RequestsDraft(declarations.requests, catalogue);
  for (const [index, event] of batch.entries()) {
    try {
      applyEvent(checkEvent(event), catalogue, fleet, demand);
    } catch (error) {
      if (batch.length === 1 || !(error instanceof ModelError)) throw error;
      throw new ModelError(`event ${index + 1} of ${batch.length}: ${error.reason}`);
    }
  }
  const resources = fleet.finish();
  const requests = demand.finish();
  const same = resources === declarations.resources && requests === declarations.requests;
  return same ? declarations : { catalogue, resources, requests };
}

function applyEvent(event: CheckedEvent, catalogue: Catalogue, fleet: FleetDraft, demand: RequestsDraft): void {
  switch (event.type) {
    case "resource.set":
      setResource(fleet, catalogue, event);
      break;
    case "resource.add":
      addResource(fleet, catalogue, event);
      break;
    case "resource.remove":
      fleet.remove(fleet.find(event.resource));
      break;
    case "request.add":
      demand.add(event);
      break;
    case "request.set":
      demand.set(event);
      break;
    case "request.remove":
      demand.remove(event.request);
      break;
  }
}
