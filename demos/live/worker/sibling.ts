/*
 * While a debugger is attached, Firefox can hang for good in a worker that starts another. So the page starts the
 * solver's worker, beside the engine's, and passes their messages on.
 */

/** Asks the page for a worker. */
export interface Order {
  readonly url: string;
  readonly port: MessagePort;
}

type ToWorker = { readonly message: unknown } | "terminate";
type FromWorker = { readonly message: unknown } | { readonly error: string };

/** In a worker: as much of `Worker` as the engine uses. */
export class Sibling extends EventTarget {
  readonly #port: MessagePort;

  constructor(url: URL) {
    super();
    const { port1, port2 } = new MessageChannel();
    this.#port = port1;
    port1.onmessage = ({ data }: MessageEvent<FromWorker>) =>
      this.dispatchEvent(
        "error" in data
          ? new ErrorEvent("error", { message: data.error })
          : new MessageEvent("message", { data: data.message }),
      );
    self.postMessage({ order: { url: url.href, port: port2 } satisfies Order }, { transfer: [port2] });
  }

  postMessage(message: unknown): void {
    this.#port.postMessage({ message } satisfies ToWorker);
  }

  terminate(): void {
    this.#port.postMessage("terminate" satisfies ToWorker);
    this.#port.close();
  }
}

/** On the page: starts the worker that a `Sibling` stands for. It ends when that is terminated, or at `signal`. */
export function startSibling({ url, port }: Order, signal: AbortSignal): void {
  const worker = new Worker(url, { type: "module" });
  const answer = (data: FromWorker): void => port.postMessage(data);
  worker.onmessage = ({ data }) => answer({ message: data });
  worker.onerror = ({ message = "" }) => answer({ error: message });
  port.onmessage = ({ data }: MessageEvent<ToWorker>) =>
    data === "terminate" ? worker.terminate() : worker.postMessage(data.message);
  signal.addEventListener("abort", () => worker.terminate());
}
