import { addTo, byName, remembered } from "../common/collections.js";
import { quote } from "../common/wording.js";
import { ModelError } from "../input/errors.js";
import { didYouMean, type Suggest } from "../input/spelling.js";
import type { ResourceDeclaration, Resources } from "./declarations.js";
import { isName } from "./names.js";
import { joinPath, lastNameOf, pathOf, quotePath, splitPath } from "./paths.js";

export { joinPath, splitPath };

export interface FoundResource {
  /** The whole dotted path. */
  readonly path: string;
  readonly resource: ResourceDeclaration;
  /** The resources from the top level down to it. */
  readonly chain: readonly ResourceDeclaration[];
  /** False if it, or a resource that holds it, is offline. */
  readonly available: boolean;
}

/** `name` is a whole dotted path, which wins, or a bare name that is unique in the model. */
export function findResource(resources: Resources, name: string): FoundResource {
  const found = tryFindResource(resources, name);
  if (found) return found;
  const path = name.includes(".") && pathEndingIn(resources, name);
  const suggest: Suggest = path ? () => `; its path is ${quotePath(path)}` : didYouMean;
  throw new ModelError(whyNotFound(resources, name, suggest));
}

/** The one path that `text` would be, had it not left out quotes or the outer names. */
function pathEndingIn(resources: Resources, text: string): string | undefined {
  const unquoted = (path: string): string => `.${path.replaceAll('"', "")}`;
  const end = unquoted(text);
  const paths = [...pathsByName(resources).values()].flat().filter((path) => unquoted(path).endsWith(end));
  return paths.length === 1 ? paths[0] : undefined;
}

export function tryFindResource(resources: Resources, name: string): FoundResource | undefined {
  const found = resourceAt(resources, name);
  if (found) return found;
  const paths = pathsNamed(pathsByName(resources), name);
  return paths?.length === 1 ? resourceAt(resources, paths[0]) : undefined;
}

/** A solution keeps the quotes around a name that would else read as a path, so those are understood too. */
function pathsNamed(index: ReadonlyMap<string, readonly string[]>, name: string): readonly string[] | undefined {
  const paths = index.get(name.normalize("NFC"));
  if (paths) return paths;
  const names = splitPath(name);
  return names.length === 1 ? index.get(names[0]) : undefined;
}

/** The resource with exactly this path. */
export function resourceAt(resources: Resources, path: string): FoundResource | undefined {
  const chain = chainTo(resources, path);
  if (chain.length === 0) return undefined;
  return {
    // A caller may have quoted a name that needs no quotes.
    path: NEEDS_RESPELLING.test(path) ? pathOf(chain.map(({ name }) => name)) : path,
    resource: chain[chain.length - 1],
    chain,
    available: !chain.some(({ offline }) => offline),
  };
}

const NEEDS_RESPELLING = /["\x80-\uffff]/;

/** The resources from the top level down to the one with this path; none if there is no such resource. */
export function chainTo(resources: Resources, path: string): ResourceDeclaration[] {
  const chain: ResourceDeclaration[] = [];
  for (const name of splitPath(path)) {
    const holder = chain.at(-1);
    const resource = holder ? partNamed(holder.parts, name) : resources.get(name);
    if (!resource) return [];
    chain.push(resource);
  }
  return chain;
}

/** The text that the last resource of a chain has for a label: its own, or that of the nearest one around it. */
export function labelOf(chain: readonly ResourceDeclaration[], label: string): string | undefined {
  return chain.findLast(({ labels }) => labels.has(label))?.labels.get(label);
}

/** The bare name where that is unique in the model and cannot be taken for another resource, else the path. */
export function shortName(resources: Resources, path: string): string {
  const name = lastNameOf(path);
  if (name === path || pathsByName(resources).get(name)?.length !== 1) return path;
  if (isName(name)) return name;
  return [name, joinPath("", name)].every((given) => tryFindResource(resources, given)?.path === path) ? name : path;
}

/** Visits the resources and all that is inside them, parents first. `parentPath` is that of the resource that holds them. */
export function forEachResource(
  resources: Iterable<ResourceDeclaration>,
  visit: (resource: ResourceDeclaration, path: string) => void,
  parentPath = "",
): void {
  for (const resource of resources) {
    const path = joinPath(parentPath, resource.name);
    visit(resource, path);
    if (resource.parts.length > 0) forEachResource(resource.parts, visit, path);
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
const indexOfParts = remembered(byName<ResourceDeclaration>);

export function partNamed(parts: readonly ResourceDeclaration[], name: string): ResourceDeclaration | undefined {
  return parts.length <= FEW_PARTS ? parts.find((part) => part.name === name) : indexOfParts(parts).get(name);
}

/** For a name that `tryFindResource` does not find. */
export function whyNotFound(resources: Resources, name: string, suggest: Suggest): string {
  const index = pathsByName(resources);
  const paths = pathsNamed(index, name);
  if (!paths)
    return `unknown resource ${quote(name)}${suggest(name, name.includes(".") ? namesAndPaths(index) : index.keys())}`;
  const examples = paths.slice(0, 2).map(quotePath);
  return `${paths.length} resources are named ${quote(name)}; use a path such as ${examples.join(" or ")}`;
}

function* namesAndPaths(index: ReadonlyMap<string, readonly string[]>): Generator<string> {
  yield* index.keys();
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
