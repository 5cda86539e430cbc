/** The time that a step of the search may take. */
export class Clock {
  readonly #seconds: () => number;
  readonly #isOver: () => boolean;

  /** `seconds` is what is left, and `isOver` ends the step sooner. */
  constructor(seconds: () => number, isOver: () => boolean) {
    this.#seconds = seconds;
    this.#isOver = isOver;
  }

  get seconds(): number {
    return this.#seconds();
  }

  get over(): boolean {
    return this.seconds <= 0 || this.#isOver();
  }

  /** A clock that runs for a share of what is left, and for `most` seconds at most. */
  part(share: number, most = Infinity): Clock {
    const deadline = performance.now() + 1000 * Math.min(most, share * this.seconds);
    return new Clock(() => Math.min(this.seconds, (deadline - performance.now()) / 1000), this.#isOver);
  }

  until(isOver: () => boolean): Clock {
    return new Clock(this.#seconds, () => this.#isOver() || isOver());
  }
}
