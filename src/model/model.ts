import { _isComputingDerivation } from "mobx";
import { remembered, sameItems } from "../common/collections.js";
import { ModelError } from "../input/errors.js";
import { fileIn, type ReadOptions } from "../input/read-options.js";
import { isRecord, nameToFind, text, validate } from "../input/validation.js";
import { findResource, forEachResource, joinPath, layoutOf, resourceAt } from "../language/addresses.js";
import type {
  Catalogue,
  Declarations,
  Objective,
  RequestDeclaration,
  ResourceDeclaration,
} from "../language/declarations.js";
import { parseDeclarations } from "../language/parse-model.js";
import { printCatalogue, printDeclarations } from "../language/print/model.js";
import { findRequest } from "../language/requests.js";
import { type CatalogueView, viewOf } from "./catalogue.js";
import { type ModelData, type ModelEvent, modelDataSchema, updateSchema } from "./events/events.js";
import { requestData, resourceData } from "./events/update/data.js";
import { declare, updateToData, updateToText } from "./events/update/update.js";
import { Nodes } from "./nodes.js";
import { Request } from "./request.js";
import { Resource } from "./resource.js";
import { Store, select } from "./store.js";

const stores = new WeakMap<Model, Store>();

/**
 * Resources, requests and contracts that change. Reads are tracked by MobX, and writes need no
 * action. A wrong change throws a `ModelError` and leaves the model as it was. `parseModel` and `createModel` make one.
 */
export class Model {
  readonly #store: Store;
  readonly #resources: Nodes<ResourceDeclaration, Resource>;
  readonly #requests: Nodes<RequestDeclaration, Request>;
  /** Each lasts until a node of its kind comes or goes. */
  #fleet: Fleet | undefined;
  #requestList: readonly Request[] | undefined;

  constructor(store: Store) {
    this.#store = store;
    this.#resources = new Nodes(
      store,
      ({ resources }, path) => resourceAt(resources, path)?.resource,
      (link) => new Resource(link, (path) => this.#resources.get(path)),
    );
    this.#requests = new Nodes(
      store,
      ({ requests }, name) => requests.get(name),
      (link) => new Request(link, () => store.tracked().declarations.catalogue),
    );
    store.listeners.add((previous) => this.#forgetRemoved(previous));
    stores.set(this, store);
    Object.freeze(this);
  }

