/** Marsaglia's xorshift. Every solve starts from the same seed, so only the clock makes two runs differ. */
export class Random {
  #state = 0x2545f491;

  /** From 0 up to, but not including, 1. */
  next(): number {
    let state = this.#state;
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    this.#state = state;
    return (state >>> 0) / 2 ** 32;
  }

  below(count: number): number {
    return Math.floor(this.next() * count);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** `count` of the items, or all if there are no more. One may come twice. */
  sample<Item>(items: readonly Item[], count: number): Item[] {
    return items.length <= count ? [...items] : Array.from({ length: count }, () => this.pick(items));
  }
}
