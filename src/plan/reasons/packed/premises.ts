import { lazy, remembered } from "../../../common/collections.js";
import { listed } from "../../../common/wording.js";
import type { Ilp } from "../../../ilp/live-ilp.js";
import { resourceAt } from "../../../language/addresses.js";
import type { Declarations } from "../../../language/declarations.js";
import { Fleet, isOpen } from "../fleet.js";
import { Layout, type Shelf } from "./layout.js";

/** Enough to seat a few deployments where nothing is in the way. */
const LEAST_EFFORT = 2_000;

/** What is known of packed hosts whatever runs on them. */
export class Premises {
  readonly declarations: Declarations;
  readonly fleet: Fleet;
  /** Of the hosts that take new deployments. */
  readonly layout: Layout;
  /** Of the hosts that are out of service, or have a part that is, as they would be with everything online. */
  readonly dormant: () => Layout;
  /** For each search. */
  readonly effort: number;

  constructor(ilp: Ilp, effort: number) {
    this.declarations = ilp.declarations;
    this.fleet = new Fleet(ilp);
    this.layout = new Layout(ilp, Array.from(ilp.hosts.values(), ({ host }) => host).filter(isOpen));
    this.dormant = lazy(() => new Layout(ilp, this.fleet.dormantHosts()));
    this.effort = Math.max(effort, LEAST_EFFORT);
  }

  /** Whether neither the host nor its type states a capacity. */
  readonly hasDefaultCapacity = remembered(
    ({ host }: Shelf): boolean =>
      host.hardware.type.capacity === undefined &&
      resourceAt(this.declarations.resources, host.path)?.resource.statesCapacity === false,
  );

  readonly hasAnyDefaultCapacity = lazy(() => this.layout.shelves.some(this.hasDefaultCapacity));

  /** A clause to end a reason with, for hosts that have the default capacity. */
  spellDefaultCapacity(shelves: Iterable<Shelf>): string {
    const hosts = Array.from(shelves, ({ host }) => host);
    if (hosts.length === 0) return "";
    const types = new Set(hosts.map(({ hardware }) => hardware.type.name));
    const subject = `${listed(hosts, this.fleet.nameOf)} ${hosts.length > 1 ? "have" : "has"}`;
    return `; ${subject} the default capacity of 1, which "capacity unlimited" in the type ${listed(types)} would lift`;
  }
}
