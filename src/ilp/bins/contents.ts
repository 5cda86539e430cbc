import { remembered } from "../../common/collections.js";
import type { Fit } from "../../evaluation/hosts/fits.js";
import type { Hardware } from "../../evaluation/hosts/hardware.js";
import type { Pool } from "../../evaluation/hosts/pools.js";
import { joinPath } from "../../language/addresses.js";
import type { Dimension, Overhead, Usage } from "../../solver/problem/bin.js";

/** The host and then its parts, depth first: the order in which a bin numbers their values and overheads. */
function forEachInside(hardware: Hardware, path: string, visit: (resource: Hardware, path: string) => void): void {
  visit(hardware, path);
  for (const part of hardware.parts) forEachInside(part, joinPath(path, part.name), visit);
}

export function contentsOf(hardware: Hardware, path: string): { dimensions: Dimension[]; partOverheads: Overhead[] } {
  const [dimensions, partOverheads]: [Dimension[], Overhead[]] = [[], []];
  forEachInside(hardware, path, ({ consumable, totals, overhead }, name) => {
    for (const [k, property] of consumable.entries())
      dimensions.push({ name: `${name}#${property}`, total: totals[k] });
    if (overhead > 0) partOverheads.push({ name, cost: overhead });
  });
  return { dimensions, partOverheads };
}

/** For each resource in a host, the numbers of its first dimension and of its overhead. */
const numbersIn = remembered((host: Hardware) => {
  const numbers = new Map<Hardware, { readonly dimension: number; readonly overhead: number }>();
  let [dimension, overhead] = [0, 0];
  forEachInside(host, "", (resource) => {
    numbers.set(resource, { dimension, overhead });
    dimension += resource.consumable.length;
    if (resource.overhead > 0) overhead++;
  });
  return numbers;
});

/** Equal usages are one object, since most hosts have the same. */
const usagesOf = remembered((_: Pool) => new Map<string, Usage>());

export function usageOf(pool: Pool, { bound, amounts = [] }: Fit): Usage {
  const numbers = numbersIn(bound[0]);
  const dimensions = pool.amounts.consuming.map(
    ({ part, property }) => (numbers.get(bound[part])?.dimension ?? 0) + bound[part].consumable.indexOf(property),
  );
  const overheads = bound.flatMap((resource) => (resource.overhead > 0 ? (numbers.get(resource)?.overhead ?? []) : []));
  const [known, key] = [usagesOf(pool), `${dimensions};${amounts};${overheads}`];
  if (known.size > MOST_REMEMBERED) known.clear();
  if (!known.has(key)) known.set(key, { dimensions, amounts, overheads });
  return known.get(key) as Usage;
}

/** Amounts that read a value which keeps changing would otherwise pile up. */
const MOST_REMEMBERED = 10_000;
