import { computed, makeObservable, observableStruct } from "mobx";
import type { Assignment, Model, ModelEvent, Plan, Resource } from "remapper";

/** As many as are taken in at a glance. */
export const FEW_HOSTS = 16;

export type Occupant = Pick<Assignment, "request" | "path" | "implementation">;

/** A host, with what the last plan runs on it. */
export class Host {
  readonly resource: Resource;
  /** What plans call it: its bare name where that is unique, else its dotted path. */
  readonly name: string;
  occupants: readonly Occupant[] = [];
  /** The resources that hold it, and itself: each of them can take it out. */
  readonly #lineage: readonly Resource[];

  constructor(lineage: readonly Resource[], name: string) {
    this.resource = lineage[lineage.length - 1];
    this.name = name;
    this.#lineage = lineage;
    makeObservable(this, { occupants: observableStruct, failed: computed });
  }

  get failed(): boolean {
    return this.#lineage.some(({ available }) => !available);
  }

  /** The events that fail it or, where it has failed, bring it back. */
  toggle(): ModelEvent[] {
    const targets = this.failed ? this.#lineage.filter(({ available }) => !available) : [this.resource];
    return targets.map(({ path }) => ({ type: "resource.set", resource: path, available: this.failed }));
  }
}

/** The page adds and removes no resources, so the hosts are listed once. */
export class Fleet {
  readonly hosts: readonly Host[];

  constructor(model: Model) {
    const namesakes = new Map<string, number>();
    const holders = new Map<Resource, Resource>();
    for (const resource of model.resources.flatMap(withParts)) {
      namesakes.set(resource.name, (namesakes.get(resource.name) ?? 0) + 1);
      for (const part of resource.parts) holders.set(part, resource);
    }
    const lineageOf = (resource?: Resource): Resource[] =>
      resource ? [...lineageOf(holders.get(resource)), resource] : [];
    // A name can also read as the path of another resource.
    const nameOf = (one: Resource): string =>
      namesakes.get(one.name) === 1 && model.resource(one.name) === one ? one.name : one.path;
    // A few hosts stay as their author arranged them. Among many, one is found only by its name.
    const { compare } = new Intl.Collator("en", { numeric: true });
    const hosts =
      model.hosts.length <= FEW_HOSTS ? model.hosts : model.hosts.toSorted((a, b) => compare(a.path, b.path));
    this.hosts = hosts.map((one) => new Host(lineageOf(one), nameOf(one)));
  }

  /** Only the hosts whose occupants differ tell their observers. */
  place({ assignments }: Plan): void {
    const byHost = new Map<string, Occupant[]>();
    for (const { request, path, implementation, resourcePath } of assignments) {
      byHost.set(resourcePath, [...(byHost.get(resourcePath) ?? []), { request, path, implementation }]);
    }
    for (const host of this.hosts) host.occupants = byHost.get(host.resource.path) ?? [];
  }
}

/** The resource and all that is inside it, depth first. */
export function withParts(resource: Resource): Resource[] {
  return [resource, ...resource.parts.flatMap(withParts)];
}
