import { computedStruct, makeObservable, observableRef, observableStruct } from "mobx";
import type { Assignment, ModelEvent, Plan, Usage } from "remapper";
import type { HostView, ModelView, ResourceView } from "../worker/views.js";

/** As many as are taken in at a glance. */
export const FEW_HOSTS = 16;

export interface Occupant extends Pick<Assignment, "request" | "path" | "implementation"> {
  /** The paths of the resources that it consumes of. */
  readonly consumesOf: readonly string[];
}

/** How much is used up of one value of a host, or of a part of it. */
export interface Gauge extends Usage {
  /** The name of the part. */
  readonly part?: string;
}

/** A host, with what the last plan runs on it. */
export class Host {
  view: HostView;
  occupants: readonly Occupant[] = [];
  gauges: readonly Gauge[] = [];

  constructor(view: HostView) {
    this.view = view;
    makeObservable(this, { view: observableRef, occupants: observableStruct, gauges: observableStruct });
  }

  get name(): string {
    return this.view.address;
  }

  get failed(): boolean {
    return this.#lineage.some(({ available }) => !available);
  }

  get cordoned(): boolean {
    return this.#lineage.some(({ cordoned }) => cordoned);
  }

  get idle(): boolean {
    return this.occupants.length === 0 && !this.failed;
  }

  /** The events that fail it or, where it has failed, bring it back. */
  toggle(): ModelEvent[] {
    const targets = this.failed ? this.#lineage.filter(({ available }) => !available) : [this.view];
    return targets.map(({ path }) => ({ type: "resource.set", resource: path, available: this.failed }));
  }

  /** The events that cordon it or, where it is cordoned, lift that. */
  toggleCordon(): ModelEvent[] {
    const targets = this.cordoned ? this.#lineage.filter(({ cordoned }) => cordoned) : [this.view];
    return targets.map(({ path }) => ({ type: "resource.set", resource: path, cordoned: !this.cordoned }));
  }

  /** The resources that hold it, and itself: each of them can take it out. */
  get #lineage(): readonly ResourceView[] {
    return [...this.view.holders, this.view];
  }
}

export class Fleet {
  hosts: readonly Host[] = [];
  #byPath = new Map<string, Host>();
  #consumed: ModelView["consumed"] = new Map();

  constructor() {
    makeObservable(this, { hosts: observableRef, commonParts: computedStruct });
  }

  /** The types of part that every host has, where others tell the hosts apart: CPUs, in a fleet with a few GPUs. */
  get commonParts(): readonly string[] {
    const owned = this.hosts.map(({ view }) => view.parts.map(({ type }) => type));
    const types = [...new Set(owned.flat())];
    const common = types.filter((type) => owned.every((ofHost) => ofHost.includes(type)));
    return common.length < types.length ? common : [];
  }

  /** A host that stays keeps its `Host`. */
  follow({ hostPaths, changedHosts, consumed }: ModelView): void {
    this.#consumed = consumed;
    for (const view of changedHosts) {
      const host = this.#byPath.get(view.path);
      if (host) host.view = view;
      else this.#byPath.set(view.path, new Host(view));
    }
    if (!hostPaths) return;
    // A few hosts stay as their author arranged them. Among many, one is found only by its name.
    const { compare } = new Intl.Collator("en", { numeric: true });
    const paths = hostPaths.length <= FEW_HOSTS ? hostPaths : hostPaths.toSorted(compare);
    this.hosts = paths.flatMap((path) => this.#byPath.get(path) ?? []);
    this.#byPath = new Map(this.hosts.map((host) => [host.view.path, host]));
  }

  /** Only the hosts whose occupants or gauges differ tell their observers. */
  place({ assignments, usage }: Plan): void {
    const running = grouped(assignments, ({ resourcePath }) => resourcePath);
    const used = grouped(usage, ({ resourcePath }) => resourcePath);
    for (const host of this.hosts) {
      const { view } = host;
      host.occupants = running.get(view.path)?.map(occupantOf) ?? [];
      host.gauges = [
        ...this.#usageOf(view, used),
        ...view.parts.flatMap((part) => this.#usageOf(part, used).map((one) => ({ ...one, part: part.name }))),
      ];
    }
  }

  /** Also of the values that nothing uses at the moment. */
  #usageOf({ path, type, values }: ResourceView, used: ReadonlyMap<string, readonly Usage[]>): Usage[] {
    const properties = [...(this.#consumed.get(type) ?? [])].filter((property) => Object.hasOwn(values, property));
    return properties.map((property) => ({
      resourcePath: path,
      property,
      used: used.get(path)?.find((one) => one.property === property)?.used ?? 0,
      total: values[property],
    }));
  }
}

function occupantOf({ request, path, implementation, consumes }: Assignment): Occupant {
  return { request, path, implementation, consumesOf: consumes.map(({ resourcePath }) => resourcePath) };
}

/** `Map.groupBy`, which Node 20 lacks. */
export function grouped<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
