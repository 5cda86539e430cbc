import { byName } from "../common/collections.js";
import { decodeText } from "../input/decode.js";
import { Source } from "../input/source.js";
import type { Catalogue, Component, Declarations, Objective, ResourceType } from "./declarations.js";
import { resolveComponents } from "./resolve/components.js";
import { resolveRequests } from "./resolve/requests.js";
import { resolveResources } from "./resolve/resources.js";
import { atMostOne, lookUp, requireUnique, type Scope } from "./resolve/scope.js";
import { resolveProperties, resolveTypes } from "./resolve/types.js";
import { parseSyntax } from "./syntax/parse.js";
import { type ModelItem, type Name, ofKind } from "./syntax/tree.js";

/** Reads a model and resolves its names. Throws a `ModelError` at the first mistake; `file` is for its message. */
export function parseDeclarations(input: string | Uint8Array, file?: string): Declarations {
  const source = new Source(decodeText(input, file), file);
  return resolveModel(source, parseSyntax(source, "Model")).declarations;
}

/** A catalogue whose resources are still to come. As in a whole text, a type takes on the top-level properties that they use. */
export interface OpenCatalogue {
  readonly catalogue: Catalogue;
  readonly useProperty: (type: ResourceType, property: string) => void;
}

/** Reads model text without resources and requests. */
export function parseCatalogue(text: string): OpenCatalogue {
  const source = new Source(decodeText(text, CATALOGUE), CATALOGUE);
  const items = parseSyntax(source, "Model");
  for (const item of items) {
    if (item.kind !== "resource" && item.kind !== "request") continue;
    const reason = `a catalogue holds no ${item.kind}s; they go into the list "${item.kind}s"`;
    throw source.error(reason, (item.kind === "request" ? item.target : item.name).offset);
  }
  const { declarations, useProperty } = resolveModel(source, items);
  return { catalogue: declarations.catalogue, useProperty: (type, text) => useProperty(type, { text, offset: 0 }) };
}

/** What errors call that text. */
const CATALOGUE = "catalogue";

function resolveModel(
  source: Source,
  items: readonly ModelItem[],
): { declarations: Declarations } & Pick<Scope, "useProperty"> {
  if (items.length === 0) throw source.error("the model is empty", 0);

  const properties = resolveProperties(source, items);
  const { types, topLevelProperties, useProperty } = resolveTypes(source, items);
  const components = new Map<string, Component>();
  const catalogue: Catalogue = {
    types,
    properties,
    topLevelProperties,
    metas: namesOf(source, ofKind(items, "meta"), "meta-parameter"),
    labels: namesOf(source, ofKind(items, "label"), "label"),
    components,
    objective: resolveObjective(source, items, properties),
  };
  const scope = { source, catalogue, useProperty };
  const resources = byName(resolveResources(scope, ofKind(items, "resource")));
  resolveComponents(scope, ofKind(items, "component"), components);
  const requests = byName(resolveRequests(source, catalogue, ofKind(items, "request")));
  return { declarations: { catalogue, resources, requests }, useProperty };
}

function namesOf(source: Source, nodes: readonly { readonly name: Name }[], kind: string): string[] {
  requireUnique(source, nodes, kind);
  return nodes.map(({ name }) => name.text);
}

function resolveObjective(source: Source, items: readonly ModelItem[], properties: Catalogue["properties"]): Objective {
  const objective = atMostOne(source, ofKind(items, "objective"));
  if (!objective) {
    throw source.error(
      'the model has no objective; add one such as "minimize sum(energy)"',
      source.text.trimEnd().length,
    );
  }
  lookUp(source, properties, objective.property, "property");
  return { sense: objective.sense, aggregate: objective.aggregate, property: objective.property.text };
}
