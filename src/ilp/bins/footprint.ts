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

/** A value of a resource that is consumed beyond its total, and by whom. */
export interface Shortage<Item> {
  readonly total: number;
  readonly consumers: readonly { readonly item: Item; readonly amount: number }[];
}

export function shortagesAmong<Item extends Seated>(items: Iterable<Item>): Shortage<Item>[] {
  const byValue = new Map<string, { item: Item; amount: number; total: number }[]>();
  for (const item of items) {
    const { pool, host, fit } = item;
    const { parts } = pool.filter.implementation;
    const pathOf = (part: number): string =>
      part > 0 ? joinPath(pathOf(parts[part].parent), fit.bound[part].name) : host.path;
    pool.amounts.consuming.forEach(({ part, property }, k) => {
      const { totals, consumable } = fit.bound[part];
      const total = totals[consumable.indexOf(property)];
      addTo(byValue, `${pathOf(part)}#${property}`, { item, amount: fit.amounts?.[k] ?? 0, total });
    });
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
