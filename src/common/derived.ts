import { computed } from "mobx";

export interface Derived<Value> {
  get(): Value;
}

interface Options<Value> {
  readonly equals?: (a: Value, b: Value) => boolean;
  /** Whether it stays cached while nothing observes it. */
  readonly keepAlive?: boolean;
}

class Thrown {
  constructor(readonly error: unknown) {}
}

/**
 * A MobX computed value that works however the application has configured MobX. It can be read outside a reaction, and
 * what it throws goes around MobX: with `disableErrorBoundaries`, a throw through MobX stops every reaction for good.
 */
export function derived<Value>(
  compute: () => Value,
  { equals = Object.is, keepAlive }: Options<Value> = {},
): Derived<Value> {
  const outcome = computed(
    () => {
      try {
        return compute();
      } catch (error) {
        return new Thrown(error);
      }
    },
    {
      equals: (a, b) => !(a instanceof Thrown || b instanceof Thrown) && equals(a, b),
      keepAlive,
      requiresReaction: false,
    },
  );
  return {
    get() {
      const result = outcome.get();
      if (result instanceof Thrown) throw result.error;
      return result;
    },
  };
}
