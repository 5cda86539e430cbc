import { misplacementIn } from "./bins/conflicts.js";
import type { Forest } from "./forest.js";
import { columnsOf, Readings, type Tree } from "./tree.js";

/** Whether a tree passes its tests and meets its `placing` lines. */
export const isValid = (forest: Forest, tree: Tree): boolean =>
  new Readings(forest, tree).isValid && !misplacementIn(forest, tree);

/** Whether some trees leave each other room, and have no column that is ruled out. */
export function fitTogether(forest: Forest, trees: readonly Tree[]): boolean {
  const { rowUpper, upper } = forest.problem;
  const columns = trees.flatMap(columnsOf);
  const room = new Map<number, number>();
  for (const column of columns) {
    for (const row of forest.limitsOf(column))
      room.set(row, (room.get(row) ?? rowUpper[row]) - forest.amountIn(column, row));
  }
  return columns.every((column) => upper[column] > 0) && [...room.values()].every((left) => left >= 0);
}
