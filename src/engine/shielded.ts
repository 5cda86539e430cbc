import { config, Observable, type Observer, type Subscription } from "rxjs";

/**
 * The same stream, but what a subscriber throws is logged, where RxJS would end the process for it. An application
 * that has set RxJS's `onUnhandledError` gets it there.
 */
export function shielded<Value>(source: Observable<Value>): Observable<Value> {
  // A teardown that throws would otherwise keep the end of the stream from the other subscribers.
  return new Shielded<Value>((subscriber) => source.subscribe(guarded(subscriber)));
}

type Listener<Value> = Partial<Observer<Value>> | ((value: Value) => void) | null;

class Shielded<Value> extends Observable<Value> {
  override subscribe(
    listener?: Listener<Value>,
    error?: ((error: unknown) => void) | null,
    complete?: (() => void) | null,
  ): Subscription {
    if (typeof listener === "object" && listener) {
      return super.subscribe(isSubscriber(listener) ? listener : guarded(listener));
    }
    return super.subscribe(
      guarded({ next: listener ?? undefined, error: error ?? undefined, complete: complete ?? undefined }),
    );
  }
}

/** An operator's end of a pipe, which RxJS has to get as it is to unsubscribe. By shape: it may be of another copy of RxJS. */
function isSubscriber(listener: object): boolean {
  return ["closed", "add", "remove", "unsubscribe", "next", "error", "complete"].every((key) => key in listener);
}

/** An observer without `error` stays so, since RxJS reports an error that nobody handles. */
function guarded<Value>(observer: Partial<Observer<Value>>): Partial<Observer<Value>> {
  return {
    next: (value) => logging(() => observer.next?.(value)),
    error: observer.error && ((error) => logging(() => observer.error?.(error))),
    complete: () => logging(() => observer.complete?.()),
  };
}

function logging(call: () => void): void {
  try {
    call();
  } catch (thrown) {
    if (config.onUnhandledError) throw thrown;
    console.error("remapper: a subscriber threw", thrown);
  }
}
