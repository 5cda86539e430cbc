/** A matrix by column, or by row: line k has the entries from `starts[k]` up to `starts[k + 1]`. */
export interface SparseMatrix {
  readonly starts: Int32Array;
  readonly indexes: Int32Array;
  readonly values: Float64Array;
}

/** The first `lines` lines of a matrix, the other way around. `width` is greater than every index. */
export function transposed({ starts, indexes, values }: SparseMatrix, lines: number, width: number): SparseMatrix {
  const size = starts[lines];
  const result = { starts: new Int32Array(width + 2), indexes: new Int32Array(size), values: new Float64Array(size) };
  const next = result.starts;
  for (let entry = 0; entry < size; entry++) next[indexes[entry] + 2]++;
  for (let index = 0; index < width; index++) next[index + 2] += next[index + 1];
  for (let line = 0; line < lines; line++) {
    for (let entry = starts[line], end = starts[line + 1]; entry < end; entry++) {
      const place = next[indexes[entry] + 1]++;
      result.indexes[place] = line;
      result.values[place] = values[entry];
    }
  }
  return result;
}

/** A dense vector with a list of the places where it may not be 0, so that work on it is in proportion to those. */
export class SparseVector {
  readonly values: Float64Array;
  readonly indexes: Int32Array;
  size = 0;

  constructor(length: number) {
    this.values = new Float64Array(length);
    this.indexes = new Int32Array(length);
  }

  clear(): void {
    const { values, indexes, size } = this;
    for (let k = 0; k < size; k++) values[indexes[k]] = 0;
    this.size = 0;
  }

  /** For a place that is not listed yet. */
  push(index: number, value: number): void {
    this.values[index] = value;
    this.indexes[this.size++] = index;
  }
}
