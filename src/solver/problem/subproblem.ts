import type { Mip } from "./mip.js";

export interface Subproblem {
  readonly mip: Mip;
  /** For each of its rows, the row that it was. */
  readonly rows: readonly number[];
}

/** The problem with only these columns, and without the rows that then say nothing. */
export function subproblem(whole: Mip, columns: readonly number[]): Subproblem {
  const isKept = whole.rowLower.map((lower, row) => Number(lower > 0 || whole.rowUpper[row] < 0));
  const starts = new Int32Array(columns.length + 1);
  columns.forEach((column, k) => {
    starts[k + 1] = starts[k] + whole.starts[column + 1] - whole.starts[column];
    for (let entry = whole.starts[column]; entry < whole.starts[column + 1]; entry++)
      isKept[whole.entryRows[entry]] = 1;
  });

  const rows: number[] = [];
  const renumbered = new Int32Array(isKept.length);
  isKept.forEach((kept, row) => {
    if (kept) renumbered[row] = rows.push(row) - 1;
  });

  const entryRows = new Int32Array(starts[columns.length]);
  const entryValues = new Float64Array(entryRows.length);
  columns.forEach((column, k) => {
    for (let from = whole.starts[column], to = starts[k]; to < starts[k + 1]; from++, to++) {
      entryRows[to] = renumbered[whole.entryRows[from]];
      entryValues[to] = whole.entryValues[from];
    }
  });

  const select = (values: Float64Array, indexes: readonly number[]): Float64Array =>
    new Float64Array(indexes.map((index) => values[index]));
  const [cost, upper] = [select(whole.cost, columns), select(whole.upper, columns)];
  const [rowLower, rowUpper] = [select(whole.rowLower, rows), select(whole.rowUpper, rows)];
  return { mip: { cost, upper, rowLower, rowUpper, starts, entryRows, entryValues }, rows };
}

export function columnsWhere({ cost }: Mip, test: (column: number) => boolean): number[] {
  const columns: number[] = [];
  for (let column = 0; column < cost.length; column++) if (test(column)) columns.push(column);
  return columns;
}
