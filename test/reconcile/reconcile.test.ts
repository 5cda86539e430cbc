import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { createEngine, loadSnapshot, parseModel, reconcile, saveSnapshot } from "../../src/index.js";
import { pass, until, useClock } from "./clock.js";

beforeEach(useClock);

/** A deployment costs its host's w; `only` ties a request to the host with that id. */
const fleet = (hosts, requests) =>
  parseModel(`container resource type N { property w  property id }  property e  property q  meta only  minimize sum(e)
    ${hosts.map((body, k) => `resource ${"abcd"[k]}:N { w = ${k + 1}  id = ${k + 1}  ${body} }`).join("\n")}
    component U { contract u { requires resource n of type N  providing e = n.w } }
    component T { contract t { requires resource n of type N  requiring n.id = only } }
    component S { contract v1 { requires resource n of type N  providing q = 1  providing e = n.w }
                  contract v2 { requires resource n of type N  providing q = 2  providing e = n.w + 1 } }
    component App { contract app { requires component db of type U  requires resource n of type N } }
    ${requests}`);
const X = "request x for U { }";
const nameOf = ({ request, path, resource }) => `${[request, ...path].join(".")}@${resource}`;
const hang = () => new Promise(() => {});
const wait = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const fail = () => Promise.reject(new Error("no"));

/** `behave` gets each call as it is logged, such as "start x@a". */
function run(model, { behave = () => {}, engine: engineOptions, ...options } = {}) {
  const engine = createEngine(model, { worker: false, gap: 0, ...engineOptions });
  const [calls, events] = [[], []];
  const step = (kind) => (assignment, signal) => behave(calls[calls.push(`${kind} ${nameOf(assignment)}`) - 1], signal);
  const executor = { start: step("start"), stop: step("stop") };
  const loop = reconcile(engine, executor, options);
  loop.events$.subscribe((event) => events.push(event));
  onTestFinished(() => engine.dispose());
  /** The calls since the last time. */
  const settle = () => until(loop.settled(), engine).then(() => calls.splice(0));
  const begun = async (milliseconds = 0) => {
    await engine.settled();
    await pass(milliseconds);
    return calls.splice(0);
  };
  return { model, engine, executor, loop, events, settle, begun };
}

describe("order", () => {
  test("providers start first and stop last, and what is independent runs side by side", async () => {
    const { model, begun, settle } = run(fleet(["capacity 9"], `request r for App { } ${X}`), {
      behave: () => wait(10),
    });
    expect(await begun()).toEqual(["start r.db@a", "start x@a"]);
    expect(await settle()).toEqual(["start r@a"]);
    model.apply({ type: "request.remove", request: "r" });
    expect(await begun()).toEqual(["stop r@a"]);
    expect(await settle()).toEqual(["stop r.db@a"]);
  });

  test("a move stops the old deployment once the new one runs", async () => {
    const { model, loop, begun, settle } = run(fleet(["", ""], X), { behave: () => wait(10) });
    await settle();
    model.resource("b").set("w", 0);
    expect(await begun(9)).toEqual(["start x@b"]);
    expect([await begun(1), loop.running.map(nameOf)]).toEqual([["stop x@a"], ["x@a", "x@b"]]);
  });

  test.each([
    [1, ["stop y@a", "start y@a"]],
    [2, ["start y@a", "stop y@a"]],
  ])("a new implementation on a host of capacity %i", async (capacity, expected) => {
    const { model, settle } = run(fleet([`capacity ${capacity}`], "request y for S { }"));
    await settle();
    model.request("y").requiring = ["q >= 2"];
    expect(await settle()).toEqual(expected);
  });

  test("in a swap of full hosts only one is ever down, and a step that hangs elsewhere does not hold it up", async () => {
    const requests = "request p for T { meta only = 1 }  request q for T { meta only = 2 }";
    const { model, begun, settle } = run(fleet(["", "", ""], requests), {
      behave: (call) => call === "start x@c" && hang(),
    });
    await settle();
    model.apply({ type: "request.add", name: "x", target: "U" });
    await begun();
    model.request("p").set("only", 2);
    model.request("q").set("only", 1);
    expect(await begun()).toEqual(["stop p@a", "start q@a", "stop q@b", "start p@b"]);
  });

  test("steps of an older plan that have not begun are dropped", async () => {
    const model = fleet(["capacity 9"], `${X} request y for U { } request z for U { }`);
    const { begun, settle } = run(model, { concurrency: 1, behave: () => wait(10) });
    expect(await begun()).toEqual(["start x@a"]);
    model.apply(["x", "y"].map((request) => ({ type: "request.remove", request })));
    expect((await settle()).sort()).toEqual(["start z@a", "stop x@a"]);
  });
});

