import { decodeText } from "../input/decode.js";
import { Source } from "../input/source.js";
import type { Catalogue, Component, Declarations, Objective } from "./declarations.js";
import { resolveComponents } from "./resolve/components.js";
import { resolveRequests } from "./resolve/requests.js";
import { resolveResources } from "./resolve/resources.js";
import { atMostOne, lookUp, requireUnique } from "./resolve/scope.js";
import { resolveProperties, resolveTypes } from "./resolve/types.js";
import { parseSyntax } from "./syntax/parse.js";
import { type ModelItem, type Name, ofKind } from "./syntax/tree.js";

/** Reads a model and resolves its names. Throws a `ModelError` at the first mistake; `file` is for its message. */
export function parseDeclarations(input: string | Uint8Array, file?: string): Declarations {
  const source = new Source(decodeText(input, file), file);
  const items = parseSyntax(source, "Model");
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
  return { catalogue, resources, requests: byName(resolveRequests(source, catalogue, ofKind(items, "request"))) };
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

function byName<Named extends { readonly name: string }>(all: readonly Named[]): Map<string, Named> {
  return new Map(all.map((one) => [one.name, one]));
}
