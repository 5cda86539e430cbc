import { listed } from "../../../common/wording.js";
import type { Host } from "../../../evaluation/hosts/hardware.js";
import { groupingOf } from "../../../evaluation/hosts/host.js";
import type { Pool } from "../../../evaluation/hosts/pools.js";
import type { Placing } from "../../../language/declarations.js";
import type { Stock } from "./stock.js";
import { domainOf } from "./trial.js";

/** One of the names in a `placing` line, and the pools that it can run in. */
export interface Member {
  readonly name: string;
  readonly pools: readonly Pool[];
}

/** Why a `placing` line cannot be met. */
export interface Misplacement {
  /** Such as `main, spare and third need three zones, and two are available`. */
  readonly words: string;
  /** Those of the members that are named. */
  readonly pools: readonly Pool[];
  /** Whether it would add to what is available, if it had room. */
  readonly wouldHelp: (host: Host) => boolean;
}

/** Compares the domains in which each member alone has room. Undefined where that does not rule the line out. */
export function misplacementOf(
  { relation, by }: Placing,
  members: readonly Member[],
  stock: Stock,
): Misplacement | undefined {
  const grouping = by && groupingOf(by);
  const noun = !by ? "host" : by.kind === "type" ? by.type.name : by.label;
  // A member with as many domains as there are members can always be kept apart.
  const enough = relation === "apart" ? members.length : Infinity;
  const known = new Map<string, Set<string>>();
  const reaches = members.map((member) => {
    const key = member.pools.map(({ id }) => id).join();
    const domains = known.get(key) ?? domainsFor(member.pools, grouping, enough, stock);
    known.set(key, domains);
    return { ...member, domains };
  });

  function misplacement(some: readonly Member[], words: string, available = new Set<string>()): Misplacement {
    return {
      words: `${listed(some, ({ name }) => name)} ${words}`,
      pools: [...new Set(some.flatMap(({ pools }) => pools))],
      wouldHelp: (host) => {
        const domain = domainOf(host, grouping);
        return domain !== undefined && !available.has(domain);
      },
    };
  }

  if (relation === "together") {
    const isShared = (domain: string): boolean => reaches.every(({ domains }) => domains.has(domain));
    if ([...reaches[0].domains].some(isShared)) return undefined;
    return misplacement(
      members,
      `must share one ${noun}, and none is available to ${members.length > 2 ? "all" : "both"}`,
    );
  }

  // Hall's condition, for those with the fewest domains.
  const scarcest = reaches.toSorted((a, b) => a.domains.size - b.domains.size);
  for (let count = members.length; count > 0; count--) {
    const some = scarcest.slice(0, count);
    const available = new Set(some.flatMap(({ domains }) => [...domains]));
    if (available.size >= count) continue;
    const need = count > 1 ? `need ${inWords(count)} ${pluralOf(noun)}` : `needs one ${noun}`;
    const offer = `${inWords(available.size)} ${available.size > 1 ? "are" : "is"} available`;
    return misplacement(
      reaches.filter((one) => some.includes(one)),
      `${need}, and ${offer}`,
      available,
    );
  }
  return undefined;
}

function domainsFor(pools: readonly Pool[], grouping: string | undefined, enough: number, stock: Stock): Set<string> {
  const domains = new Set<string>();
  for (const { host } of stock.shelvesFor(pools)) {
    const domain = domainOf(host, grouping);
    if (domain !== undefined && domains.add(domain).size >= enough) break;
  }
  return domains;
}

const NUMBERS = ["none", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"];

const inWords = (count: number): string => NUMBERS[count] ?? String(count);

const pluralOf = (noun: string): string => noun + (/(s|x|sh|tch)$/.test(noun) ? "es" : "s");
