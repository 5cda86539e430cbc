import { sameItems } from "../../../common/collections.js";
import { forEachResource, keepLayout } from "../../../language/addresses.js";
import type { Catalogue, Declarations, ResourceDeclaration } from "../../../language/declarations.js";
import { parseCatalogue, parseDeclarations } from "../../../language/parse-model.js";
import { printCatalogue } from "../../../language/print/model.js";
import type { CheckedUpdate } from "../events.js";
import { adopt } from "./adopt.js";
import { requestData, resourceData } from "./data.js";
import { readRequests } from "./requests.js";
import { readResources } from "./resources.js";

/** The text that a catalogue was last given as. A poll that repeats it has nothing to parse. */
const texts = new WeakMap<Catalogue, string>();

const isTextOf = (catalogue: Catalogue, text: string): boolean =>
  text === texts.get(catalogue) || text === printCatalogue(catalogue);

/** The model that a whole text describes. It shares with `old` all that is as it was, and is `old` if everything is. */
export function updateToText(old: Declarations, text: string | Uint8Array, file?: string): Declarations {
  return finish(old, adopt(old, parseDeclarations(text, file)));
}

/** The same for plain data, of which each key that is given is the whole truth. */
export function updateToData(old: Declarations, data: CheckedUpdate): Declarations {
  const { catalogue } = old;
  if (data.catalogue === undefined || isTextOf(catalogue, data.catalogue)) {
    return finish(old, {
      catalogue,
      resources: data.resources ? readResources(catalogue, data.resources, old.resources) : old.resources,
      requests: data.requests ? readRequests(catalogue, data.requests, old.requests) : old.requests,
    });
  }
  // What is not given must still fit the new catalogue, so it is read as if it were.
  const { resources = Array.from(old.resources.values(), resourceData) } = data;
  const { requests = Array.from(old.requests.values(), requestData) } = data;
  const next = finish(old, adopt(old, declare({ catalogue: data.catalogue, resources, requests }, old)));
  texts.set(next.catalogue, data.catalogue);
  return next;
}

/** A model from plain data. `old` has the pins and cordons that it keeps. */
export function declare(data: CheckedUpdate & { readonly catalogue: string }, old?: Declarations): Declarations {
  const { catalogue, useProperty } = parseCatalogue(data.catalogue);
  const resources = readResources(catalogue, data.resources ?? [], old?.resources ?? new Map());
  forEachResource(resources.values(), ({ type, values }) => {
    for (const property of values.keys()) useProperty(type, property);
  });
  texts.set(catalogue, data.catalogue);
  return { catalogue, resources, requests: readRequests(catalogue, data.requests ?? [], old?.requests ?? new Map()) };
}

function finish(old: Declarations, next: Declarations): Declarations {
  const resources = orOld(next.resources, old.resources);
  const requests = orOld(next.requests, old.requests);
  if (next.catalogue === old.catalogue && resources === old.resources && requests === old.requests) return old;
  if (resources !== old.resources && haveSameLayout([...old.resources.values()], [...resources.values()]))
    keepLayout(old.resources, resources);
  return { catalogue: next.catalogue, resources, requests };
}

const orOld = <Node>(next: ReadonlyMap<string, Node>, old: ReadonlyMap<string, Node>): ReadonlyMap<string, Node> =>
  next === old || sameItems(next.values(), old.values()) ? old : next;

function haveSameLayout(before: readonly ResourceDeclaration[], after: readonly ResourceDeclaration[]): boolean {
  const areAlike = (a: ResourceDeclaration, b: ResourceDeclaration): boolean =>
    a === b || (a.name === b.name && a.type === b.type && haveSameLayout(a.parts, b.parts));
  return before.length === after.length && before.every((resource, index) => areAlike(resource, after[index]));
}
