export type Outcome = { readonly isDone: true } | { readonly isDone: false; readonly error: unknown };

/** How long a call is waited for once its host is gone, or the loop is disposed. */
const GRACE_SECONDS = 1;

/** Returns what cancels it. A delay that a timer cannot hold, of 24 days or more, never ends. */
export function after(seconds: number, action: () => void): () => void {
  const timer = 1000 * seconds < 2 ** 31 ? setTimeout(action, 1000 * seconds) : undefined;
  return () => clearTimeout(timer);
}

/** One call of the executor, which has an outcome by its deadline whatever the call does. */
export class Attempt {
  readonly outcome: Promise<Outcome>;
  readonly #controller = new AbortController();
  #resolve: ((outcome: Outcome) => void) | undefined;
  readonly #cancels: (() => void)[] = [];
  #isHurried = false;

  /** `onLate` hears of a call that succeeds after its deadline. */
  constructor(call: (signal: AbortSignal) => unknown, seconds: number, onLate: () => void) {
    this.outcome = new Promise((resolve) => {
      this.#resolve = resolve;
    });
    this.#limit(seconds);
    new Promise((resolve) => resolve(call(this.#controller.signal))).then(
      () => (this.#resolve ? this.#end({ isDone: true }) : onLate()),
      (error) => this.#end({ isDone: false, error }),
    );
  }

  hurry(): void {
    if (!this.#isHurried && this.#resolve) this.#limit(GRACE_SECONDS);
    this.#isHurried = true;
  }

  abort(): void {
    this.hurry();
    this.#controller.abort();
  }

  #limit(seconds: number): void {
    const cancel = after(seconds, () => {
      const error = new DOMException(`the step did not end within ${seconds} s`, "TimeoutError");
      this.#end({ isDone: false, error });
      this.#controller.abort(error);
    });
    this.#cancels.push(cancel);
  }

  #end(outcome: Outcome): void {
    for (const cancel of this.#cancels.splice(0)) cancel();
    this.#resolve?.(outcome);
    this.#resolve = undefined;
  }
}
