/** Hands out the numbers of rows, and takes them back for reuse, so that they stay as few as the rows. */
export class Ids {
  count = 0;
  readonly #free: number[] = [];

  take(): number {
    return this.#free.pop() ?? this.count++;
  }

  /** In reverse, so that taking as many again gives the same numbers in the same order. */
  release(rows: readonly number[]): void {
    for (const row of rows.toReversed()) this.#free.push(row);
  }
}
