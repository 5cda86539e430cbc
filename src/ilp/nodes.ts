import { computed, type IComputedValue } from "mobx";
import type { Ids } from "../common/ids.js";
import { type Choices, choicesOf } from "../evaluation/choices.js";
import { type Host, valuesOn } from "../evaluation/hosts/hardware.js";
import type { Batch, Pools } from "../evaluation/hosts/pools.js";
import { requireSummable } from "../evaluation/limits.js";
import { RANK } from "./block-builder.js";
import type { Formulation, HostBlock, RequestBlock } from "./formulation.js";
import type { Inputs } from "./inputs.js";
import { keptAsIs, type Placed, treeOf } from "./running.js";
import type { WorkCounters } from "./work.js";

export interface Policy {
  readonly shed: boolean;
  readonly moveCost: number;
}

/** What the computed values of one formulation share. */
export interface Graph {
  readonly formulation: Formulation;
  readonly policy: Policy;
  readonly inputs: Inputs;
  readonly rows: Ids;
  readonly pools: Pools;
  readonly batches: () => readonly Batch[];
  readonly work: () => WorkCounters;
}

export interface RequestEntry extends RequestBlock {
  readonly choices: Choices;
  /** The request as it runs now, where that is still valid. */
  readonly kept?: readonly Placed[];
}

export interface RequestNode {
  /** The numbers of its rows. They outlast a version of the block, so the solver's basis and duals stay valid. */
  readonly rows: readonly number[];
  readonly choices: IComputedValue<Choices>;
  readonly entry: IComputedValue<RequestEntry>;
}

export const derived = <Value>(compute: () => Value, keepAlive = false): IComputedValue<Value> =>
  computed(compute, { requiresReaction: false, keepAlive });

/** request → choices → block. What runs now is read only where moving it is not free. */
export function requestNode(graph: Graph, name: string): RequestNode {
  const { formulation, policy, inputs, pools } = graph;
  const { objective } = inputs.declarations.catalogue;
  const findHost = (path: string): Host | undefined => inputs.hosts.get(path);
  const hosts = (): Iterable<Host> => inputs.hosts.values();
  const rows: number[] = [];

  function rowAt(k: number): number {
    while (rows.length <= k) rows.push(graph.rows.take());
    return rows[k];
  }

  function count(evaluations: number): void {
    graph.work().requests.add(name);
    graph.work().evaluations += evaluations;
  }

  const choices = derived(() => {
    const result = choicesOf(present(inputs.requests, name), objective, pools, (...read) => valuesOn(hosts(), ...read));
    count(result.evaluations);
    return result;
  });
  const running = derived(() => treeOf(inputs.running.get(name) ?? []));
  const kept = derived(() => {
    const top = running.get();
    return top && keptAsIs(choices.get().root, top, findHost);
  });
  const block = derived(() => {
    const request = present(inputs.requests, name);
    const { priority, pinned } = request;
    const pin = pinned ? (kept.get() ? RANK.pin : RANK.brokenPin) : undefined;
    const next = formulation.requestBlock({
      request,
      objective,
      choices: choices.get(),
      running: pinned || policy.moveCost > 0 ? running.get() : undefined,
      weights: { priority, moveCost: policy.moveCost, pin, isBottleneck: objective.aggregate === "maximum" },
      canShed: policy.shed,
      rowAt,
      findHost,
      hosts,
      count,
    });
    requireSummable(next.block.cost, `the request "${name}"`);
    return next;
  });
  return { rows, choices, entry: derived(() => ({ ...block.get(), choices: choices.get(), kept: kept.get() })) };
}

/** host and open pools → block. */
export function hostNode({ formulation, inputs, batches, work }: Graph, path: string): IComputedValue<HostBlock> {
  const isBottleneck = inputs.declarations.catalogue.objective.aggregate === "maximum";
  let previous: HostBlock | undefined;

  function count(evaluations: number): void {
    work().evaluations += evaluations;
  }

  return derived(() => {
    const next = formulation.hostBlock({ host: present(inputs.hosts, path), batches, previous, isBottleneck, count });
    if (next.block.cost !== previous?.block.cost) requireSummable(next.block.cost, `the host "${path}"`);
    if (next.block !== previous?.block) work().resources.add(path);
    previous = next;
    return next;
  });
}

/** A node is read only while its input is there. */
function present<Value>(inputs: { get(key: string): Value | undefined }, key: string): Value {
  const value = inputs.get(key);
  if (value === undefined) throw new Error(`"${key}" is gone`);
  return value;
}
