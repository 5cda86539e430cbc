import { LIMITS } from "../../input/limits.js";
import type { Source } from "../../input/source.js";
import type { Component, Implementation } from "../declarations.js";
import { type ComponentNode, type Name, ofKind } from "../syntax/tree.js";
import { resolveContract } from "./contracts.js";
import { lookUp, requireUnique, type Scope } from "./scope.js";

/** Fills `components`, which is the catalogue's own map: a contract may name a component that is declared after it. */
export function resolveComponents(
  scope: Scope,
  nodes: readonly ComponentNode[],
  components: Map<string, Component>,
): void {
  const { source } = scope;
  requireUnique(source, nodes, "component");
  const unfilled = nodes.map(({ name, items }) => {
    const implementations: Implementation[] = [];
    components.set(name.text, { name: name.text, implementations });
    return { implementations, contracts: ofKind(items, "contract") };
  });
  let parts = 0;
  for (const { implementations, contracts } of unfilled) {
    requireUnique(source, contracts, "contract");
    for (const contract of contracts) {
      const implementation = resolveContract(scope, contract);
      implementations.push(implementation);
      parts += implementation.parts.length;
      if (parts > LIMITS.modelParts) {
        const reason = `the contracts together have more than the limit of ${LIMITS.modelParts} parts`;
        throw source.error(reason, contract.name.offset);
      }
    }
  }
  checkChains(source, nodes);
}

/** Refuses components that require each other in a cycle, or in too long a chain. */
function checkChains(source: Source, nodes: readonly ComponentNode[]): void {
  const byName = new Map(nodes.map((node) => [node.name.text, node]));
  const heights = new Map<string, number>();
  const trail: string[] = [];

  function heightOf(name: Name): number {
    const { text, offset } = name;
    if (trail.includes(text)) {
      const cycle = [...trail.slice(trail.indexOf(text)), text].join(" -> ");
      throw source.error(`components require each other in a cycle: ${cycle}`, offset);
    }
    const known = heights.get(text);
    if (trail.length + (known ?? 1) > LIMITS.componentDepth) {
      const limit = `the limit of ${LIMITS.componentDepth}`;
      throw source.error(`"${trail[0]}" requires a chain of components that is longer than ${limit}`, offset);
    }
    if (known) return known;
    trail.push(text);
    let below = 0;
    for (const contract of ofKind(lookUp(source, byName, name, "component").items, "contract")) {
      for (const { type } of ofKind(contract.items, "instances")) below = Math.max(below, heightOf(type));
    }
    trail.pop();
    heights.set(text, below + 1);
    return below + 1;
  }

  for (const { name } of nodes) heightOf(name);
}
