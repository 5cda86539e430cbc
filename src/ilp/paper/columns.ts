import { merged } from "../../common/merged.js";
import { requireAtMost } from "../../evaluation/limits.js";
import type { Component } from "../../language/declarations.js";
import type { BlockBuilder } from "../block-builder.js";
import type { RequestContext } from "../formulation.js";
import { type Running, runningBelow } from "../running.js";
import type { Prospect, ProspectsOf } from "./candidates.js";

/**
 * The paper has columns for each component of a request. Here a component has a slot for each time that it is required,
 * which comes to the same where that is once. Alternative parents share a slot unless they differ on what runs in it.
 */
export interface Slot {
  readonly component: Component;
  /** Starts the names of its columns and rows: the request's name, numbered from a component's second slot on. */
  readonly prefix: string;
  readonly options: readonly Option[];
  /** The options that require it. */
  readonly parents: Option[];
  /** Whether a deployment in it or below it has a negative cost. */
  readonly canPay: boolean;
}

/** A prospect in a slot. */
export interface Option extends Prospect {
  /** The column of its y. Those of its x follow, one for each candidate. */
  readonly y: number;
  /** One for each of the implementation's instances. */
  readonly below: readonly Slot[];
}

export interface Columns {
  readonly root: Slot;
  /** Parents first, which is the order of their columns. */
  readonly slots: readonly Slot[];
  /** The last column, where the request can be shed. */
  readonly shed?: number;
}

export function addColumns(builder: BlockBuilder, context: RequestContext, prospectsOf: ProspectsOf): Columns {
  const { request, weights } = context;
  const slots: Slot[] = [];
  const uses = new Map<Component, number>();

  function addSlot(component: Component, running: Running | undefined): Slot {
    const use = (uses.get(component) ?? 0) + 1;
    uses.set(component, use);
    const slotsBelow = sharedSlots(addSlot);
    const position = slots.length;
    const options = prospectsOf(component, running?.deployed)
      .map((prospect) => merged(prospect, { y: addOption(prospect, running) }))
      .map((option) => merged(option, { below: slotsBelow(option, running) }));
    for (const option of options) for (const { parents } of option.below) parents.push(option);

    const canPay = options.some(
      ({ candidates, below }) => candidates.some(({ cost }) => cost < 0) || below.some((slot) => slot.canPay),
    );
    const slot = { component, prefix: use > 1 ? `${request.name}.${use}` : request.name, options, parents: [], canPay };
    slots.splice(position, 0, slot);
    return slot;
  }

  function addOption({ implementation, candidates }: Prospect, running: Running | undefined): number {
    const y = builder.size;
    requireAtMost("columns to write out", y + 1 + candidates.length);
    builder.close(0);

    const goOn = runningBelow(running, implementation).reduce((count, one) => count + (one?.size ?? 0), 0);
    const displaced = (running?.size ?? 0) - goOn;
    const home = running?.deployed.implementation === implementation.name ? running.deployed.resourcePath : undefined;
    for (const { host, cost, packed } of candidates) {
      const moves = host.path === home && packed?.site.isStay !== false ? displaced - 1 : displaced;
      const hostChanges = running && host.path !== running.deployed.resourcePath ? 1 : 0;
      const hasTraits = moves > 0 || weights.isBottleneck || packed;
      builder
        .enter(host.id, 1)
        .close(cost, hasTraits ? { moves, hostChanges, bottleneck: cost, site: packed?.site } : undefined);
    }
    return y;
  }

  const running = context.running?.deployed.component === request.target.name ? context.running : undefined;
  const root = addSlot(request.target, running);
  if (!context.canShed) return { root, slots };
  builder.close(0, { isShed: true, moves: running?.size });
  return { root, slots, shed: builder.size - 1 };
}

/** Gives the prospects of one slot their slots below: for each instance, the first that fits and is still free. */
function sharedSlots(
  addSlot: (component: Component, running: Running | undefined) => Slot,
): (prospect: Prospect, running: Running | undefined) => Slot[] {
  const known = new Map<Running | Component, Slot[]>();
  return ({ implementation, contract }, running) => {
    if (!contract) return [];
    const there = runningBelow(running, implementation);
    const taken = new Map<Slot[], number>();
    return implementation.instances.map(({ component }, instance) => {
      const alike = known.get(there[instance] ?? component) ?? [];
      known.set(there[instance] ?? component, alike);
      const k = taken.get(alike) ?? 0;
      taken.set(alike, k + 1);
      alike[k] ??= addSlot(component, there[instance]);
      return alike[k];
    });
  };
}
