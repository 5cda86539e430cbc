import { checkOneRequest } from "../check/check.js";
import { checkHosts } from "../check/hardware.js";
import { checkUsage, type Footprint, objectiveOf, type Usage } from "../check/totals.js";
import type { Violation } from "../check/violation.js";
import { sameEntries, sameItems } from "../common/collections.js";
import { deepFreeze } from "../common/freeze.js";
import { merged } from "../common/merged.js";
import type { Pause } from "../common/ticks.js";
import type { Placed } from "../ilp/running.js";
import { type FoundResource, layoutOf, shortName } from "../language/addresses.js";
import type { Declarations, RequestDeclaration } from "../language/declarations.js";
import type { Binding } from "../language/solution.js";
import { amountsIn } from "./deployments.js";
import type { Placements } from "./place.js";
import type { Assignment } from "./plan.js";

/** Assignments that passed the checker. */
export interface Certified {
  readonly declarations: Declarations;
  readonly requests: ReadonlyMap<string, Served>;
  readonly assignments: readonly Assignment[];
  readonly usage: readonly Usage[];
  readonly objective: number;
}

/** One request's part, with all that the checker's verdict on it depends on. */
interface Served {
  readonly request: RequestDeclaration;
  readonly placed: readonly Placed[];
  readonly hosts: readonly (FoundResource | undefined)[];
  readonly assignments: readonly Assignment[];
  readonly footprints: readonly Footprint[];
}

type Unchecked = Omit<Assignment, "provides" | "consumes">;

/**
 * Spells placements out as assignments and has the checker judge them; it throws where they are not valid. Hosts,
 * capacities and totals are always checked. A deployment's clauses are not checked again if its request, and the assignments
 * and hosts of it and all below it, are the very same objects as in `earlier`. It awaits `pause` between requests.
 */
export async function certify(
  declarations: Declarations,
  placements: Placements,
  earlier: Certified | undefined,
  pause: Pause,
): Promise<Certified> {
  const { resources, catalogue } = declarations;
  const haveSameNames = earlier && layoutOf(earlier.declarations.resources) === layoutOf(resources);
  const isObjectiveKept = earlier?.declarations.catalogue.objective === catalogue.objective;
  const drafts = [...declarations.requests.values()].flatMap((request) => {
    const placed = placements.get(request.name);
    if (!placed) return [];
    const known = earlier?.requests.get(request.name);
    const isKnown = (one: Placed, k: number): boolean =>
      isSame(one, known?.placed[k]) &&
      (haveSameNames || known?.assignments[k].resource === shortName(resources, one.host.path));
    const assignments: readonly Unchecked[] =
      haveSameNames && known?.placed === placed
        ? known.assignments
        : placed.map((one, k) =>
            known && isKnown(one, k) ? known.assignments[k] : spellOut(request.name, one, declarations),
          );
    return { request, placed, known, assignments };
  });

  const violations: Violation[] = [];
  const allHosts = checkHosts(
    resources,
    concatenated(drafts, ({ assignments }) => assignments),
    violations,
  );
  requireNone(violations);

  const requests = new Map<string, Served>();
  let end = 0;
  for (const { request, placed, known, assignments } of drafts) {
    const reused = known && sameItems(assignments, known.assignments) ? known : undefined;
    const hosts = allHosts.slice(end, end + placed.length);
    end += placed.length;
    const before = isObjectiveKept && known?.request === request ? known : undefined;
    if (reused && before && hosts.every((host, k) => areAlike(host, before.hosts[k]))) {
      requests.set(request.name, reused.placed === placed ? reused : { ...reused, placed });
      continue;
    }
    await pause();
    const standing = before?.footprints.map((footprint, k) =>
      assignments[k] === before.assignments[k] && areAlike(hosts[k], before.hosts[k]) ? footprint : undefined,
    );
    const footprints = checkOneRequest(declarations, request, assignments, hosts, violations, standing);
    requireNone(violations);
    const checked = assignments.map((one, k) =>
      one === known?.assignments[k] && haveSameValues(footprints[k], known.footprints[k])
        ? known.assignments[k]
        : withValues(one, footprints[k]),
    );
    requests.set(request.name, { request, placed, hosts, assignments: checked, footprints });
  }

  const served = [...requests.values()];
  const footprints = concatenated(served, ({ footprints }) => footprints);
  const usage = checkUsage(footprints, violations);
  requireNone(violations);
  return {
    declarations,
    requests,
    assignments: Object.freeze(concatenated(served, ({ assignments }) => assignments)),
    usage: usage.filter(({ used }) => used > 0),
    objective: objectiveOf(catalogue.objective, footprints),
  };
}

/** `flatMap`, at a tenth of its time. */
function concatenated<Item, Part>(items: readonly Item[], partsOf: (item: Item) => readonly Part[]): Part[] {
  const all: Part[] = [];
  for (const item of items) for (const part of partsOf(item)) all.push(part);
  return all;
}

/** Of the resources around a host, the checker reads only their types, labels and overheads. */
function areAlike(host?: FoundResource, before?: FoundResource): boolean {
  if (!host || host.resource !== before?.resource) return false;
  return host.chain.every(({ type, labels, overhead }, level) => {
    const other = before.chain[level];
    return type === other.type && labels === other.labels && overhead === other.overhead;
  });
}

const isSame = (a: Placed, b?: Placed): boolean =>
  a.host.path === b?.host.path &&
  (a.fit === b.fit || (a.pool === b.pool && sameItems(a.fit.bound, b.fit.bound))) &&
  sameItems(a.path, b.path);

const haveSameValues = (a: Footprint, b: Footprint): boolean =>
  a === b ||
  (sameEntries(a.provides, b.provides) &&
    a.consumes.length === b.consumes.length &&
    a.consumes.every(({ resourcePath, property, amount }, k) => {
      const other = b.consumes[k];
      return resourcePath === other.resourcePath && property === other.property && amount === other.amount;
    }));

const withValues = (assignment: Unchecked, footprint: Footprint): Assignment =>
  deepFreeze(merged(assignment, { provides: Object.fromEntries(footprint.provides), consumes: amountsIn(footprint) }));

function spellOut(
  request: string,
  { path, component, pool, host, fit }: Placed,
  { resources }: Declarations,
): Unchecked {
  const { name: implementation, parts } = pool.filter.implementation;
  const inside = parts.map((): Binding[] => []);
  parts.forEach(({ name, parent }, part) => {
    if (parent >= 0) inside[parent].push({ instance: name, resource: fit.bound[part].name, parts: inside[part] });
  });
  const resource = shortName(resources, host.path);
  return {
    request,
    path,
    component,
    implementation,
    resource,
    resourcePath: host.path,
    hostInstance: parts[0].name,
    parts: inside[0],
  };
}

function requireNone([first]: readonly Violation[]): void {
  if (first) throw new Error(`the checker rejected the solver's plan, which is a bug in remapper: ${first.message}`);
}
