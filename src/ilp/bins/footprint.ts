import { addTo } from "../../common/collections.js";
import { compensatedSum } from "../../common/sum.js";
import type { Fit } from "../../evaluation/hosts/fits.js";
import type { Host } from "../../evaluation/hosts/hardware.js";
import { groupingOf } from "../../evaluation/hosts/host.js";
import type { Pool } from "../../evaluation/hosts/pools.js";
import { joinPath } from "../../language/addresses.js";
import { type Implementation, SELF } from "../../language/declarations.js";
import { fitsInto } from "../../language/expression.js";
import type { PlacingRule } from "../../solver/problem/bin.js";

/** A pool on a host. */
interface Seated {
  readonly pool: Pool;
  readonly host: Host;
  readonly fit: Fit;
}

/** What a deployment takes of one value of a resource. */
interface Claim {
  /** Unique to that value. */
  readonly name: string;
  readonly amount: number;
  readonly total: number;
}

function pathOfPart(seated: Seated, part: number): string {
  const { parent } = seated.pool.filter.implementation.parts[part];
  return part > 0 ? joinPath(pathOfPart(seated, parent), seated.fit.bound[part].name) : seated.host.path;
}

export const claimsOf = (seated: Seated): Claim[] =>
  seated.pool.amounts.consuming.map(({ part, property }, k) => {
    const { totals, consumable } = seated.fit.bound[part];
    const [amount, total] = [seated.fit.amounts?.[k] ?? 0, totals[consumable.indexOf(property)]];
    return { name: `${pathOfPart(seated, part)}#${property}`, amount, total };
  });

/** Those that a deployment brings about, each with the path of its resource. */
export const overheadsOf = (seated: Seated): (readonly [string, number])[] => [
  ...seated.host.overheads,
  ...seated.fit.bound.flatMap(({ overhead }, part) =>
    overhead > 0 ? [[pathOfPart(seated, part), overhead] as const] : [],
  ),
];

/** A value of a resource that is consumed beyond its total, and by whom. */
export interface Shortage<Item> {
  readonly total: number;
  readonly consumers: readonly { readonly item: Item; readonly amount: number }[];
}

export function shortagesAmong<Item extends Seated>(items: Iterable<Item>): Shortage<Item>[] {
  const byValue = new Map<string, { item: Item; amount: number; total: number }[]>();
  for (const item of items) {
    for (const { name, amount, total } of claimsOf(item)) addTo(byValue, name, { item, amount, total });
  }
  return [...byValue.values()]
    .map((consumers) => ({ total: consumers[0].total, consumers }))
    .filter(({ total, consumers }) => !fitsInto(compensatedSum(consumers.map(({ amount }) => amount)), total));
}

export const placingRulesOf = ({ placing }: Implementation): PlacingRule[] =>
  placing.map(({ members, relation, by }) => ({
    members,
    isApart: relation === "apart",
    grouping: by && groupingOf(by),
  }));

/** Whether the deployments of one request are where its `placing` lines want them. */
export function arePlacedWell(all: readonly (Seated & { readonly path: readonly string[] })[]): boolean {
  if (all.every(({ pool }) => pool.filter.implementation.placing.length === 0)) return true;
  const hosts = new Map(all.map(({ path, host }) => [path.join("."), host]));
  return all.every(({ path, pool: { filter } }) =>
    placingRulesOf(filter.implementation).every(({ members, isApart, grouping }) => {
      const domains = members.map((member) => {
        const host = hosts.get(
          (member === SELF ? path : [...path, filter.implementation.instances[member].name]).join("."),
        );
        return grouping === undefined ? host?.path : host?.domains.get(grouping);
      });
      return !domains.includes(undefined) && new Set(domains).size === (isApart ? domains.length : 1);
    }),
  );
}
