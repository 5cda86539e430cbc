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

  constructor(model: Model, resource: Resource, name: string) {
    this.resource = resource;
    this.name = name;
    this.#lineage = resource.path
      .split(".")
      .map((_, depth, names) => model.resource(names.slice(0, depth + 1).join(".")));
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
    for (const { name } of model.resources.flatMap(withParts)) namesakes.set(name, (namesakes.get(name) ?? 0) + 1);
    // A few hosts stay as their author arranged them. Among many, one is found only by its name.
    const { compare } = new Intl.Collator("en", { numeric: true });
    const hosts =
      model.hosts.length <= FEW_HOSTS ? model.hosts : model.hosts.toSorted((a, b) => compare(a.path, b.path));
    this.hosts = hosts.map((one) => new Host(model, one, namesakes.get(one.name) === 1 ? one.name : one.path));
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
