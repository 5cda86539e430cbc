// A model that was read anew shares nothing with the one before. Here it takes over every object of the old model
// that says the same, since identity is how all that follows tells what has changed.
import { byName, remembered, sameEntries, sameItems } from "../../../common/collections.js";
import { partNamed } from "../../../language/addresses.js";
import type {
  Catalogue,
  Component,
  Declarations,
  Implementation,
  Placing,
  RequestDeclaration,
  ResourceDeclaration,
  ResourceType,
} from "../../../language/declarations.js";
import { sameLines } from "../../../language/same-lines.js";
import { shareRequest, shareResource } from "../sharing.js";

export function adopt(old: Declarations, fresh: Declarations): Declarations {
  const { catalogue, typeFor, componentFor } = adoptCatalogue(old.catalogue, fresh.catalogue);

  function adoptResource(resource: ResourceDeclaration, known: ResourceDeclaration | undefined): ResourceDeclaration {
    const parts = resource.parts.map((part) => adoptResource(part, known && partNamed(known.parts, part.name)));
    const next = { ...resource, type: typeFor(resource.type), parts };
    return known ? shareResource({ ...next, identity: known.identity }, known) : next;
  }

  function adoptRequest(request: RequestDeclaration, known: RequestDeclaration | undefined): RequestDeclaration {
    const next = { ...request, target: componentFor(request.target) };
    return known ? shareRequest({ ...next, identity: known.identity }, known) : next;
  }

  return {
    catalogue,
    resources: mapValues(fresh.resources, (resource) => adoptResource(resource, old.resources.get(resource.name))),
    requests: mapValues(fresh.requests, (request) => adoptRequest(request, old.requests.get(request.name))),
  };
}

/** With what takes the place of each fresh type and component. */
interface Adopted {
  readonly catalogue: Catalogue;
  readonly typeFor: (fresh: ResourceType) => ResourceType;
  readonly componentFor: (fresh: Component) => Component;
}

function adoptCatalogue(old: Catalogue, fresh: Catalogue): Adopted {
  const replacements = new Map<ResourceType, ResourceType>();
  const types = adoptTypes(old.types, fresh.types, replacements);
  const typeFor = (type: ResourceType): ResourceType => replacements.get(type) ?? type;
  const objective = sameLines(old.objective, fresh.objective) ? old.objective : fresh.objective;

  const componentFor = remembered((component: Component): Component => {
    // What is worked out for an implementation holds its cost, so none outlasts the objective.
    const known = objective === old.objective ? old.components.get(component.name) : undefined;
    const before = byName(known?.implementations ?? []);
    const implementations = component.implementations.map((one) => adoptImplementation(one, before.get(one.name)));
    return known && sameItems(implementations, known.implementations) ? known : { ...component, implementations };
  });

  function adoptImplementation(implementation: Implementation, known: Implementation | undefined): Implementation {
    const instances = implementation.instances.map(({ name, component }) => ({
      name,
      component: componentFor(component),
    }));
    const parts = implementation.parts.map((part) => ({ ...part, type: typeFor(part.type) }));
    const placing = implementation.placing.map(
      (line): Placing =>
        line.by?.kind === "type" ? { ...line, by: { kind: "type", type: typeFor(line.by.type) } } : line,
    );
    const next = { ...implementation, instances, parts, placing };
    if (!known || !sameLines(ownLinesOf(next), ownLinesOf(known))) return next;
    // Where only a component below it has changed, it keeps its own lines, and with them its pools.
    return sameLines(instances, known.instances) ? known : { ...known, instances };
  }

  const catalogue = { ...fresh, types, components: mapValues(fresh.components, componentFor), objective };
  return { catalogue: isSameCatalogue(catalogue, old) ? old : catalogue, typeFor, componentFor };
}

/** All of an implementation but the components that it requires. */
const ownLinesOf = (one: Implementation): object => ({ ...one, instances: one.instances.map(({ name }) => name) });

function adoptTypes(
  old: readonly ResourceType[],
  fresh: readonly ResourceType[],
  replacements: Map<ResourceType, ResourceType>,
): ResourceType[] {
  const before = byName(old);
  return fresh.map((type) => {
    const known = before.get(type.name);
    const types = adoptTypes(known?.types ?? [], type.types, replacements);
    const isSame =
      known?.container === type.container &&
      known.capacity === type.capacity &&
      sameItems(known.properties.toSorted(), type.properties.toSorted()) &&
      sameItems(known.types, types);
    const adopted = isSame ? known : { ...type, types };
    replacements.set(type, adopted);
    return adopted;
  });
}

const isSameCatalogue = (a: Catalogue, b: Catalogue): boolean =>
  a.objective === b.objective &&
  sameItems(a.types, b.types) &&
  sameItems(a.components.values(), b.components.values()) &&
  sameEntries(a.properties, b.properties) &&
  sameItems(a.topLevelProperties, b.topLevelProperties) &&
  sameItems(a.metas, b.metas) &&
  sameItems(a.labels, b.labels);

function mapValues<Value>(map: ReadonlyMap<string, Value>, change: (value: Value) => Value): Map<string, Value> {
  return new Map(Array.from(map, ([key, value]) => [key, change(value)]));
}
