import { onTestFinished, vi } from "vitest";
import { stateOf } from "../../src/engine/engine.js";

const tick = () => new Promise((resolve) => setImmediate(resolve));

/** Timeouts, pauses and cooldowns pass on a clock that the test turns. */
export function useClock() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"] });
  onTestFinished(() => vi.useRealTimers());
}

export async function pass(milliseconds) {
  await tick();
  await vi.advanceTimersByTimeAsync(milliseconds);
  await tick();
}

/** Turns the clock from timer to timer, and stands it still while the engine solves. */
export async function until(promise, engine) {
  let isPending = true;
  const result = promise.finally(() => {
    isPending = false;
  });
  for (let turn = 0; isPending; turn++) {
    if (turn > 2000) throw new Error("it does not settle");
    await engine.settled();
    await tick();
    if (isPending && stateOf(engine).isSettled) await vi.advanceTimersToNextTimerAsync();
  }
  return result;
}
