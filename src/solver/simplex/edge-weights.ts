import type { Factor } from "./factor.js";
import type { SparseVector } from "./sparse.js";

/** With 8 an estimate is off by about a half, and with 32 by a quarter. That pays where an iteration takes long. */
const PROJECTIONS = { least: 8, most: 32, perRow: 1 / 100 };
/** For a row whose entries cancel in every projection. */
const LEAST_WEIGHT = 0.1;

/**
 * The squared norms of the rows of B⁻¹, for dual steepest-edge pricing. Exact ones would take a dense solve in every
 * iteration. These are estimated from a count sketch: B⁻¹ times a few random vectors of signs, which a pivot changes
 * only where the entering column has entries.
 */
export class EdgeWeights {
  /** By position in the basis. */
  readonly values: Float64Array;
  /** The projections of each position, side by side. */
  readonly #sketch: Float64Array;
  readonly #projections: number;

  /** `scratch` is as long as the basis. */
  constructor(factor: Factor, scratch: SparseVector) {
    const height = factor.rows.length;
    const { least, most, perRow } = PROJECTIONS;
    const projections = Math.min(most, Math.max(least, Math.round(perRow * height)));
    this.#projections = projections;
    this.values = new Float64Array(height).fill(LEAST_WEIGHT);
    this.#sketch = new Float64Array(projections * height);
    for (let projection = 0; projection < projections; projection++) {
      scratch.clear();
      for (let position = projection; position < height; position += projections)
        scratch.push(position, signAt(position));
      factor.solve(scratch);
      for (let k = 0; k < scratch.size; k++) {
        const position = scratch.indexes[k];
        this.#sketch[projections * position + projection] = scratch.values[position];
        this.values[position] += scratch.values[position] ** 2;
      }
    }
  }

  /** A column enters at a position. `solved` is B⁻¹ times that column. */
  pivot(position: number, { values, indexes, size }: SparseVector): void {
    // The pivot's own row is divided by the pivot, and then clears the column in the others.
    this.#subtract(position, position, 1 - 1 / values[position]);
    for (let k = 0; k < size; k++)
      if (indexes[k] !== position) this.#subtract(indexes[k], position, values[indexes[k]]);
  }

  #subtract(position: number, pivotPosition: number, times: number): void {
    const sketch = this.#sketch;
    const projections = this.#projections;
    let weight = LEAST_WEIGHT;
    for (let k = 0; k < projections; k++) {
      const value = sketch[projections * position + k] - times * sketch[projections * pivotPosition + k];
      sketch[projections * position + k] = value;
      weight += value * value;
    }
    this.values[position] = weight;
  }
}

function signAt(position: number): number {
  const mixed = Math.imul(position + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) < 0 ? -1 : 1;
}
