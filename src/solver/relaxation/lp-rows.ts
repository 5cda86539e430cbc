import type { Model } from "highs";
import type { Mip } from "../problem/mip.js";

/** The rows of a HiGHS model: those of a problem that its columns have needed so far. */
export class LpRows {
  readonly #model: Model;
  /** In the model's order, with the bounds that it has. */
  readonly #rows: { readonly row: number; lower: number; upper: number }[] = [];
  readonly #places = new Map<number, number>();
  #written = 0;

  constructor(model: Model) {
    this.#model = model;
  }

  get size(): number {
    return this.#rows.length;
  }

  /** The model has a new row once `write` was called. */
  placeOf(row: number, { rowLower, rowUpper }: Mip): number {
    let place = this.#places.get(row);
    if (place === undefined) {
      place = this.#rows.push({ row, lower: rowLower[row], upper: rowUpper[row] }) - 1;
      this.#places.set(row, place);
    }
    return place;
  }

  write(numCols: number): void {
    const rows = this.#rows.slice(this.#written);
    if (rows.length === 0) return;
    this.#written = this.size;
    const empty = { starts: new Int32Array(rows.length + 1), indices: new Int32Array(), values: new Float64Array() };
    this.#model.addRows({
      lower: new Float64Array(rows.map(({ lower }) => lower)),
      upper: new Float64Array(rows.map(({ upper }) => upper)),
      matrix: { format: "csr", numRows: rows.length, numCols, ...empty },
    });
  }

  follow({ rowLower, rowUpper }: Mip): void {
    this.#rows.forEach((known, place) => {
      const lower = known.row < rowLower.length ? rowLower[known.row] : 0;
      const upper = known.row < rowUpper.length ? rowUpper[known.row] : 0;
      if (lower === known.lower && upper === known.upper) return;
      Object.assign(known, { lower, upper });
      this.#model.changeRowBounds(place, lower, upper);
    });
  }

  /** From the model's order to the problem's. */
  spread(values: Float64Array, factor: number, { rowLower }: Mip): Float64Array {
    const spread = new Float64Array(rowLower.length);
    this.#rows.forEach(({ row }, place) => {
      if (row < spread.length) spread[row] = values[place] * factor;
    });
    return spread;
  }
}
