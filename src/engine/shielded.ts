import { config, Observable, type Observer, Subscriber, type Subscription } from "rxjs";

/**
 * The same stream, but what a subscriber throws is logged, where RxJS would end the process for it. An application
 * that has set RxJS's `onUnhandledError` gets it there.
 */
export function shielded<Value>(source: Observable<Value>): Observable<Value> {
  return new Shielded<Value>((subscriber) => source.subscribe(subscriber));
}

type Listener<Value> = Partial<Observer<Value>> | ((value: Value) => void) | null;

class Shielded<Value> extends Observable<Value> {
  override subscribe(
    listener?: Listener<Value>,
    error?: ((error: unknown) => void) | null,
    complete?: (() => void) | null,
  ): Subscription {
    if (listener instanceof Subscriber) return super.subscribe(listener);
    const observer = typeof listener === "object" && listener ? listener : { next: listener, error, complete };
    return super.subscribe({
      error: observer.error?.bind(observer),
      complete: observer.complete?.bind(observer),
      next(value) {
        try {
          observer.next?.(value);
        } catch (thrown) {
          if (config.onUnhandledError) throw thrown;
          console.error("remapper: a subscriber threw", thrown);
        }
      },
    });
  }
}