  /** Starts at 0, and rises by one with each change that can matter to a plan. */
  get version(): number {
    return select(() => this.#store.tracked().version);
  }

  /** The components, properties, meta-parameters, labels and resource types. `update` changes them. */
  get catalogue(): CatalogueView {
    return select(() => viewOf(this.#store.tracked().declarations.catalogue));
  }

  /** The names of the components that a request can ask for. */
  get components(): readonly string[] {
    return select(() => componentNamesOf(this.#store.tracked().declarations.catalogue), sameItems);
  }

  get objective(): Objective {
    return select(() => Object.freeze(this.#store.tracked().declarations.catalogue.objective));
  }

  /** The top-level resources. */
  get resources(): readonly Resource[] {
    return select(() => this.#listFleet().top, sameItems);
  }

  /** The resources of container types, at any depth, available or not. */
  get hosts(): readonly Resource[] {
    return select(() => this.#listFleet().hosts, sameItems);
  }

  get requests(): readonly Request[] {
    return select(() => {
      const { requests } = this.#store.tracked().declarations;
      this.#requestList ??= Object.freeze([...requests.keys()].map((name) => this.#requests.get(name)));
      return this.#requestList;
    });
  }

  /** By its dotted path, or by its bare name where that is unique. */
  resource(name: string): Resource {
    const address = validate(text, name, "the name of a resource");
    return select(() => this.#resources.get(findResource(this.#store.tracked().declarations.resources, address).path));
  }

  request(name: string): Request {
    const key = nameToFind(name, "request");
    return select(() => this.#requests.get(findRequest(this.#store.tracked().declarations.requests, key).name));
  }

  /** An array is one atomic change: if any event in it is wrong, the model stays as it was. */
  apply(events: ModelEvent | readonly ModelEvent[]): void {
    this.#store.apply(events);
  }

  /** Makes the model equal to a whole text, in one atomic change. Resources and requests keep their identity. */
  update(text: string | Uint8Array, options?: ReadOptions): void;
  /**
   * Each key that is given is the whole truth: what it lacks is removed, what is new is added, and what differs is set.
   * `pinned` and `cordoned` stay as they are where the data does not state them.
   */
  update(data: Partial<ModelData>): void;
  update(input: string | Uint8Array | Partial<ModelData>, options?: ReadOptions): void {
    this.#store.change((old) =>
      typeof input === "string" || ArrayBuffer.isView(input)
        ? updateToText(old, input, fileIn(options))
        : updateToData(old, validate(updateSchema, input, "the update")),
    );
  }

  /** A copy of the model as plain data, which `createModel` and `update` take. */
  toJSON(): Required<ModelData> {
    const { catalogue, resources, requests } = trackedDeclarationsOf(this);
    return {
      catalogue: printCatalogue(catalogue),
      resources: Array.from(resources.values(), resourceData),
      requests: Array.from(requests.values(), requestData),
    };
  }

  #listFleet(): Fleet {
    const { resources } = this.#store.tracked().declarations;
    if (this.#fleet) return this.#fleet;
    const hosts: Resource[] = [];
    forEachResource(resources.values(), ({ type }, path) => {
      if (type.container) hosts.push(this.#resources.get(path));
    });
    const top = [...resources.keys()].map((name) => this.#resources.get(joinPath("", name)));
    this.#fleet = { top: Object.freeze(top), hosts: Object.freeze(hosts) };
    return this.#fleet;
  }

  #forgetRemoved(previous: Declarations): void {
    const { resources, requests } = this.#store.declarations;
    if (layoutOf(resources) !== layoutOf(previous.resources)) {
      const changed = [...previous.resources.values()].filter((top) => resources.get(top.name) !== top);
      forEachResource(changed, (_, path) => this.#resources.forgetIfRemoved(path, previous));
      this.#fleet = undefined;
    }
    if (requests !== previous.requests && !sameItems(requests.keys(), previous.requests.keys())) {
      for (const name of previous.requests.keys()) this.#requests.forgetIfRemoved(name, previous);
      this.#requestList = undefined;
    }
  }
}

const componentNamesOf = remembered(({ components }: Catalogue) => Object.freeze([...components.keys()]));

interface Fleet {
  readonly top: readonly Resource[];
  readonly hosts: readonly Resource[];
}

/** Reads model text, or the bytes of a file in any common encoding. */
export function parseModel(input: string | Uint8Array, options?: ReadOptions): Model {
  if (isRecord(input)) throw new ModelError("expected text or bytes, but got an object; createModel(data) reads data");
  return modelOf(parseDeclarations(input, fileIn(options)));
}

/** Makes a model from plain data, such as `model.toJSON()` gives. */
export function createModel(data: ModelData): Model {
  if (typeof data === "string") throw new ModelError("expected a model's data, not text; parseModel(text) reads text");
  return modelOf(declare(validate(modelDataSchema, data, "the model's data")));
}

/** The model as it is now, as text that `parseModel` reads. */
export function printModel(model: Model): string {
  return printDeclarations(trackedDeclarationsOf(model));
}

export function modelOf(declarations: Declarations, version = 0): Model {
  return new Model(new Store(declarations, version));
}

/** Not tracked by MobX. */
export function declarationsOf(model: Model): Declarations {
  return storeOf(model).declarations;
}

/** For a function of the whole model: a reaction that calls it runs again on every change. Anywhere else, MobX has nothing to warn of. */
export function trackedDeclarationsOf(model: Model): Declarations {
  return (_isComputingDerivation() ? storeOf(model).tracked() : storeOf(model)).declarations;
}

/** `model.version`, not tracked by MobX. */
export function versionOf(model: Model): number {
  return storeOf(model).version;
}

/** Calls `listener` as soon as a new version is committed, even inside an action. Returns what stops it. */
export function onVersion(model: Model, listener: () => void): () => void {
  return enrol(storeOf(model).listeners, (_previous, newVersion) => {
    if (newVersion) listener();
  });
}

/** Calls `check` before each change is committed; a throw refuses the change. Returns what stops it. */
export function guard(model: Model, check: (next: Declarations) => void): () => void {
  return enrol(storeOf(model).guards, (next) => check(next));
}

function enrol<Member>(members: Set<Member>, member: NoInfer<Member>): () => void {
  members.add(member);
  return () => void members.delete(member);
}

function storeOf(model: Model): Store {
  const store = stores.get(model);
  if (!store) throw new ModelError("expected a model; parseModel(text) makes one");
  return store;
}
