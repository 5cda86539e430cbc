import { compareStructural } from "mobx";
import { type Derived, derived } from "../common/derived.js";
import type { Ids } from "../common/ids.js";
import { merged } from "../common/merged.js";
import { type Choices, choicesOf, type EndToEnd } from "../evaluation/choices.js";
import { type Host, valuesOn } from "../evaluation/hosts/hardware.js";
import type { Batch, Pools } from "../evaluation/hosts/pools.js";
import { requireSummable } from "../evaluation/limits.js";
import type { BinTypes } from "./bins/bin-types.js";
import { type PenaltyWeights, RANK } from "./block-builder.js";
import type { Formulation, HostBlock, RequestBlock } from "./formulation.js";
import type { Inputs } from "./inputs.js";
import { hasCordon, isIntact, keptAsIs, type Placed, type Running, treeOf } from "./running.js";
import type { WorkCounters } from "./work.js";

export interface Policy {
  readonly shed: boolean;
  readonly moveCost: number;
  readonly preempt?: boolean;
  readonly maxMoves?: number;
}

/** What the computed values of one formulation share. */
export interface Graph {
  readonly formulation: Formulation;
  readonly policy: Policy;
  readonly inputs: Inputs;
  readonly rows: Ids;
  readonly pools: Pools;
  readonly binTypes: BinTypes;
  /** Undefined where the formulation refuses end-to-end values. */
  readonly endToEnd?: EndToEnd;
  readonly batches: () => readonly Batch[];
  /** The rows of `maxMoves` that the moves of a request count toward, if it can stay as it is. */
  readonly moveRowsOf: (request: string) => readonly number[];
  /** Whether the fleet is small enough for the solver to break ties. */
  readonly breaksTies: () => boolean;
  readonly work: () => WorkCounters;
}

export interface RequestEntry extends RequestBlock {
  readonly choices: Choices;
  readonly weights: PenaltyWeights;
  readonly running?: Running;
  /** The request as it runs now, where that is still valid. */
  readonly kept?: readonly Placed[];
}

export interface RequestNode {
  /** The numbers of its rows. They outlast a version of the block, so the solver's basis and duals stay valid. */
  readonly rows: readonly number[];
  readonly choices: Derived<Choices>;
  readonly kept: Derived<readonly Placed[] | undefined>;
  readonly entry: Derived<RequestEntry>;
}

/** request → choices → block. A block reads what runs now only where it has to tell staying from moving. */
export function requestNode(graph: Graph, name: string): RequestNode {
  const { formulation, policy, inputs, pools } = graph;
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
    const result = choicesOf(present(inputs.requests, name), {
      objective: inputs.objective.get(),
      pools,
      valuesOf: (...read) => valuesOn(hosts(), ...read),
      endToEnd: graph.endToEnd,
    });
    count(result.evaluations);
    return result;
  });
  const target = derived(() => present(inputs.requests, name).target.name);
  const running = derived(() => {
    const top = treeOf(inputs.running.get(name) ?? []);
    return top?.deployed.component === target.get() ? top : undefined;
  });
  const kept = derived(() => {
    const top = running.get();
    if (!top) return undefined;
    const origin = inputs.isPacked.get() ? undefined : inputs.origins.get(present(inputs.running, name));
    return origin && isIntact(origin, choices.get(), findHost) ? origin.placed : keptAsIs(choices.get(), top, findHost);
  });
  const isOnCordon = derived(() =>
    (inputs.running.get(name) ?? []).some(({ resourcePath }) => {
      const host = findHost(resourcePath);
      return host !== undefined && hasCordon(host);
    }),
  );
  const weights = derived(
    (): PenaltyWeights => {
      const { priority, pinned } = present(inputs.requests, name);
      const isLimited = (policy.maxMoves ?? Infinity) < Infinity;
      return {
        priority,
        moveCost: policy.moveCost,
        pin: pinned ? (kept.get() ? RANK.pin : RANK.brokenPin) : undefined,
        isProtected: policy.preempt === false && kept.get() !== undefined,
        moveRows: isLimited && kept.get() ? graph.moveRowsOf(name) : undefined,
        breaksTies: graph.breaksTies() && running.get() !== undefined,
        isBottleneck: inputs.objective.get().aggregate === "maximum",
      };
    },
    { equals: compareStructural },
  );
  const block = derived(() => {
    const { pin, moveCost, moveRows, breaksTies } = weights.get();
    const isPacked = inputs.isPacked.get();
    // The packing solver and the tree solver learn from the stay columns what runs.
    const needsStays = isPacked || choices.get().admits !== undefined;
    const hasStays = needsStays || pin !== undefined || moveCost > 0 || moveRows || breaksTies || isOnCordon.get();
    const next = formulation.requestBlock({
      request: present(inputs.requests, name),
      objective: inputs.objective.get(),
      choices: choices.get(),
      running: hasStays ? running.get() : undefined,
      weights: weights.get(),
      canShed: policy.shed,
      isPacked,
      rowAt,
      findHost,
      hosts,
      count,
    });
    requireSummable(next.block.cost, `the request "${name}"`);
    return next;
  });
  const entry = derived(() =>
    merged(block.get(), {
      choices: choices.get(),
      weights: weights.get(),
      running: running.get(),
      kept: kept.get(),
    }),
  );
  return { rows, choices, kept, entry };
}

/** host and open pools → block. */
export function hostNode({ formulation, inputs, batches, binTypes, work }: Graph, path: string): Derived<HostBlock> {
  let isBottleneck = false;
  let previous: HostBlock | undefined;

  function count(evaluations: number): void {
    work().evaluations += evaluations;
  }

  return derived(() => {
    const isPacked = inputs.isPacked.get();
    const wasBottleneck = isBottleneck;
    isBottleneck = inputs.objective.get().aggregate === "maximum";
    const isSameKind = (previous?.block.bin !== undefined) === isPacked && wasBottleneck === isBottleneck;
    const next = formulation.hostBlock({
      host: present(inputs.hosts, path),
      batches,
      binTypes: isPacked ? binTypes : undefined,
      previous: isSameKind ? previous : undefined,
      isBottleneck,
      count,
    });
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
