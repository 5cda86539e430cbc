import { constants } from "node:os";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** The first Ctrl-C aborts `signal`. Any other signal exits, which unlike dying by it ends an external solver too. */
export class Interruption {
  readonly #controller = new AbortController();
  readonly signal = this.#controller.signal;
  #isListening = false;

  listen(): void {
    if (this.#isListening) return;
    this.#isListening = true;
    for (const name of SIGNALS) process.on(name, this.#handle);
  }

  end(): void {
    for (const name of SIGNALS) process.off(name, this.#handle);
  }

  readonly #handle = (name: NodeJS.Signals): void => {
    if (name === "SIGINT" && !this.signal.aborted) this.#controller.abort();
    else process.exit(128 + constants.signals[name]);
  };
}
