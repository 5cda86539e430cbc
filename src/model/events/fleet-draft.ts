import { addTo, sameItems } from "../../common/collections.js";
import { ModelError } from "../../input/errors.js";
import { LIMITS } from "../../input/limits.js";
import {
  countResources,
  findResource,
  forEachResource,
  joinPath,
  keepLayout,
  pathsByName,
  splitPath,
} from "../../language/addresses.js";
import type { ResourceDeclaration, Resources } from "../../language/declarations.js";
import { shareResource } from "./sharing.js";

/** The resources on one level, while they are edited. */
interface Level {
  readonly members: Map<string, ResourceDeclaration>;
  /** The members that events have reached, which replace those in `members` at the end. */
  readonly drafts: Map<string, ResourceDraft>;
}

export interface ResourceDraft {
  readonly path: string;
  readonly original: ResourceDeclaration;
  readonly parent: ResourceDraft | undefined;
  /** All of its new version but the parts. */
  revised: ResourceDeclaration;
  parts?: Level;
}

/** A fleet under a batch of events. It copies each level that they reach once, however many they are. */
export class FleetDraft {
  readonly #original: Resources;
  #top: Level | undefined;
  #sameLayout = true;
  readonly #addedPaths = new Map<string, string[]>();

  constructor(original: Resources) {
    this.#original = original;
  }

  /** Understands the names that `findResource` does, and fails as it does. */
  find(name: string): ResourceDraft {
    const exact = this.#at(name);
    if (exact) return exact;
    const bare = name.normalize("NFC");
    const paths = new Set([...(pathsByName(this.#original).get(bare) ?? []), ...(this.#addedPaths.get(bare) ?? [])]);
    const found = [...paths].flatMap((path) => this.#at(path) ?? []);
    return found.length === 1 ? found[0] : this.find(findResource(this.finish(), name).path);
  }

  has(parent: ResourceDraft | undefined, name: string): boolean {
    return this.#inside(parent).members.has(name);
  }

  add(parent: ResourceDraft | undefined, resource: ResourceDeclaration): void {
    this.#inside(parent).members.set(resource.name, resource);
    this.#sameLayout = false;
    forEachResource([resource], ({ name }, path) => addTo(this.#addedPaths, name, path), parent?.path);
  }

  remove({ parent, original }: ResourceDraft): void {
    const level = this.#inside(parent);
    level.members.delete(original.name);
    level.drafts.delete(original.name);
    this.#sameLayout = false;
  }

  /** Shares with the original all that is as it was. */
  finish(): Resources {
    const resources = this.#top && finishLevel(this.#top);
    if (!resources || sameItems(resources.values(), this.#original.values())) return this.#original;
    if (this.#addedPaths.size > 0 && countResources(resources.values()) > LIMITS.resources) {
      throw new ModelError(`there would be more resources than the limit of ${LIMITS.resources}`);
    }
    if (this.#sameLayout) keepLayout(this.#original, resources);
    return resources;
  }

  #at(path: string): ResourceDraft | undefined {
    let draft: ResourceDraft | undefined;
    for (const name of splitPath(path)) {
      const { members, drafts } = this.#inside(draft);
      const original = members.get(name);
      if (!original) return undefined;
      draft = drafts.get(name) ?? draftOf(original, draft);
      drafts.set(name, draft);
    }
    return draft;
  }

  #inside(parent: ResourceDraft | undefined): Level {
    if (parent) {
      parent.parts ??= { members: new Map(parent.original.parts.map((part) => [part.name, part])), drafts: new Map() };
      return parent.parts;
    }
    this.#top ??= { members: new Map(this.#original), drafts: new Map() };
    return this.#top;
  }
}

function draftOf(original: ResourceDeclaration, parent: ResourceDraft | undefined): ResourceDraft {
  return { path: joinPath(parent?.path ?? "", original.name), original, parent, revised: original };
}

function finishLevel({ members, drafts }: Level): Resources {
  for (const [name, draft] of drafts) members.set(name, finishResource(draft));
  return members;
}

function finishResource({ original, revised, parts }: ResourceDraft): ResourceDeclaration {
  return shareResource(parts ? { ...revised, parts: [...finishLevel(parts).values()] } : revised, original);
}
