// What deployments share, and so can be judged only for a whole plan: the values that they consume, and overheads.
import { compensatedSum } from "../common/sum.js";
import type { Objective } from "../language/declarations.js";
import { fitsInto } from "../language/expression.js";
import { pathOf, quotePath } from "../language/paths.js";
import type { Bound } from "./hardware.js";
import type { Values } from "./values.js";
import type { Violation } from "./violation.js";

/** What one deployment adds to the totals of a plan. */
export interface Footprint {
  /** All that it provides, as a contract above it reads that. */
  readonly values: Values;
  /** The finite ones. */
  readonly provides: Values;
  /** In the order of its contract's `consuming` lines. */
  readonly consumes: readonly Amount[];
  /** By path, for its host, its parts and the resources around them; only those above 0. */
  readonly overheads: Values;
}

export interface Amount {
  readonly resourcePath: string;
  readonly property: string;
  readonly amount: number;
  /** The resource's whole value. */
  readonly total: number;
}

/** How much of one value of a resource the deployments of a plan use up. */
export interface Usage {
  readonly resourcePath: string;
  readonly property: string;
  readonly used: number;
  readonly total: number;
}

export const NO_FOOTPRINT: Footprint = { values: new Map(), provides: new Map(), consumes: [], overheads: new Map() };

export function overheadsOf(bound: Bound): Values {
  let overheads: Map<string, number> | undefined;
  for (const located of bound) {
    located?.chain.forEach(({ overhead }, level, chain) => {
      if (overhead === 0) return;
      overheads ??= new Map();
      overheads.set(pathOf(chain.slice(0, level + 1).map(({ name }) => name)), overhead);
    });
  }
  return overheads ?? NO_FOOTPRINT.overheads;
}

/** Checks that no value is overdrawn, and returns those that are consumed, in the order of their first use. */
export function checkUsage(footprints: readonly Footprint[], violations: Violation[]): Usage[] {
  const all: Amount[][] = [];
  const byProperty = new Map<string, Map<string, Amount[]>>();
  for (const { consumes } of footprints) {
    for (const one of consumes) {
      const byPath = byProperty.get(one.property) ?? new Map<string, Amount[]>();
      const amounts = byPath.get(one.resourcePath) ?? [];
      if (amounts.push(one) > 1) continue;
      byProperty.set(one.property, byPath.set(one.resourcePath, amounts));
      all.push(amounts);
    }
  }
  return all.map((amounts) => {
    const [{ resourcePath, property, total }] = amounts;
    const used = compensatedSum(amounts.map(({ amount }) => amount));
    if (!fitsInto(used, total)) {
      const message = `${quotePath(resourcePath)} has ${total} of ${property}, but its deployments consume ${used}`;
      const left = Number.isFinite(used) ? used : null;
      violations.push({ kind: "capacity", message, resource: resourcePath, left, right: total });
    }
    return { resourcePath, property, used, total };
  });
}

/** Under `minimize maximum`, overheads only break ties, so they are not in it. */
export function objectiveOf({ sense, aggregate, property }: Objective, footprints: readonly Footprint[]): number {
  const costs = footprints.map(({ provides }) => provides.get(property) ?? 0);
  if (aggregate === "maximum" && costs.length > 0) return costs.reduce((most, cost) => Math.max(most, cost)) + 0;
  const inUse = new Map<string, number>();
  for (const { overheads } of footprints) {
    if (overheads.size > 0) for (const [path, overhead] of overheads) inUse.set(path, overhead);
  }
  for (const overhead of inUse.values()) costs.push(sense === "minimize" ? overhead : -overhead);
  return compensatedSum(costs);
}
