import { groupBy, remembered } from "../../../common/collections.js";
import type { Pool } from "../../../evaluation/hosts/pools.js";
import { OVERFILL, type Usage } from "../../../solver/problem/bin.js";
import type { Assignment } from "../../plan.js";
import type { Layout, Shelf, Ways } from "./layout.js";

/** What deployments have taken. */
export interface Load {
  /** By value of the layout. */
  readonly used: Float64Array;
  /** By shelf: the requests that have a deployment there, once for each. */
  readonly tenants: readonly (readonly string[] | undefined)[];
}

/** What a load is made of. */
export type Tenant = Pick<Assignment, "request" | "resourcePath" | "consumes">;

export function loadOf(layout: Layout, deployments: readonly Tenant[]): Load {
  const used = new Float64Array(layout.values.length);
  const tenants = layout.shelves.map((): string[] | undefined => undefined);
  for (const { request, resourcePath, consumes } of deployments) {
    const shelf = layout.shelfAt(resourcePath);
    if (shelf) {
      tenants[shelf.index] ??= [];
      tenants[shelf.index]?.push(request);
    }
    for (const { resourcePath, property, amount } of consumes) {
      const value = layout.valueAt(resourcePath, property);
      if (value !== undefined) used[value] += amount;
    }
  }
  return { used, tenants };
}

/** Hosts of one kind. */
export interface Group {
  readonly ways: Ways;
  /** The emptiest first. */
  readonly shelves: readonly Shelf[];
  /** Some of them. What fits on any of the group fits on one of these. */
  readonly frontier: readonly Shelf[];
}

/** A host is compared with only so many of the frontier, which keeps building it linear. */
const MOST_COMPARED = 32;

/** What is free on some hosts beside a load. */
export class Stock {
  readonly layout: Layout;
  readonly load: Load;
  /** By value: the greatest amount that still fits. It is -Infinity where the resource lacks the value. */
  readonly room: Float64Array;
  /** By shelf: how many more deployments it takes. */
  readonly slots: Float64Array;
  /** Of the hosts that take another deployment. */
  readonly groups: readonly Group[];

  constructor(layout: Layout, load: Load, capacityOf: (shelf: Shelf) => number) {
    this.layout = layout;
    this.load = load;
    this.room = load.used.map((used, value) => {
      const { total } = layout.values[value];
      return Number.isNaN(total) ? -Infinity : total - used + OVERFILL * Math.abs(total);
    });
    this.slots = new Float64Array(
      layout.shelves.map((shelf) => capacityOf(shelf) - (load.tenants[shelf.index]?.length ?? 0)),
    );
    const open = layout.shelves.filter(({ index }) => this.slots[index] > 0);
    this.groups = Array.from(
      groupBy(open, ({ ways }) => ways),
      ([ways, shelves]) => this.#groupOf(ways, shelves),
    );
  }

  /** Whether the host has a way for the pool, and enough free for that. */
  hasEnough(shelf: Shelf, pool: Pool): boolean {
    for (const way of shelf.ways(pool)) if (fits(way, shelf, this.room)) return true;
    return false;
  }

  /** Those in which some host has room for a deployment of the pool. */
  readonly groupsFor: (pool: Pool) => readonly Group[] = remembered((pool) =>
    this.groups.filter((group) => this.#takes(group, pool)),
  );

  hasRoomFor(pool: Pool): boolean {
    return this.groups.some((group) => this.#takes(group, pool));
  }

  /** Those with room for a deployment of one of the pools. A host comes once for each. */
  *shelvesFor(pools: Iterable<Pool>): Iterable<Shelf> {
    for (const pool of pools) {
      for (const group of this.groups) {
        if (!this.#takes(group, pool)) continue;
        for (const shelf of group.shelves) if (this.hasEnough(shelf, pool)) yield shelf;
      }
    }
  }

  /** What is left of a value, without the noise of rounding. */
  freeOf(value: number): number {
    const [{ total }, used] = [this.layout.values[value], this.load.used[value]];
    if (used === 0) return total;
    if (Number.isInteger(total - used)) return Math.max(0, total - used);
    const decimals = Math.min(Math.max(13 - Math.ceil(Math.log10(total)), 0), 100);
    return Math.max(0, Number((total - used).toFixed(decimals)));
  }

  #takes({ ways, frontier }: Group, pool: Pool): boolean {
    for (const way of ways(pool)) for (const shelf of frontier) if (fits(way, shelf, this.room)) return true;
    return false;
  }

  #groupOf(ways: Ways, members: readonly Shelf[]): Group {
    const { room } = this;
    const most = members[0].values.map((_, k) =>
      members.reduce((greatest, { values }) => Math.max(greatest, room[values[k]]), Number.MIN_VALUE),
    );
    const shareOf = ({ values }: Shelf): number =>
      values.reduce((sum, value, k) => sum + Math.max(room[value], 0) / most[k], 0);
    const shelves = members
      .map((shelf) => ({ shelf, share: shareOf(shelf) }))
      .sort((a, b) => b.share - a.share)
      .map(({ shelf }) => shelf);

    const [frontier, compared]: Shelf[][] = [[], []];
    for (const shelf of shelves) {
      if (compared.some(({ values }) => values.every((value, k) => room[value] >= room[shelf.values[k]]))) continue;
      if (frontier.push(shelf) <= MOST_COMPARED) compared.push(shelf);
    }
    return { ways, shelves, frontier };
  }
}

export function fits({ dimensions, amounts }: Usage, { values }: Shelf, room: Float64Array): boolean {
  for (let k = 0; k < dimensions.length; k++) if (amounts[k] > room[values[dimensions[k]]]) return false;
  return true;
}
