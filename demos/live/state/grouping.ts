import { action, computed, computedStruct, makeObservable, observableRef } from "mobx";
import type { ModelEvent } from "remapper";
import type { HostView, ResourceView } from "../worker/views.js";
import { type Fleet, grouped, type Host } from "./fleet.js";

/** Hosts can stand together by the resource of some type that they are in, such as a rack, or by a label. */
export interface Grouping {
  readonly kind: "type" | "label";
  readonly name: string;
}

export interface Group {
  /** The path of the resource, or the text of the label. Undefined for the hosts that have neither. */
  readonly name: string | undefined;
  readonly overhead: number;
  readonly hosts: readonly Host[];
}

/** More groups than this are shown only to someone who asks: a label such as "hostname" has one for each host. */
export const MOST_GROUPS = 40;

/** How the hosts of a fleet are grouped. */
export class Arrangement {
  readonly #fleet: Fleet;
  /** Undefined until the visitor has chosen. */
  private choice: { readonly grouping: Grouping | undefined } | undefined = undefined;

  constructor(fleet: Fleet) {
    this.#fleet = fleet;
    makeObservable<this, "choice">(this, {
      choice: observableRef,
      groupings: computedStruct,
      grouping: computed,
      groups: computed,
      choose: action,
    });
  }

  get groupings(): readonly Grouping[] {
    return groupingsOf(this.#fleet.hosts);
  }

  get grouping(): Grouping | undefined {
    if (!this.choice) return this.groupings.find((one) => groupsOf(this.#fleet.hosts, one).length <= MOST_GROUPS);
    const { grouping } = this.choice;
    return this.groupings.find(({ kind, name }) => kind === grouping?.kind && name === grouping.name);
  }

  get groups(): readonly Group[] {
    return groupsOf(this.#fleet.hosts, this.grouping);
  }

  choose(grouping: Grouping | undefined): void {
    this.choice = { grouping };
  }
}

/** Those that apply to these hosts, the likeliest first: the innermost type, then "zone". */
function groupingsOf(hosts: readonly Host[]): Grouping[] {
  const types = new Set(hosts.flatMap(({ view }) => view.holders.map(({ type }) => type).reverse()));
  const labels = [...new Set(hosts.flatMap(({ view }) => [...view.labels.keys()]))];
  labels.sort((a, b) => Number(b === "zone") - Number(a === "zone"));
  return [
    ...Array.from(types, (name) => ({ kind: "type" as const, name })),
    ...labels.map((name) => ({ kind: "label" as const, name })),
  ];
}

function groupsOf(hosts: readonly Host[], grouping: Grouping | undefined): Group[] {
  if (!grouping) return [{ name: undefined, overhead: 0, hosts }];
  const { kind, name } = grouping;
  const holderOf = ({ holders }: HostView): ResourceView | undefined =>
    kind === "type" ? holders.findLast(({ type }) => type === name) : undefined;
  const groups = grouped(hosts, ({ view }) => (kind === "type" ? holderOf(view)?.path : view.labels.get(name)));
  return Array.from(groups, ([name, hosts]) => ({ name, hosts, overhead: holderOf(hosts[0].view)?.overhead ?? 0 }));
}

/** The events that fail all of its hosts or, where all have failed, bring them back. */
export function toggleGroup({ hosts }: Group): ModelEvent[] {
  const working = hosts.filter(({ failed }) => !failed);
  return (working.length > 0 ? working : hosts).flatMap((host) => host.toggle());
}
