// Counting is far quicker than building, so most ILPs that are too large are refused here, before their first block.
// What these counts cannot foresee is checked again as the blocks are built.

import { groupBy, remembered } from "../common/collections.js";
import type { Component, Requests } from "../language/declarations.js";
import { slotsBelow, slotsOf } from "../language/slots.js";
import { allOf } from "./contracts/algebra.js";
import type { Host } from "./hosts/hardware.js";
import { offersOf } from "./hosts/offers.js";
import type { Pool } from "./hosts/pools.js";
import { exceeds, type Limit, requireAtMost } from "./limits.js";

export function requireSmallTrees(requests: Requests): void {
  let [slots, choices, tests] = [0, 0, 0];
  for (const { target } of requests.values()) {
    slots += slotsOf(target);
    choices += treeOf(target).choices;
    tests += treeOf(target).tests;
  }
  requireAtMost("slots", slots);
  requireAtMost("choices", choices);
  requireAtMost("demands to test", tests);
}

interface Tree {
  readonly choices: number;
  readonly tests: number;
}

const treeOf = remembered((component: Component): Tree => {
  let [choices, tests] = [component.implementations.length, 0];
  for (const [required, count] of slotsBelow(component)) {
    choices += count * treeOf(required).choices;
    tests += count * treeOf(required).tests;
  }
  for (const [required, demands] of demandsOf(component)) tests += demands.size * required.implementations.length;
  return { choices, tests };
});

/** The distinct demands on each component that it requires, as they are written. */
function demandsOf({ implementations }: Component): Map<Component, Set<string>> {
  const demands = new Map<Component, Set<string>>();
  for (const { instances, requiring } of implementations) {
    const clauses = groupBy(requiring, ({ left }) => left.kind === "instance" && left.instance);
    for (const { name, component } of instances) {
      demands.set(component, (demands.get(component) ?? new Set<string>()).add(allOf(clauses.get(name) ?? []).key));
    }
  }
  return demands;
}

/** About this many hosts tell whether it is worth counting on all. */
const SAMPLE = 64;

/** `weights` says how many columns a pool stands for on each host that can run it. */
export function requireFewColumns(
  limit: Limit,
  weights: ReadonlyMap<Pool, number>,
  hosts: ReadonlyMap<string, Host>,
): void {
  const columnsFor = (pools: readonly Pool[]): number => pools.reduce((sum, pool) => sum + (weights.get(pool) ?? 0), 0);
  const pools = [...weights.keys()];
  if (!exceeds(limit, columnsFor(pools) * hosts.size)) return;

  const batches = pools.map((pool) => ({ filter: pool.filter, pools: [pool] }));
  const columnsOn = ({ hardware }: Host): number => columnsFor(offersOf(hardware, batches).pools);
  const stride = Math.ceil(hosts.size / SAMPLE);
  const sample = [...hosts.values()].filter((_, index) => index % stride === 0);
  if (!exceeds(limit, stride * sample.reduce((sum, host) => sum + columnsOn(host), 0))) return;

  let columns = 0;
  for (const host of hosts.values()) {
    columns += columnsOn(host);
    requireAtMost(limit, columns);
  }
}
