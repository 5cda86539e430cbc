import { requireAtMost } from "../../evaluation/limits.js";
import type { Block } from "../../solver/problem/block.js";

/** The coefficients of neighbouring columns. */
export interface Terms {
  readonly first: number;
  readonly coefficients: readonly number[];
}

export interface Row {
  readonly name: string;
  readonly terms: readonly Terms[];
  readonly comparator: "<=" | "=" | ">=";
  readonly limit: number;
}

/** The block with these rows added, and their names by number. A row that has no entries and holds is left out. */
export function withRows(
  block: Block,
  rows: Iterable<Row>,
  rowAt: (k: number) => number,
): { readonly block: Block; readonly rowNames: ReadonlyMap<number, string> } {
  const columns = block.cost.length;
  const sizes = new Int32Array(columns).map((_, column) => block.starts[column + 1] - block.starts[column]);
  const kept: Row[] = [];
  let written = 0;
  for (const row of rows) {
    written += row.terms.reduce((count, { coefficients }) => count + coefficients.length, 0);
    requireAtMost("coefficients to write out", written);
    let isEmpty = true;
    forEachEntry(row, (column) => {
      sizes[column]++;
      isEmpty = false;
    });
    if (!isEmpty || (row.limit > 0 && row.comparator !== "<=")) kept.push(row);
  }

  const starts = new Int32Array(columns + 1);
  for (let column = 0; column < columns; column++) starts[column + 1] = starts[column] + sizes[column];
  const [entryRows, entryValues] = [new Int32Array(starts[columns]), new Float64Array(starts[columns])];
  const next = starts.slice();
  const enter = (column: number, row: number, value: number): void => {
    entryRows[next[column]] = row;
    entryValues[next[column]++] = value;
  };
  for (let column = 0; column < columns; column++) {
    for (let entry = block.starts[column]; entry < block.starts[column + 1]; entry++)
      enter(column, block.entryRows[entry], block.entryValues[entry]);
  }
  const limits = kept.map(({ comparator, limit }, k) => ({
    row: rowAt(k),
    lower: comparator === "<=" ? -Infinity : limit,
    upper: comparator === ">=" ? Infinity : limit,
  }));
  for (const [k, { row }] of limits.entries()) forEachEntry(kept[k], (column, value) => enter(column, row, value));

  const rowNames = new Map(limits.map(({ row }, k) => [row, kept[k].name]));
  return { block: { ...block, limits, starts, entryRows, entryValues }, rowNames };
}

function forEachEntry({ terms }: Row, visit: (column: number, value: number) => void): void {
  for (const { first, coefficients } of terms) {
    for (let k = 0; k < coefficients.length; k++) if (coefficients[k] !== 0) visit(first + k, coefficients[k]);
  }
}
