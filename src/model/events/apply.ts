import { ModelError } from "../../input/errors.js";
import type { Declarations } from "../../language/declarations.js";
import { type CheckedEvent, checkEvent } from "./events.js";
import { FleetDraft } from "./fleet-draft.js";
import { RequestsDraft } from "./requests-draft.js";
import { addResource, setResource } from "./resources.js";
import { updateToData, updateToText } from "./update/update.js";

/**
 * The model after one event or an array of them. It shares with `declarations` all that did not change, and is the
 * same object if nothing did.
 */
export function applyEvents(declarations: Declarations, events: unknown): Declarations {
  const batch: readonly unknown[] = Array.isArray(events) ? events : [events];
  let draft = draftOf(declarations);
  for (const [index, given] of batch.entries()) {
    try {
      const event = checkEvent(given);
      if (event.type === "model.update") draft = draftOf(applyUpdate(finish(draft), event));
      else applyEvent(event, draft);
    } catch (error) {
      if (batch.length === 1 || !(error instanceof ModelError)) throw error;
      throw new ModelError(`event ${index + 1} of ${batch.length}: ${error.message}`);
    }
  }
  return finish(draft);
}

interface Draft {
  readonly original: Declarations;
  readonly fleet: FleetDraft;
  readonly demand: RequestsDraft;
}

const draftOf = (original: Declarations): Draft => ({
  original,
  fleet: new FleetDraft(original.resources),
  demand: new RequestsDraft(original.requests, original.catalogue),
});

function finish({ original, fleet, demand }: Draft): Declarations {
  const resources = fleet.finish();
  const requests = demand.finish();
  const same = resources === original.resources && requests === original.requests;
  return same ? original : { catalogue: original.catalogue, resources, requests };
}

function applyUpdate(declarations: Declarations, { text, ...data }: CheckedEvent<"model.update">): Declarations {
  if (text === undefined) return updateToData(declarations, data);
  if ((data.catalogue ?? data.resources ?? data.requests) === undefined)
    return updateToText(declarations, text, "text");
  throw new ModelError(
    'model.update: "text" is a whole model, so "catalogue", "resources" and "requests" cannot stand beside it',
  );
}

function applyEvent(event: CheckedEvent, { original: { catalogue }, fleet, demand }: Draft): void {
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
