import { type SparseMatrix, transposed } from "./sparse.js";

/** Columns and rows in an order that makes them an upper triangular matrix. */
export interface Triangular {
  /** By position. -1 stands for a unit column, which covers a row that no candidate could. */
  readonly columns: Int32Array;
  readonly rows: Int32Array;
  /** The candidates that found no place. */
  readonly spikes: readonly number[];
}

/**
 * Orders as many of the candidate columns as it can, by taking singletons: a column with one row left goes to the
 * front, and a row with one column left to the back. Where there is neither, it gives a row a unit column and goes on.
 */
export function triangularize(matrix: SparseMatrix, height: number, candidates: readonly number[]): Triangular {
  const byColumn = gathered(matrix, candidates);
  const { starts, indexes } = byColumn;
  const { starts: rowStarts, indexes: rowIndexes } = transposed(byColumn, candidates.length, height);
  const [columns, rows] = [new Int32Array(height), new Int32Array(height)];
  const spikes: number[] = [];
  /** How many rows each candidate has left, and how many candidates each row; negative once it has a position. */
  const [ofColumn, ofRow] = [new Int32Array(candidates.length), new Int32Array(height)];
  const singletons: number[] = [];
  let [front, back] = [0, height];

  function putInFront(column: number, row: number): void {
    columns[front] = column;
    rows[front++] = row;
    ofRow[row] = -1;
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
      if (--ofColumn[rowIndexes[entry]] === 1) singletons.push(rowIndexes[entry]);
    }
  }

  function takeColumnSingletons(): void {
    for (let k = singletons.pop(); k !== undefined; k = singletons.pop()) {
      const isCovered = ofColumn[k] === 0;
      ofColumn[k] = -1;
      if (isCovered) spikes.push(candidates[k]);
      else {
        let entry = starts[k];
        while (ofRow[indexes[entry]] < 0) entry++;
        putInFront(candidates[k], indexes[entry]);
      }
    }
  }

  function takeRowSingletons(): void {
    const lone: number[] = [];
    for (let row = 0; row < height; row++) if (ofRow[row] === 1) lone.push(row);
    for (let row = lone.pop(); row !== undefined; row = lone.pop()) {
      if (ofRow[row] !== 1) continue;
      let entry = rowStarts[row];
      while (ofColumn[rowIndexes[entry]] < 0) entry++;
      const k = rowIndexes[entry];
      columns[--back] = candidates[k];
      rows[back] = row;
      ofRow[row] = ofColumn[k] = -1;
      for (entry = starts[k]; entry < starts[k + 1]; entry++)
        if (--ofRow[indexes[entry]] === 1) lone.push(indexes[entry]);
    }
  }

  for (let row = 0; row < height; row++) ofRow[row] = rowStarts[row + 1] - rowStarts[row];
  for (let k = 0; k < candidates.length; k++) {
    ofColumn[k] = starts[k + 1] - starts[k];
    if (ofColumn[k] === 1) singletons.push(k);
  }
  takeColumnSingletons();
  takeRowSingletons();
  // A row that many columns share is on many cycles, so covering it first leaves the fewest spikes.
  const left: number[] = [];
  for (let row = 0; row < height; row++) if (ofRow[row] >= 0) left.push(row);
  for (const row of left.sort((a, b) => ofRow[b] - ofRow[a])) {
    if (ofRow[row] < 0) continue;
    putInFront(-1, row);
    takeColumnSingletons();
  }
  return { columns, rows, spikes };
}

function gathered({ starts, indexes, values }: SparseMatrix, columns: readonly number[]): SparseMatrix {
  const ends = new Int32Array(columns.length + 1);
  for (let k = 0; k < columns.length; k++) ends[k + 1] = ends[k] + starts[columns[k] + 1] - starts[columns[k]];
  const size = ends[columns.length];
  const result = { starts: ends, indexes: new Int32Array(size), values: new Float64Array(size) };
  for (let k = 0, to = 0; k < columns.length; k++) {
    for (let from = starts[columns[k]]; to < ends[k + 1]; from++, to++) {
      result.indexes[to] = indexes[from];
      result.values[to] = values[from];
    }
  }
  return result;
}
