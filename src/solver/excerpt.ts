import type { Mip } from "./mip.js";

export interface Excerpt {
  readonly mip: Mip;
  /** For each of its rows, the row that it was. */
  readonly rows: readonly number[];
}

/** The problem with only these columns, and without the rows that then say nothing. */
export function excerpt(whole: Mip, columns: readonly number[]): Excerpt {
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

export interface NewColumn {
  readonly cost: number;
  readonly upper: number;
  /** Pairs of row and value. */
  readonly entries: readonly (readonly [number, number])[];
}

export function withColumns<Problem extends Mip>(problem: Problem, columns: readonly NewColumn[]): Problem {
  const entries = columns.flatMap((column) => column.entries);
  let end = problem.entryRows.length;
  const ends = columns.map((column) => {
    end += column.entries.length;
    return end;
  });
  const costs = columns.map(({ cost }) => cost);
  const uppers = columns.map(({ upper }) => upper);
  const [rows, values] = [entries.map(([row]) => row), entries.map(([, value]) => value)];
  return {
    ...problem,
    cost: append(Float64Array, problem.cost, costs),
    upper: append(Float64Array, problem.upper, uppers),
    starts: append(Int32Array, problem.starts, ends),
    entryRows: append(Int32Array, problem.entryRows, rows),
    entryValues: append(Float64Array, problem.entryValues, values),
  };
}

/** Adds `lower ≤ values · x ≤ upper` as the last row, and as the last entry of each column in it. */
export function withRow<Problem extends Mip>(
  problem: Problem,
  values: Float64Array,
  lower: number,
  upper: number,
): Problem {
  const size = values.reduce((count, value) => count + Number(value !== 0), problem.entryRows.length);
  const starts = new Int32Array(problem.starts.length);
  const [entryRows, entryValues] = [new Int32Array(size), new Float64Array(size)];
  for (let column = 0, to = 0; column < problem.cost.length; column++) {
    for (let from = problem.starts[column]; from < problem.starts[column + 1]; from++, to++) {
      entryRows[to] = problem.entryRows[from];
      entryValues[to] = problem.entryValues[from];
    }
    if (values[column]) {
      entryRows[to] = problem.rowLower.length;
      entryValues[to++] = values[column];
    }
    starts[column + 1] = to;
  }
  const rowLower = append(Float64Array, problem.rowLower, [lower]);
  const rowUpper = append(Float64Array, problem.rowUpper, [upper]);
  return { ...problem, starts, entryRows, entryValues, rowLower, rowUpper };
}

function append<Numbers extends Int32Array | Float64Array>(
  Type: new (length: number) => Numbers,
  head: ArrayLike<number>,
  tail: ArrayLike<number>,
): Numbers {
  const joined = new Type(head.length + tail.length);
  joined.set(head);
  joined.set(tail, head.length);
  return joined;
}
