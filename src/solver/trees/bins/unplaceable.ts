import { remembered } from "../../../common/collections.js";
import type { PlacingRule } from "../../problem/bin.js";
import { type Forest, NONE } from "../forest.js";
import { domainOf } from "./bins.js";

type Domains = ReadonlySet<unknown>;

/** The columns with a `placing` line that no hosts meet, however much room they have. */
export function unplaceableIn(forest: Forest): number[] {
  const { bins, hosts, pools, needs, suppliers } = forest;
  if (!bins?.placings.size) return [];
  const known = remembered((_: readonly number[]) => new Map<string | undefined, Domains>());

  /** For each column that can stand for the deployment, the domains that it can be in. */
  const domainsOf = (column: number, grouping: string | undefined): Domains[] => {
    if (hosts[column] !== NONE) return [new Set([domainOf(bins, hosts[column], grouping)])];
    if (pools[column] === NONE) return needs[column].flatMap((row) => supplying(row, grouping));
    const sites = suppliers[pools[column]];
    const domains = known(sites).get(grouping) ?? new Set(sites.map((site) => domainOf(bins, hosts[site], grouping)));
    known(sites).set(grouping, domains);
    return [domains];
  };
  const supplying = (row: number, grouping: string | undefined): Domains[] =>
    suppliers[row].flatMap((column) => domainsOf(column, grouping));

  function canBeMet(column: number, { members, isApart, grouping }: PlacingRule): boolean {
    const options = members.map((member) =>
      member < 0 ? domainsOf(column, grouping) : supplying(needs[column][member], grouping),
    );
    const found = new Set<unknown>();
    for (const domains of isApart ? options.flat() : options[0]) {
      for (const domain of domains) {
        if (domain === undefined) continue;
        const isEnough = isApart
          ? found.add(domain).size >= members.length
          : options.every((some) => some.some((others) => others.has(domain)));
        if (isEnough) return true;
      }
    }
    return false;
  }

  return [...bins.placings].flatMap(([column, rules]) => (rules.every((rule) => canBeMet(column, rule)) ? [] : column));
}