describe("failures", () => {
  test("a start that keeps failing is tried with growing pauses, and then its host is set aside for the cooldown", async () => {
    const times = [];
    const behave = (call) => call === "start x@a" && times.push(Date.now()) <= 3 && fail();
    const { model, events, begun, settle } = run(fleet(["", ""], X), { behave, cooldown: 10 });
    expect(await settle()).toEqual(["start x@a", "start x@a", "start x@a", "start x@b"]);
    expect([times[1] - times[0], times[2] - times[1], model.resource("a").cordoned]).toEqual([100, 200, true]);
    expect(events.slice(4, 7)).toMatchObject([
      { kind: "begin", step: "start", attempt: 3, assignment: { request: "x" } },
      { kind: "fail", attempt: 3, error: new Error("no") },
      { kind: "cordon", resourcePath: "a" },
    ]);
    expect(await begun(9000)).toEqual([]);
    await pass(1000);
    expect(await settle()).toEqual(["start x@a", "stop x@b"]);
  });

  test("a start is not tried again while its provider is down", async () => {
    let tries = 0;
    const behave = (call) => (call === "start r@a" ? ++tries === 1 && wait(50).then(fail) : wait(1000));
    const { loop, begun } = run(fleet(["capacity 2"], "request r for App { }"), { behave });
    expect(await begun(1000)).toEqual(["start r.db@a", "start r@a"]);
    loop.lost(loop.running);
    expect([await begun(999), await begun(1)]).toEqual([["start r.db@a"], ["start r@a"]]);
  });

  test("a move that fails leaves the old deployment running", async () => {
    const { model, loop, settle } = run(fleet(["", ""], X), {
      retries: 0,
      behave: (call) => call === "start x@b" && fail(),
    });
    await settle();
    model.resource("b").set("w", 0);
    expect([await settle(), loop.running.map(nameOf)]).toEqual([["start x@b"], ["x@a"]]);
  });

  test("a step that overruns is aborted and tried again", async () => {
    const signals = [];
    const { events, settle } = run(fleet([""], X), {
      timeout: 5,
      behave: (_, signal) => signals.push(signal) === 1 && hang(),
    });
    expect(await settle()).toEqual(["start x@a", "start x@a"]);
    expect([events[1].error.name, ...signals.map(({ aborted }) => aborted)]).toEqual(["TimeoutError", true, false]);
  });

  test("a start that succeeds just after its deadline is not repeated, and one that does so much later is stopped", async () => {
    expect(await run(fleet([""], X), { timeout: 5, behave: () => wait(5050) }).settle()).toEqual(["start x@a"]);
    const behave = (call) => call === "start x@a" && wait(9000);
    const { begun, settle } = run(fleet(["", ""], X), { timeout: 5, retries: 0, behave });
    expect(await settle()).toEqual(["start x@a", "start x@b"]);
    expect(await begun(4000)).toEqual(["stop x@a"]);
  });

  test("a stop that keeps failing holds its room, and what waits for that goes elsewhere", async () => {
    let isStuck = true;
    const behave = (call) => isStuck && call === "stop x@a" && fail();
    const { model, loop, begun, settle } = run(fleet(["", ""], X), { retries: 0, behave, engine: { moveCost: 9 } });
    await settle();
    model.apply([
      { type: "request.remove", request: "x" },
      { type: "request.add", name: "y", target: "U" },
    ]);
    expect([...(await begun()), ...(await begun())]).toEqual(["stop x@a", "start y@b"]);
    expect(loop.running.map(nameOf)).toEqual(["y@b", "x@a"]);
    isStuck = false;
    expect([await settle(), model.resource("a").cordoned]).toEqual([["stop x@a"], false]);
  });

  test.each([
    ["throws", fail],
    ["hangs", hang],
  ])("a stop on a host that is gone counts as done, though it %s", async (_, stop) => {
    const model = fleet(["capacity 2", "capacity 2"], `${X} request y for U { }`);
    const { loop, settle } = run(model, { concurrency: 1, behave: (call) => call.startsWith("stop") && stop() });
    await settle();
    const before = Date.now();
    model.resource("a").available = false;
    expect(loop.running).toEqual([]);
    expect(await settle()).toEqual(["start x@b", "start y@b", "stop x@a"]);
    expect(Date.now() - before).toBeLessThanOrEqual(1000);
  });

  test("what is lost starts again, and a report of what does not run is ignored", async () => {
    const { loop, settle } = run(fleet(["capacity 2"], "request r for App { }"));
    await settle();
    const [, db] = loop.running;
    loop.lost([{ ...db, resource: "b", resourcePath: "b" }]);
    expect(await settle()).toEqual([]);
    loop.lost([db]);
    expect([loop.running.map(nameOf), await settle()]).toEqual([["r@a"], ["start r.db@a"]]);
  });

  test("what is lost on a cordoned host starts elsewhere", async () => {
    const { model, loop, settle } = run(fleet(["", ""], X));
    await settle();
    model.resource("a").cordoned = true;
    await settle();
    // A change that leads to no plan.
    model.resource("b").capacity = 1;
    loop.lost(loop.running);
    expect(await settle()).toEqual(["start x@b"]);
  });

  test("a namesake of a host or a request starts afresh", async () => {
    const { model, settle } = run(fleet([""], X));
    await settle();
    model.apply([
      { type: "resource.remove", resource: "a" },
      { type: "resource.add", name: "a", resourceType: "N", values: { w: 1 } },
    ]);
    expect(await settle()).toEqual(["stop x@a", "start x@a"]);
    model.apply([
      { type: "request.remove", request: "x" },
      { type: "request.add", name: "x", target: "U" },
    ]);
    expect(await settle()).toEqual(["stop x@a", "start x@a"]);
  });
});

