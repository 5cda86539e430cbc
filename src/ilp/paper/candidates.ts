import { groupBy, remembered, sameItems } from "../../common/collections.js";
import { keyOf, substitute } from "../../evaluation/contracts/algebra.js";
import { type Contract, contractOf } from "../../evaluation/contracts/contract.js";
import { onlyBinding } from "../../evaluation/hosts/bind.js";
import { type Bound, compile } from "../../evaluation/hosts/compile.js";
import type { Host } from "../../evaluation/hosts/hardware.js";
import { type Fit, type Pool, passes } from "../../evaluation/hosts/pools.js";
import { requireAtMost } from "../../evaluation/limits.js";
import { ModelError } from "../../input/errors.js";
import type { Component, Implementation, Part } from "../../language/declarations.js";
import type { Expression } from "../../language/expression.js";
import type { Site } from "../../solver/problem/bin.js";
import { usageOf } from "../bins/contents.js";
import type { RequestContext } from "../formulation.js";
import { type Deployed, fitAt, hasCordon } from "../running.js";

/** A legal way to run an implementation for one request. */
interface Candidate {
  readonly host: Host;
  readonly bound: Bound;
  readonly cost: number;
  /** Where hosts are bins. */
  readonly packed?: { readonly fit: Fit; readonly site: Site };
}

/** An implementation, with every legal way to run it for one request. */
export interface Prospect {
  readonly implementation: Implementation;
  /** Undefined where it fails on every host. */
  readonly contract?: Contract;
  readonly candidates: readonly Candidate[];
  /** For each candidate, the value of an expression that reads its hardware and, as "own", what it provides. */
  readonly valuesOf: (expression: Expression) => readonly number[];
}

/** `deployed` is what runs in the slot now, which may stay where a cordon keeps others out. */
export type ProspectsOf = (component: Component, deployed?: Deployed) => readonly Prospect[];

/**
 * Leaves out the illegal assignments. Where parts can be bound in several ways, a host gives a candidate for each way
 * that is the cheapest to meet some demand: the request's pools stand for just those demands.
 */
export function prospectFinder(context: RequestContext, hosts: readonly Host[]): ProspectsOf {
  const { request, objective, choices, count, isPacked } = context;
  const poolsOf = groupBy(choices.pools, ({ filter }) => filter.implementation.parts);
  const bindingsOf = remembered((shape: readonly Part[]) => hosts.map(({ hardware }) => onlyBinding(shape, hardware)));
  let found = 0;

  function candidatesOf({ constant }: Contract, pools: readonly Pool[], stay?: Stay): Candidate[] {
    const [{ filter, costOf }] = pools;
    const candidates: Candidate[] = [];
    bindingsOf(filter.shape).forEach((only, index) => {
      const host = hosts[index];
      if (host.cordoned && host !== stay?.host) return;
      if (isPacked) {
        for (const one of packedCandidates(constant, pools, host, host === stay?.host ? stay.deployed : undefined))
          candidates.push(one);
        requireAtMost("columns to write out", found + candidates.length);
        return;
      }
      const bindings =
        host === stay?.host
          ? [...new Set(pools.map((pool) => fitAt(pool, host, stay.deployed)?.bound))].filter(
              (one) => one !== undefined,
            )
          : legalBindings(pools, host, only);
      for (const bound of bindings) {
        const cost = constant + costOf(bound);
        if (Number.isFinite(cost)) candidates.push({ host, bound, cost });
      }
    });
    if (stay) return candidates;
    count(hosts.length);
    found += candidates.length;
    requireAtMost("columns to write out", found);
    return candidates;
  }

  function prospectFor(implementation: Implementation, stay?: Stay): Prospect {
    const [placing] = implementation.placing;
    if (placing) {
      const problem = `the paper's formulation cannot take "placing" in ${implementation.name}; use the pooled one`;
      throw new ModelError(problem, placing.at);
    }
    const contract = contractOf(implementation, objective, request);
    const pools = poolsOf.get(implementation.parts);
    return prospectOf(implementation, contract, contract && pools ? candidatesOf(contract, pools, stay) : []);
  }

  const forNewcomers = remembered(({ implementations }: Component) => implementations.map((one) => prospectFor(one)));
  const special = new Map(hosts.filter((host) => isPacked || hasCordon(host)).map((host) => [host.path, host]));
  return (component, deployed) => {
    const host = deployed && special.get(deployed.resourcePath);
    if (!host) return forNewcomers(component);
    const stay = { host, deployed };
    return forNewcomers(component).map((one) =>
      one.implementation.name === deployed.implementation ? prospectFor(one.implementation, stay) : one,
    );
  };
}

/** A host on which staying differs from arriving, and the deployment that runs there. */
interface Stay {
  readonly host: Host;
  readonly deployed: Deployed;
}

/** One for each binding that uses something else. Those with which `deployed` stays come first. */
function packedCandidates(constant: number, pools: readonly Pool[], host: Host, deployed?: Deployed): Candidate[] {
  const candidates: Candidate[] = [];
  function add(pool: Pool, fits: readonly Fit[], isStay: boolean): void {
    const earlier = [...candidates];
    for (const fit of fits) {
      const [{ bound }, cost] = [fit, constant + fit.cost];
      if (!Number.isFinite(cost) || earlier.some((other) => sameItems(other.bound, bound))) continue;
      candidates.push({ host, bound, cost, packed: { fit, site: { usage: usageOf(pool, fit), isStay } } });
    }
  }
  if (deployed) for (const pool of pools) add(pool, pool.fitsOn(host.hardware, deployed.parts), true);
  if (!host.cordoned) for (const pool of pools) add(pool, pool.fitsOn(host.hardware), false);
  return candidates;
}

function legalBindings(pools: readonly Pool[], { hardware }: Host, only: ReturnType<typeof onlyBinding>): Bound[] {
  if (only !== "several") return only && pools.some(({ filter }) => passes(filter.tests, only)) ? [only] : [];
  const distinct: Bound[] = [];
  for (const pool of pools) {
    const bound = pool.fitOn(hardware)?.bound;
    if (bound && !distinct.some((other) => other.every((part, k) => part === bound[k]))) distinct.push(bound);
  }
  return distinct;
}

function prospectOf(implementation: Implementation, contract: Contract | undefined, candidates: Candidate[]): Prospect {
  const known = new Map<string, readonly number[]>();
  function valuesOf(expression: Expression): readonly number[] {
    if (!contract) return [];
    const key = keyOf(expression);
    let values = known.get(key);
    if (!values) {
      const formula = compile(substitute(expression, contract.provide), implementation.parts);
      values = candidates.map(({ bound }) => formula(bound));
      known.set(key, values);
    }
    return values;
  }
  return { implementation, contract, candidates, valuesOf };
}
