const MULTIPLIER = 0x5deece66dn;

/** The sequence that `java.util.Random` specifies, from which the contest's scenarios were drawn. */
export class JavaRandom {
  #state: bigint;

  constructor(seed: number) {
    this.#state = BigInt.asUintN(48, BigInt(seed) ^ MULTIPLIER);
  }

  /** From 0 to `bound - 1`. */
  nextInt(bound: number): number {
    if ((bound & -bound) === bound) return Math.floor((this.#next(31) / 2 ** 31) * bound);
    for (;;) {
      const bits = this.#next(31);
      const value = bits % bound;
      // Draws from the last, incomplete run of `bound` numbers would favour small values.
      if (bits - value + bound <= 2 ** 31) return value;
    }
  }

  nextDouble(): number {
    return (this.#next(26) * 2 ** 27 + this.#next(27)) / 2 ** 53;
  }

  /** Both ends included. */
  between(least: number, greatest: number): number {
    return least + this.nextInt(greatest - least + 1);
  }

  #next(bits: number): number {
    this.#state = BigInt.asUintN(48, this.#state * MULTIPLIER + 11n);
    return Number(this.#state >> BigInt(48 - bits));
  }
}
