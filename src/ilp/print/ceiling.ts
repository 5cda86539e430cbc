import type { NewColumn } from "../../solver/problem/extend.js";
import { withColumns, withEntries } from "../../solver/problem/extend.js";
import type { Mip } from "../../solver/problem/mip.js";

/** A problem with the names of its columns and rows. */
export interface NamedMip {
  readonly mip: Mip;
  readonly columnNames: readonly string[];
  readonly rowNames: readonly string[];
  /** The one column that need not be whole, and its lower bound. */
  readonly continuous?: { readonly column: number; readonly lower: number };
}

/**
 * Writes out a bottleneck objective, the greatest cost of a column in use, as a last column T. With a floor L that is at most 0 and at
 * most any cost, each deployment column x has the row
 *
 *     T − (cost − L) · x ≥ L,
 *
 * which says T ≥ cost where x is 1, and nothing where it is 0. A column that can exceed 1 gets a binary to stand for it.
 */
export function withCeiling({ mip, columnNames, rowNames }: NamedMip, bottlenecks: Float64Array): NamedMip {
  const floor = bottlenecks.reduce(
    (least, bottleneck) => (bottleneck > -Infinity ? Math.min(least, bottleneck) : least),
    0,
  );
  const names = { columns: [...columnNames], rows: [...rowNames] };
  const [rowLower, rowUpper] = [[...mip.rowLower], [...mip.rowUpper]];
  const addRow = (name: string, lower: number, upper: number): number => {
    rowLower.push(lower);
    rowUpper.push(upper);
    return names.rows.push(name) - 1;
  };

  const [addedRows, addedValues] = [new Int32Array(mip.cost.length), new Float64Array(mip.cost.length)];
  const switches: NewColumn[] = [];
  const ceiling: Entry[] = [];
  for (const [column, most] of mostOf(mip).entries()) {
    if (bottlenecks[column] <= floor) continue;
    const name = columnNames[column];
    const row = addRow(`peak_${name}`, floor, Infinity);
    const entry: Entry = [row, floor - bottlenecks[column]];
    ceiling.push([row, 1]);
    if (most <= 1) [addedRows[column], addedValues[column]] = entry;
    else {
      // z − most · used ≤ 0
      const link = addRow(`uses_${name}`, -Infinity, 0);
      [addedRows[column], addedValues[column]] = [link, 1];
      switches.push({ cost: 0, upper: 1, entries: [entry, [link, -most]] });
      names.columns.push(`${name}#used`);
    }
  }

  const extended = {
    ...withEntries(mip, addedValues, (column) => addedRows[column]),
    cost: new Float64Array(mip.cost.length),
    rowLower: new Float64Array(rowLower),
    rowUpper: new Float64Array(rowUpper),
  };
  return {
    mip: withColumns(extended, [...switches, { cost: 1, upper: 0, entries: ceiling }]),
    columnNames: [...names.columns, "T"],
    rowNames: names.rows,
    continuous: { column: names.columns.length, lower: floor },
  };
}

type Entry = readonly [row: number, value: number];

/**
 * How large each column can get. A capacity may be so large that a tolerance on "used" would let a deployment through;
 * but only a z can exceed 1, its first entry is in its pool's row, and there it supplies no more than the y that draw.
 */
function mostOf({ upper, rowLower, starts, entryRows, entryValues }: Mip): Float64Array {
  const drawing = new Int32Array(rowLower.length);
  for (const [entry, value] of entryValues.entries()) if (value < 0) drawing[entryRows[entry]]++;
  return upper.map((most, column) => (most > 1 ? Math.min(most, drawing[entryRows[starts[column]]]) : most));
}
