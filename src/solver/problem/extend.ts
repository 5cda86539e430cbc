import type { Mip } from "./mip.js";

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
  const row = problem.rowLower.length;
  return {
    ...withEntries(problem, values, () => row),
    rowLower: append(Float64Array, problem.rowLower, [lower]),
    rowUpper: append(Float64Array, problem.rowUpper, [upper]),
  };
}

/** Gives each column whose value is not 0 one more entry. */
export function withEntries<Problem extends Mip>(
  problem: Problem,
  values: Float64Array,
  rowOf: (column: number) => number,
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
      entryRows[to] = rowOf(column);
      entryValues[to++] = values[column];
    }
    starts[column + 1] = to;
  }
  return { ...problem, starts, entryRows, entryValues };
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
