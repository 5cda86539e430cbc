import { computed, type IComputedValue } from "mobx";
import type { CatalogueView, Model, Request, Resource } from "remapper";

/** What the page shows of a model, as plain data that can leave the worker. */
export interface ModelView {
  readonly version: number;
  readonly objective: Model["objective"];
  /** By property; "" for none. */
  readonly units: ReadonlyMap<string, string>;
  /** By resource type, the properties that some contract consumes of. */
  readonly consumed: ReadonlyMap<string, ReadonlySet<string>>;
  readonly metas: readonly string[];
  readonly components: readonly string[];
  readonly requests: readonly RequestView[];
  /** The paths of all hosts; left out where they are as in the previous view. */
  readonly hostPaths?: readonly string[];
  /** Only those that differ from the previous view. */
  readonly changedHosts: readonly HostView[];
}

export type RequestView = Pick<Request, "name" | "target" | "meta" | "labels" | "requiring" | "priority" | "pinned">;

export type ResourceView = Pick<Resource, "name" | "path" | "type" | "values" | "overhead" | "available" | "cordoned">;

export interface HostView extends ResourceView {
  /** What plans call it: its bare name where that is unique, else its dotted path. */
  readonly address: string;
  readonly capacity: number;
  /** With those that it inherits. */
  readonly labels: ReadonlyMap<string, string>;
  /** The resources that it is in, from the top level down. */
  readonly holders: readonly ResourceView[];
  /** All that is inside it, depth first. */
  readonly parts: readonly ResourceView[];
}

/** Makes one view after another. MobX tells which hosts have changed, so a view of thousands costs little. */
export class Viewer {
  readonly #model: Model;
  readonly #hosts: IComputedValue<ReadonlyMap<string, IComputedValue<HostView>>>;
  #lastHosts: unknown;
  readonly #sent = new WeakSet<HostView>();

  constructor(model: Model) {
    this.#model = model;
    this.#hosts = computed(() => hostsOf(model), { keepAlive: true });
  }

  next(): ModelView {
    const { version, objective, catalogue, components, requests } = this.#model;
    const hosts = this.#hosts.get();
    const hostPaths = hosts === this.#lastHosts ? undefined : [...hosts.keys()];
    const changedHosts = Array.from(hosts.values(), (host) => host.get()).filter((host) => !this.#sent.has(host));
    this.#lastHosts = hosts;
    for (const host of changedHosts) this.#sent.add(host);
    return {
      version,
      objective,
      units: new Map(catalogue.properties.map(({ name, unit }) => [name, unit])),
      consumed: consumedIn(catalogue),
      metas: catalogue.metas,
      components,
      requests: requests.map(requestView),
      hostPaths,
      changedHosts,
    };
  }
}

/** A plan tells only what it uses, so this reads the contracts, in the one form in which the library prints them. */
function consumedIn({ components }: CatalogueView): Map<string, Set<string>> {
  const consumed = new Map<string, Set<string>>();
  for (const { text } of components.flatMap(({ implementations }) => implementations)) {
    for (const [, part, property] of text.matchAll(/^ *consuming \S*?([^\s.]+)\.([^\s.]+) =/gm)) {
      for (const [, name, type] of text.matchAll(/(\S+) of type (\S+)/g)) {
        if (name === part) consumed.set(type, (consumed.get(type) ?? new Set<string>()).add(property));
      }
    }
  }
  return consumed;
}

/** By path. This reads which resources there are, and leaves what they hold to each host's own computed value. */
function hostsOf(model: Model): Map<string, IComputedValue<HostView>> {
  const namesakes = new Map<string, number>();
  const holders = new Map<Resource, Resource>();
  for (const resource of model.resources.flatMap(withParts)) {
    namesakes.set(resource.name, (namesakes.get(resource.name) ?? 0) + 1);
    for (const part of resource.parts) holders.set(part, resource);
  }
  const lineageOf = (resource?: Resource): Resource[] =>
    resource ? [...lineageOf(holders.get(resource)), resource] : [];
  // A name with a dot or a quotation mark can also read as the path of another resource.
  const isUnique = (one: Resource): boolean =>
    namesakes.get(one.name) === 1 && (!/[."]/.test(one.name) || model.resource(one.name) === one);
  return new Map(
    model.hosts.map((host) => {
      const [lineage, address] = [lineageOf(host), isUnique(host) ? host.name : host.path];
      return [host.path, computed(() => hostView(host, lineage, address), { keepAlive: true })];
    }),
  );
}

function hostView(host: Resource, lineage: readonly Resource[], address: string): HostView {
  return {
    ...resourceView(host),
    address,
    capacity: host.capacity,
    labels: new Map(lineage.flatMap(({ labels }) => Object.entries(labels))),
    holders: lineage.slice(0, -1).map(resourceView),
    parts: host.parts.flatMap(withParts).map(resourceView),
  };
}

function resourceView({ name, path, type, values, overhead, available, cordoned }: Resource): ResourceView {
  return { name, path, type, values, overhead, available, cordoned };
}

function requestView({ name, target, meta, labels, requiring, priority, pinned }: Request): RequestView {
  return { name, target, meta, labels, requiring, priority, pinned };
}

function withParts(resource: Resource): Resource[] {
  return [resource, ...resource.parts.flatMap(withParts)];
}
