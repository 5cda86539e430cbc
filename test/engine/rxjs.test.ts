import { createRequire } from "node:module";
import { finalize, Subject } from "rxjs";
import { expect, onTestFinished, test, vi } from "vitest";
import { shielded } from "../../src/engine/shielded.js";
import { pause, running } from "./sample.js";

const require = createRequire(import.meta.url);
const secondCopy = require(require.resolve("rxjs/package.json").replace("package.json", "dist/bundles/rxjs.umd.js"));

test.each([
  ["its operators", (stream) => stream.pipe(secondCopy.map(String))],
  ["its from", (stream) => secondCopy.from(stream)],
  ["its merge", (stream) => secondCopy.merge(stream, secondCopy.NEVER)],
])("with a second copy of RxJS, unsubscribing behind %s reaches the source", (_, wrap) => {
  const source = new Subject();
  const subscription = wrap(shielded(source)).subscribe();
  expect([secondCopy.Subject === Subject, source.observed]).toEqual([false, true]);
  subscription.unsubscribe();
  expect(source.observed).toBe(false);
});

function fail() {
  throw new Error("a careless handler");
}

function watchErrors() {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  return log;
}

test.each([
  ["a complete handler", (stream) => stream.subscribe({ complete: fail })],
  ["a complete handler that is an argument", (stream) => stream.subscribe(null, null, fail)],
  ["a teardown", (stream) => stream.pipe(finalize(fail)).subscribe()],
])("what %s throws on dispose is logged, and the other subscribers complete", async (_, subscribe) => {
  const log = watchErrors();
  const { engine } = await running();
  const complete = vi.fn();
  for (const stream of [engine.plans$, engine.progress$]) {
    subscribe(stream);
    stream.subscribe({ complete });
  }
  await engine.dispose();
  await pause();
  expect([log.mock.calls.length, complete.mock.calls.length]).toEqual([2, 2]);
});

test("what an error handler throws is logged", async () => {
  const log = watchErrors();
  const source = new Subject();
  shielded(source).subscribe({ error: fail });
  source.error(new Error("the solver failed"));
  await pause();
  expect(log).toHaveBeenCalledOnce();
});
