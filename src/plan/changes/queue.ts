/** First in, first out, in amortized constant time. */
export class Queue<T> {
  readonly #items: T[] = [];
  #head = 0;

  push(item: T): void {
    this.#items.push(item);
  }

  shift(): T | undefined {
    return this.#head < this.#items.length ? this.#items[this.#head++] : undefined;
  }

  /** Looks at the items without taking them. */
  every(holds: (item: T) => boolean): boolean {
    return this.#items.slice(this.#head).every(holds);
  }

  /** Drops the items before the first that is still wanted, and returns that one. */
  first(isWanted: (item: T) => boolean): T | undefined {
    while (this.#head < this.#items.length && !isWanted(this.#items[this.#head])) this.#head++;
    return this.#items[this.#head];
  }
}
