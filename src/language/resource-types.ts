import { addTo, remembered } from "../common/collections.js";
import { quote } from "../common/wording.js";
import { ModelError } from "../input/errors.js";
import { didYouMean } from "../input/spelling.js";
import { type Catalogue, NO_LABELS, type ResourceDeclaration, type ResourceType } from "./declarations.js";

interface TypeIndex {
  /** The types that are declared directly in a type, or at the top level. */
  readonly scopes: Map<ResourceType | undefined, Map<string, ResourceType>>;
  /** Where each name is declared. */
  readonly homes: Map<string, (ResourceType | undefined)[]>;
}

/** The type of that name in `within` (at the top level where that is undefined), else the only one in the model. */
export function tryFindType(catalogue: Catalogue, name: string, within?: ResourceType): ResourceType | undefined {
  const { scopes, homes } = indexOfTypes(catalogue);
  const candidates = homes.get(name);
  return scopes.get(candidates?.length === 1 ? candidates[0] : within)?.get(name);
}

export function findType(catalogue: Catalogue, name: string, within: ResourceType | undefined): ResourceType {
  const type = tryFindType(catalogue, name, within);
  if (type) return type;
  const { homes } = indexOfTypes(catalogue);
  const candidates = homes.get(name) ?? [];
  if (candidates.length === 0) {
    throw new ModelError(`unknown resource type ${quote(name)}${didYouMean(name, homes.keys())}`);
  }
  const [first, second] = candidates.map((home) => (home ? `in ${home.name}` : "at the top level"));
  throw new ModelError(`the resource type "${name}" is ambiguous: there is one ${first} and one ${second}`);
}

export const typeNamesIn = (catalogue: Catalogue): string[] => [...indexOfTypes(catalogue).homes.keys()];

/** What a resource of that type can host where it states no capacity. */
export const defaultCapacityOf = (type: ResourceType): number => type.capacity ?? 1;

const NO_PARTS: readonly ResourceDeclaration[] = [];

/** A resource that states nothing but its values and parts. */
export function plainResource(
  name: string,
  type: ResourceType,
  values: ResourceDeclaration["values"],
  parts = NO_PARTS,
): ResourceDeclaration {
  return {
    name,
    identity: {},
    type,
    values,
    labels: NO_LABELS,
    capacity: defaultCapacityOf(type),
    statesCapacity: false,
    overhead: 0,
    cordoned: false,
    offline: false,
    parts,
  };
}

/** An update may have given a resource a top-level property that its type does not list. */
export function requirePropertyOf({ type, values }: ResourceDeclaration, property: string): void {
  if (!values.has(property)) requireProperty(type, property);
}

export function requireProperty(type: ResourceType, property: string): void {
  if (type.properties.includes(property)) return;
  throw new ModelError(`unknown property ${quote(property)} of ${type.name}${didYouMean(property, type.properties)}`);
}

const indexOfTypes = remembered((catalogue: Catalogue): TypeIndex => {
  const index: TypeIndex = { scopes: new Map(), homes: new Map() };
  const visit = (home: ResourceType | undefined, types: readonly ResourceType[]): void => {
    if (types.length > 0) index.scopes.set(home, new Map(types.map((type) => [type.name, type])));
    for (const type of types) {
      addTo(index.homes, type.name, home);
      visit(type, type.types);
    }
  };
  visit(undefined, catalogue.types);
  return index;
});
