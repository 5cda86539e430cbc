import type { ModelEvent } from "remapper";

/** An event as a headline: `gpu2 fails`, `gate: fps = 60`. */
export function describeEvent(event: ModelEvent): string {
  switch (event.type) {
    case "resource.set": {
      const { resource, available, cordoned, capacity, overhead, values } = event;
      if (available !== undefined) return `${resource} ${available ? "is back" : "fails"}`;
      if (cordoned !== undefined) return `${resource} is ${cordoned ? "cordoned" : "uncordoned"}`;
      return `${resource}: ${equations({ ...values, capacity, overhead }).join(", ")}`;
    }
    case "request.set": {
      const { request, pinned, priority, meta, requiring } = event;
      if (pinned !== undefined) return `${request} is ${pinned ? "pinned" : "unpinned"}`;
      return `${request}: ${[...equations({ ...meta, priority }), ...(requiring ?? [])].join(", ") || "no demands"}`;
    }
    case "resource.add":
    case "request.add":
      return `${event.name} arrives`;
    case "resource.remove":
      return `${event.resource} leaves`;
    case "request.remove":
      return `${event.request} leaves`;
    case "model.update":
      return "The model is edited";
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function equations(values: Readonly<Record<string, number | string | undefined>>): string[] {
  return Object.entries(values).flatMap(([name, value]) => (value === undefined ? [] : `${name} = ${value}`));
}
