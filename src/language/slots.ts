import { remembered } from "../common/collections.js";
import type { Component } from "./declarations.js";

/** How many slots it has for each component: alternative implementations share the one for the k-th instance. */
export function slotsBelow({ implementations }: Component): ReadonlyMap<Component, number> {
  const most = new Map<Component, number>();
  for (const { instances } of implementations) {
    const counts = new Map<Component, number>();
    for (const { component } of instances) counts.set(component, (counts.get(component) ?? 0) + 1);
    for (const [required, count] of counts) most.set(required, Math.max(count, most.get(required) ?? 0));
  }
  return most;
}

/** The size of the tree that a request for it unfolds into. */
export const slotsOf = remembered((component: Component): number => {
  let slots = 1;
  for (const [required, count] of slotsBelow(component)) slots += count * slotsOf(required);
  return slots;
});
