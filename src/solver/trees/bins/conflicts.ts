import { type Forest, NONE } from "../forest.js";
import type { Bar } from "../market.js";
import { deploymentAt, hostOf, nodesOf, seatOf, type Tree } from "../tree.js";
import { domainOf } from "./bins.js";

/**
 * The ways out of a conflict in a tree. Each bars the tree, and leaves others. They come in groups, the most promising
 * group first.
 */
export type Remedies = readonly (readonly Bar[])[];

/** For the first `placing` line that a tree breaks; undefined where it breaks none. */
export function misplacementIn(forest: Forest, top: Tree): Remedies | undefined {
  const { bins } = forest;
  if (!bins || bins.placings.size === 0) return undefined;
  for (const node of nodesOf(top)) {
    for (const { members, isApart, grouping } of bins.placings.get(node.column) ?? []) {
      const placed = members.map((member) => (member < 0 ? node : deploymentAt(forest, node.below[member])));
      const domains = placed.map((one) => domainOf(bins, hostOf(forest, one), grouping));
      if (!domains.includes(undefined) && new Set(domains).size === (isApart ? domains.length : 1)) continue;

      const keepOut = (some: readonly Tree[], isOut: (domain: unknown) => boolean): Bar => {
        const slots = some.map(({ column }) => forest.slotOf(column));
        return (column, slot) =>
          slots.includes(slot) &&
          forest.hosts[column] !== NONE &&
          isOut(domainOf(bins, forest.hosts[column], grouping));
      };
      const otherwise: Bar[] = [(column) => bins.placings.get(column) === bins.placings.get(node.column)];
      if (domains.includes(undefined)) return [[keepOut(placed, (domain) => domain === undefined)], otherwise];
      if (isApart) {
        const shared = domains.find((domain, k) => domains.indexOf(domain) < k);
        const rivals = placed.filter((_, k) => domains[k] === shared).slice(-2);
        return [rivals.map((one) => keepOut([one], (domain) => domain === shared)), otherwise];
      }
      return [
        [...new Set(domains)].map((chosen) => keepOut(placed, (domain) => domain !== chosen)),
        [keepOut(placed, (domain) => domains.includes(domain))],
        otherwise,
      ];
    }
  }
  return undefined;
}

/** For the first limit that a tree overfills, where `room` is what it leaves. */
export function crowdingIn(forest: Forest, top: Tree, room: Float64Array): Remedies {
  const nodes = nodesOf(top);
  const limitsOf = (node: Tree): number[] => forest.limitsOf(seatOf(node));
  const row = nodes.flatMap(limitsOf).find((one) => room[one] < 0) ?? NONE;
  const rivals = nodes.filter((node) => limitsOf(node).includes(row));
  const takingAsMuch = (node: Tree): Bar => {
    const [own, amount] = [forest.slotOf(node.column), forest.amountIn(seatOf(node), row)];
    return (column, slot) => slot === own && forest.amountIn(column, row) >= amount;
  };
  return [rivals.slice(-2).map(takingAsMuch), rivals.slice(0, -2).map(takingAsMuch)];
}
