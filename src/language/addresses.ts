import { addTo, remembered } from "../common/collections.js";
import { ModelError } from "../input/errors.js";
import { didYouMean, type Suggest } from "../input/spelling.js";
import type { ResourceDeclaration, Resources } from "./declarations.js";

export interface FoundResource {
  /** The whole dotted path. */
  readonly path: string;
  readonly resource: ResourceDeclaration;
  /** False if it, or a resource that holds it, is offline. */
  readonly available: boolean;
}

/** `name` is a whole dotted path, which wins, or a bare name that is unique in the model. */
export function findResource(resources: Resources, name: string): FoundResource {
  const found = tryFindResource(resources, name);
  if (found) return found;
  throw new ModelError(whyNotFound(resources, name, didYouMean));
}

export function tryFindResource(resources: Resources, name: string): FoundResource | undefined {
  const found = resourceAt(resources, name);
  if (found || name.includes(".")) return found;
  const paths = pathsByName(resources).get(name);
  return paths?.length === 1 ? resourceAt(resources, paths[0]) : undefined;
}

/** The resource with exactly this path. */
export function resourceAt(resources: Resources, path: string): FoundResource | undefined {
  const [top, ...below] = path.split(".");
  let resource = resources.get(top);
  let available = !resource?.offline;
  for (const name of below) {
    resource = resource && partNamed(resource.parts, name);
    available &&= !resource?.offline;
  }
  return resource && { path, resource, available };
}

/** The bare name where that is unique in the model, else the path. */
export function shortName(resources: Resources, path: string): string {
  const name = path.slice(path.lastIndexOf(".") + 1);
  return name !== path && pathsByName(resources).get(name)?.length === 1 ? name : path;
}

/** Visits the resources and all that is inside them, parents first. `prefix` is empty or ends in a dot. */
export function forEachResource(
  resources: Iterable<ResourceDeclaration>,
  visit: (resource: ResourceDeclaration, path: string) => void,
  prefix = "",
): void {
  for (const resource of resources) {
    const path = prefix + resource.name;
    visit(resource, path);
    if (resource.parts.length > 0) forEachResource(resource.parts, visit, `${path}.`);
  }
}

/** Stands for all versions of a fleet that have the same paths, so that they share one index. */
export interface Layout {
  pathsByName?: Map<string, string[]>;
}

const layouts = new WeakMap<Resources, Layout>();

export function layoutOf(resources: Resources): Layout {
  const layout = layouts.get(resources) ?? {};
  layouts.set(resources, layout);
  return layout;
}

/** Declares that `after` has exactly the paths of `before`. */
export function keepLayout(before: Resources, after: Resources): void {
  layouts.set(after, layoutOf(before));
}

export function pathsByName(resources: Resources): ReadonlyMap<string, readonly string[]> {
  const layout = layoutOf(resources);
  if (layout.pathsByName) return layout.pathsByName;
  const index = new Map<string, string[]>();
  forEachResource(resources.values(), ({ name }, path) => addTo(index, name, path));
  layout.pathsByName = index;
  return index;
}

/** Up to this many parts, a scan is quicker than an index. */
const FEW_PARTS = 16;
const byName = remembered((parts: readonly ResourceDeclaration[]) => new Map(parts.map((part) => [part.name, part])));

function partNamed(parts: readonly ResourceDeclaration[], name: string): ResourceDeclaration | undefined {
  return parts.length <= FEW_PARTS ? parts.find((part) => part.name === name) : byName(parts).get(name);
}

/** For a name that `tryFindResource` does not find. */
export function whyNotFound(resources: Resources, name: string, suggest: Suggest): string {
  const index = pathsByName(resources);
  const paths = index.get(name);
  if (!paths) return `unknown resource "${name}"${suggest(name, name.includes(".") ? allOf(index) : index.keys())}`;
  const examples = paths.slice(0, 2).map((path) => `"${path}"`);
  return `${paths.length} resources are named "${name}"; use a path such as ${examples.join(" or ")}`;
}

function* allOf(index: ReadonlyMap<string, readonly string[]>): Generator<string> {
  for (const paths of index.values()) yield* paths;
}

export function countResources(
  resources: Iterable<ResourceDeclaration>,
  counts: (resource: ResourceDeclaration) => boolean = () => true,
): number {
  let count = 0;
  for (const resource of resources) {
    count += Number(counts(resource)) + (resource.parts.length > 0 ? countResources(resource.parts, counts) : 0);
  }
  return count;
}
