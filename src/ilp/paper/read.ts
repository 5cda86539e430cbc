import type { Demand } from "../../evaluation/choices.js";
import type { Host } from "../../evaluation/hosts/hardware.js";
import { passes } from "../../evaluation/hosts/pools.js";
import type { Chosen } from "../formulation.js";
import type { Columns, Slot } from "./columns.js";

/**
 * The deployments whose x is 1, from the root down, so that one which nothing needs is left out. Each is matched with a
 * choice, whose pool tells on what other hosts it would serve as well.
 */
export function readDeployments(
  { root, shed }: Columns,
  rootDemand: Demand,
  columns: readonly number[],
  hosts: ReadonlyMap<string, Host>,
): Chosen[] {
  if (columns.length === 0 || (shed !== undefined && columns.includes(shed))) return [];
  const isOne = new Set(columns);
  const known = new Map<Slot, Map<Demand, Chosen[] | undefined>>();

  function match(slot: Slot, demand: Demand, path: readonly string[]): Chosen[] | undefined {
    const matches = known.get(slot) ?? new Map<Demand, Chosen[] | undefined>();
    known.set(slot, matches);
    if (!matches.has(demand)) matches.set(demand, search(slot, demand, path));
    return matches.get(demand);
  }

  function search({ component, options }: Slot, demand: Demand, path: readonly string[]): Chosen[] | undefined {
    const option = options.find(({ y }) => isOne.has(y));
    const candidate = option?.candidates.find((_, k) => isOne.has(option.y + 1 + k));
    if (!option || !candidate) return undefined;
    for (const { implementation, pool, cost, demands } of demand.accepted) {
      if (implementation !== option.implementation || !passes(pool.filter.tests, candidate.bound)) continue;
      const below = implementation.instances.map(({ name }, k) => match(option.below[k], demands[k], [...path, name]));
      if (below.includes(undefined)) continue;
      const own = {
        path,
        component: component.name,
        pool,
        cost,
        host: hosts.get(candidate.host.path),
        fit: candidate.packed?.fit,
      };
      return [own, ...below.flatMap((chosen) => chosen ?? [])];
    }
    return undefined;
  }

  const chosen = match(root, rootDemand, []);
  if (!chosen)
    throw new Error(`the solver's values for ${root.prefix} break its contracts, which is a bug in remapper`);
  return chosen;
}
