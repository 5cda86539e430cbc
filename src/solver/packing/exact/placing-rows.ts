import { addTo } from "../../../common/collections.js";
import type { PlacingRule } from "../../problem/bin.js";
import type { Block } from "../../problem/block.js";
import type { Extension, Term } from "./extension.js";

/** A binary that is 1 where a deployment is in this bin. */
export interface Whereabouts {
  readonly column: number;
  readonly bin: Block;
}

/**
 * The rows for the `placing` lines of one request, whose columns start at `first`. With y for the column that has the
 * line, k for its members and X[m, d] for "member m is in domain d":
 *
 *     apart:      Σ X[·, d] + (k − 1) · y ≤ k        for each domain
 *     together:   X[first, d] − X[m, d] + y ≤ 1      for each domain and other member
 *     either:     X[m, no domain] + y ≤ 1            for each member
 *
 * `whereaboutsOf` takes a column of the block, and gives none for one that deploys nothing.
 */
export function addPlacings(
  extension: Extension,
  block: Block,
  first: number,
  whereaboutsOf: (column: number) => readonly Whereabouts[],
): void {
  const { starts, entryRows, binColumns } = block;
  if (!binColumns?.placings.size) return;
  const suppliers = new Map<number, number[]>();
  for (let column = 0; column < block.cost.length; column++) addTo(suppliers, entryRows[starts[column]], column);
  const balancesOf = (column: number): number[] =>
    [...entryRows.subarray(starts[column] + 1, starts[column + 1])].filter((row) => suppliers.has(row));

  /** A column that only passes a supply on has that row as its second entry. */
  const deploymentsFor = (row: number): number[] =>
    (suppliers.get(row) ?? []).flatMap((column) => {
      const second = entryRows[starts[column] + 1];
      return suppliers.has(second) ? deploymentsFor(second) : column;
    });

  function domainsOf(columns: readonly number[], { grouping }: PlacingRule): Map<string | undefined, Term[]> {
    const domains = new Map<string | undefined, Term[]>();
    for (const { column, bin } of columns.flatMap(whereaboutsOf)) {
      addTo(domains, grouping === undefined ? bin.name : bin.bin?.domains.get(grouping), [column, 1]);
    }
    return domains;
  }

  for (const [column, rules] of binColumns.placings) {
    for (const rule of rules) {
      const [y, k, name] = [
        first + column,
        rule.members.length,
        `${block.name}#${rule.isApart ? "apart" : "together"}`,
      ];
      const members = rule.members.map((m) =>
        domainsOf(m < 0 ? [column] : deploymentsFor(balancesOf(column)[m]), rule),
      );
      for (const member of members) {
        const nowhere = member.get(undefined);
        if (nowhere) extension.addRow(name, [...nowhere, [y, 1]], "<=", 1);
        member.delete(undefined);
      }
      for (const domain of new Set(members.flatMap((member) => [...member.keys()]))) {
        const [leader, ...others] = members.map((member) => member.get(domain) ?? []);
        if (rule.isApart) extension.addRow(name, [...leader, ...others.flat(), [y, k - 1]], "<=", k);
        else if (leader.length > 0) {
          for (const other of others) {
            extension.addRow(name, [...leader, ...other.map(([x]): Term => [x, -1]), [y, 1]], "<=", 1);
          }
        }
      }
    }
  }
}
