/** The time that a step of the search may take. */
export class Clock {
  readonly #seconds: () => number;
  readonly #interrupted: () => boolean;
  readonly #isEnough?: () => boolean;

  /** `seconds` is what is left. */
  constructor(seconds: () => number, interrupted: () => boolean, isEnough?: () => boolean) {
    this.#seconds = seconds;
    this.#interrupted = interrupted;
    this.#isEnough = isEnough;
  }

  get seconds(): number {
    return this.#seconds();
  }

  get over(): boolean {
    return this.seconds <= 0 || this.#interrupted() || this.#isEnough?.() === true;
  }

  /** A clock that runs for a share of what is left, and for `most` seconds at most. */
  part(share: number, most = Infinity): Clock {
    const deadline = performance.now() + 1000 * Math.min(most, share * this.seconds);
    const seconds = (): number => Math.min(this.seconds, (deadline - performance.now()) / 1000);
    return new Clock(seconds, this.#interrupted, this.#isEnough);
  }

  /** A clock that also ends once a packing is good enough. */
  until(isEnough: () => boolean): Clock {
    return new Clock(this.#seconds, this.#interrupted, isEnough);
  }

  /** Without the test of `until`. For while deployments are lifted, when a packing looks better than it is. */
  get timeOnly(): Clock {
    return new Clock(this.#seconds, this.#interrupted);
  }
}
