import { remembered, sameEntries } from "../../common/collections.js";
import { labelOf } from "../../language/addresses.js";
import type { Catalogue, Placing, ResourceDeclaration, ResourceType } from "../../language/declarations.js";
import { pathOf } from "../../language/paths.js";
import { type Hardware, type Host, hardwareReader } from "./hardware.js";

/** What the model says of a host. */
export type HostState = Omit<Host, "path" | "id" | "revision">;

/** The resources from the top level down to a host. */
type Chain = readonly ResourceDeclaration[];

/** No plan has more deployments, and solvers compute badly with limits that are far larger. */
const AMPLE = 1e7;

const EMPTY = new Map<string, never>();

export function hostReader(catalogue: Catalogue): (chain: Chain) => HostState {
  const readHardware = hardwareReader(catalogue);
  const groupings = new Map<string, NonNullable<Placing["by"]>>();
  for (const { implementations } of catalogue.components.values()) {
    for (const { placing } of implementations) for (const { by } of placing) if (by) groupings.set(groupingOf(by), by);
  }

  function domainsOf(chain: Chain): Map<string, string> {
    const domains = new Map<string, string>();
    for (const [grouping, by] of groupings) {
      const depth = by.kind === "type" ? chain.findLastIndex(({ type }) => type === by.type) : -1;
      const domain = by.kind === "label" ? labelOf(chain, by.label) : depth >= 0 ? pathTo(chain, depth) : undefined;
      if (domain !== undefined) domains.set(grouping, domain);
    }
    return domains;
  }

  return (chain) => ({
    capacity: chain.some(({ offline }) => offline) ? 0 : Math.min(chain[chain.length - 1].capacity, AMPLE),
    cordoned: chain.some(({ cordoned }) => cordoned),
    overheads: chain.some(({ overhead }) => overhead > 0) ? overheadsOf(chain) : EMPTY,
    domains: groupings.size > 0 ? domainsOf(chain) : EMPTY,
    hardware: readHardware(chain),
  });
}

const pathTo = (chain: Chain, depth: number): string => pathOf(chain.slice(0, depth + 1).map(({ name }) => name));

const overheadsOf = (chain: Chain): Map<string, number> =>
  new Map(chain.flatMap(({ overhead }, depth) => (overhead > 0 ? [[pathTo(chain, depth), overhead] as const] : [])));

export const hasOverhead = ({ overheads, hardware }: HostState): boolean => overheads.size > 0 || isCharged(hardware);

const isCharged = ({ overhead, parts }: Hardware): boolean => overhead > 0 || parts.some(isCharged);

/** Whether some contract consumes or places, so that it matters which deployments share a host. */
export const packsHosts = remembered(({ components }: Catalogue): boolean =>
  [...components.values()].some(({ implementations }) =>
    implementations.some(({ consuming, placing }) => consuming.length > 0 || placing.length > 0),
  ),
);

/** Leaves the hardware aside. */
export const haveSameState = (a: HostState, b: HostState): boolean =>
  a.capacity === b.capacity &&
  a.cordoned === b.cordoned &&
  sameEntries(a.overheads, b.overheads) &&
  sameEntries(a.domains, b.domains);

let typeCount = 0;

/** Types that are nested in different types may share a name, so each gets a number. */
export const serialOf = remembered((_: ResourceType): number => ++typeCount);

/** The key of `Host.domains` for what a `placing` groups hosts by. */
export const groupingOf = (by: NonNullable<Placing["by"]>): string =>
  by.kind === "label" ? `label ${by.label}` : `type ${serialOf(by.type)}`;
