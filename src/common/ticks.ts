/** After this turn of the event loop. Browsers lack the quicker of the two. */
export function nextTick(): Promise<void> {
  return new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
}

const LONG_TURN_MILLISECONDS = 8;

/** To await between steps of work: it lets the event loop turn, if they have held it for long. */
export type Pause = () => Promise<void>;

export function pacer(started = performance.now()): Pause {
  let since = started;
  return async () => {
    if (performance.now() - since < LONG_TURN_MILLISECONDS) return;
    await nextTick();
    since = performance.now();
  };
}
