import { sameItems } from "../../../common/collections.js";
import { merged } from "../../../common/merged.js";
import { quote } from "../../../common/wording.js";
import { ModelError } from "../../../input/errors.js";
import { LIMITS } from "../../../input/limits.js";
import { isRecord, validate } from "../../../input/validation.js";
import { joinPath, partNamed } from "../../../language/addresses.js";
import type { Catalogue, ResourceDeclaration, Resources, ResourceType } from "../../../language/declarations.js";
import { quotePath } from "../../../language/paths.js";
import { findType, plainResource, requireProperty, tryFindType } from "../../../language/resource-types.js";
import { resourceItemSchema } from "../events.js";
import { reviseResource } from "../resources.js";
import { shareResource } from "../sharing.js";
import { about, byUniqueName, hasOnlyKeys, nameIn, namesakeOf, repeatsEntries } from "./items.js";

/** The resource whose parts are being read; for the top level, none. */
interface Holder {
  readonly name: string;
  readonly type: ResourceType;
  readonly holder: Holder | undefined;
  readonly level: number;
}

const pathTo = (holder: Holder | undefined, name: string): string =>
  joinPath(holder ? pathTo(holder.holder, holder.name) : "", name);

/** The resources that a list describes. Each keeps the identity of its namesake in `old`, and is that if nothing differs. */
export function readResources(catalogue: Catalogue, list: readonly unknown[], old: Resources): Resources {
  let count = 0;

  function readAll(
    items: readonly unknown[],
    holder: Holder | undefined,
    before: readonly ResourceDeclaration[],
    find: Find,
  ): ResourceDeclaration[] {
    count += items.length;
    if (count > LIMITS.resources)
      throw new ModelError(`there are more resources than the limit of ${LIMITS.resources}`);
    const resources: ResourceDeclaration[] = [];
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      const known = namesakeOf(item, before[index], find);
      const own =
        known && repeats(catalogue, item, known, holder) ? known : readOwn(catalogue, item, index, holder, find);
      resources.push(withParts(own, (item as { parts?: readonly unknown[] }).parts ?? NO_ITEMS, holder));
    }
    return resources;
  }

  /** `own` still has the parts of its old version. */
  function withParts(
    own: ResourceDeclaration,
    items: readonly unknown[],
    around: Holder | undefined,
  ): ResourceDeclaration {
    if (items.length === 0 && own.parts.length === 0) return own;
    const holder = { name: own.name, type: own.type, holder: around, level: (around?.level ?? 0) + 1 };
    if (items.length > 0 && holder.level >= LIMITS.nesting) {
      throw new ModelError(
        `the "parts" of ${quote(own.name)} are nested too deeply: the limit is ${LIMITS.nesting} levels of resources`,
      );
    }
    const parts = readAll(items, holder, own.parts, (name) => partNamed(own.parts, name));
    if (sameItems(parts, own.parts)) return own;
    byUniqueName(parts, (name) => subjectOf(holder, name));
    return { ...own, parts };
  }

  const before = [...old.values()];
  const top = readAll(list, undefined, before, (name) => old.get(name));
  return sameItems(top, before) ? old : byUniqueName(top, (name) => subjectOf(undefined, name));
}

type Find = (name: string) => ResourceDeclaration | undefined;

const NO_ITEMS: readonly unknown[] = [];

const subjectOf = (holder: Holder | undefined, name: string): string =>
  `the resource ${quotePath(pathTo(holder, name))}`;

/** All of a resource but its parts. */
function readOwn(
  catalogue: Catalogue,
  item: unknown,
  index: number,
  holder: Holder | undefined,
  find: Find,
): ResourceDeclaration {
  const list = holder ? `the "parts" of ${quotePath(pathTo(holder.holder, holder.name))}` : '"resources"';
  const subject = nameIn(item) ? subjectOf(holder, nameIn(item)) : `item ${index + 1} of ${list}`;
  const {
    name,
    resourceType,
    values = new Map<string, number>(),
    ...fields
  } = validate(resourceItemSchema, item, subject);
  const old = find(name);
  const type = about(`${subject}, in "resourceType"`, () => findType(catalogue, resourceType, holder?.type));
  const resource = about(subject, () => {
    for (const property of values.keys())
      if (!catalogue.topLevelProperties.has(property)) requireProperty(type, property);
    const cordoned = fields.cordoned ?? old?.cordoned;
    return reviseResource(catalogue, plainResource(name, type, values), merged(fields, { cordoned }));
  });
  return old ? shareResource({ ...resource, identity: old.identity, parts: old.parts }, old) : resource;
}

const KEYS = new Set([
  "name",
  "resourceType",
  "available",
  "capacity",
  "overhead",
  "cordoned",
  "values",
  "labels",
  "parts",
]);

/** Whether an item says of a resource, its parts aside, just what the model has. */
function repeats(catalogue: Catalogue, item: unknown, old: ResourceDeclaration, holder: Holder | undefined): boolean {
  if (!isRecord(item) || !hasOnlyKeys(item, KEYS)) return false;
  const { resourceType, available = true, capacity, overhead = 0, cordoned = old.cordoned, parts = NO_ITEMS } = item;
  return (
    resourceType === old.type.name &&
    tryFindType(catalogue, resourceType, holder?.type) === old.type &&
    available === !old.offline &&
    (capacity === "unlimited" ? Infinity : capacity) === (old.statesCapacity ? old.capacity : undefined) &&
    overhead === old.overhead &&
    cordoned === old.cordoned &&
    Array.isArray(parts) &&
    repeatsEntries(item.values, old.values) &&
    repeatsEntries(item.labels, old.labels)
  );
}