describe("the engine", () => {
  test("an infeasible plan is not carried out, and the next one starts from what runs", async () => {
    const { model, engine, loop, settle } = run(fleet(["", ""], X), { engine: { shed: false, moveCost: 9 } });
    await settle();
    model.resource("b").set("w", 0);
    model.apply({ type: "request.add", name: "never", target: "T", meta: { only: 9 } });
    expect([await settle(), (await loop.settled()).status, loop.running.length]).toEqual([[], "infeasible", 1]);
    model.apply({ type: "request.remove", request: "never" });
    expect([await settle(), (await engine.settled()).changes]).toEqual([[], []]);
  });

  test("a restart from a snapshot starts nothing twice, and nor does a second loop", async () => {
    const first = run(fleet(["", ""], X));
    await first.settle();
    const { model, options } = loadSnapshot(saveSnapshot(first.engine));
    model.apply({ type: "request.add", name: "y", target: "U" });
    expect(await run(model, { engine: options }).settle()).toEqual(["start y@b"]);

    expect(() => reconcile(first.engine, first.executor)).toThrow("has a loop already");
    await first.loop.dispose();
    const start = vi.fn();
    await reconcile(first.engine, { start, stop: start }).settled();
    expect(start).not.toHaveBeenCalled();
  });

  test("what the engine is told to be running, the loop believes too", async () => {
    const { engine, loop, settle } = run(fleet(["", ""], X));
    await settle();
    engine.observe({ assignments: [{ ...loop.running[0], request: "stranger" }] });
    expect(await settle()).toEqual(["stop stranger@a", "start x@a"]);
  });

  test("stop gets the object that start got, while running has the latest values", async () => {
    const model = fleet([""], X);
    const [engine, start, stop] = [createEngine(model, { worker: false }), vi.fn(), vi.fn()];
    const loop = reconcile(engine, { start, stop });
    await loop.settled();
    model.resource("a").set("w", 7);
    await loop.settled();
    expect(loop.running[0].provides).toEqual({ e: 7 });
    model.apply({ type: "request.remove", request: "x" });
    await loop.settled();
    expect(stop.mock.calls[0][0]).toBe(start.mock.calls[0][0]);
    await engine.dispose();
    await expect(loop.settled()).rejects.toThrow("the engine is disposed");
  });
});

test("dispose aborts what is under way, lifts its own cordons, stops nothing and leaves no timer", async () => {
  const model = fleet(["", "", "", "cordoned"], `${X} request y for T { meta only = 3 }`);
  const abortable = (signal) => new Promise((_, reject) => signal.addEventListener("abort", reject));
  const behave = (call, signal) => (call === "start x@a" ? fail() : call === "start x@b" && abortable(signal));
  const { loop, begun } = run(model, { retries: 0, behave });
  await begun();
  await begun();
  const waiting = expect(loop.settled()).rejects.toThrow("the loop is disposed");
  expect(model.resource("a").cordoned).toBe(true);
  await Promise.all([loop.dispose(), waiting]);
  expect([await begun(), loop.running.map(nameOf), vi.getTimerCount()]).toEqual([[], ["y@c"], 0]);
  expect(model.hosts.map(({ cordoned }) => cordoned)).toEqual([false, false, false, true]);
});

test.each([
  [{ start() {} }, {}, 'the executor: "stop" is missing'],
  [{ start() {}, stop() {} }, { concurrency: 0 }, '"concurrency" must be a whole number, 1 or more'],
  [{ start() {}, stop() {} }, { timeOut: 1 }, 'did you mean "timeout"?'],
])("refuses what is wrong: %#", (executor, options, message) => {
  expect(() => reconcile(run(fleet([""], X)).engine, executor, options)).toThrow(message);
});
