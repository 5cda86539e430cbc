import { autorun, configure, runInAction } from "mobx";
import { filter, firstValueFrom, lastValueFrom, take, toArray } from "rxjs";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { createEngine, ModelError, parseModel, printModel } from "../../src/index.js";
import { times } from "../support/times.js";
import { hostsOf, pause, running, SAMPLE, start } from "./sample.js";

afterEach(() => vi.restoreAllMocks());

describe("the stream", () => {
  test("gives one plan for the changes of one tick, microtasks included", async () => {
    const { model, engine, plans } = await running();
    model.resource("a").available = false;
    await Promise.resolve();
    model.request("r").set("size", 11);
    await engine.settled();
    await pause();
    expect(plans.map(({ version, objective }) => [version, objective])).toEqual([
      [0, 33],
      [2, 37],
    ]);
  });

  test.each([false, true])("has all changes made during a solve in the next plan, with worker %s", async (worker) => {
    const { model, engine, plans } = await running({ worker });
    engine.progress$.pipe(take(1)).subscribe(() => {
      model.resource("b").available = false;
      model.apply({ type: "request.remove", request: "s" });
    });
    model.resource("a").available = false;
    await firstValueFrom(engine.plans$.pipe(filter(({ version }) => version === 3)));
    expect(hostsOf(plans.at(-1))).toEqual(["c"]);
    expect(plans.map(({ version }) => version)).not.toContain(2);
  });

  test.each([false, true])("is not starved by a flood, with worker %s", async (worker) => {
    const { model, engine } = start({ worker });
    let size = 10;
    const flood = setInterval(() => model.request("r").set("size", ++size), 0);
    const during = await firstValueFrom(engine.plans$.pipe(take(20), toArray())).finally(() => clearInterval(flood));
    for (const { version, objective } of during) expect(objective).toBe(33 + version);
    expect((await engine.settled()).objective).toBe(23 + size);
  });

  test("gives a late subscriber the current plan at once", async () => {
    const { model, engine } = await running();
    model.resource("a").available = false;
    const current = await engine.settled();
    const seen = [];
    engine.plans$.subscribe((plan) => seen.push(plan));
    expect(seen).toEqual([current]);
  });

  test("goes through an infeasible model and recovers", async () => {
    const { model, engine } = await running({ shed: false });
    for (const name of ["a", "b", "c"]) model.resource(name).available = false;
    const without = await engine.settled();
    expect(without).toMatchObject({ status: "infeasible", objective: null, gap: null, assignments: [] });
    expect(without.changes.map(({ kind }) => kind)).toEqual(["stop", "stop"]);
    model.resource("a").available = true;
    const back = await engine.settled();
    expect(back).toMatchObject({ status: "optimal", objective: 39, unserved: [] });
    expect(back.changes.map(({ kind }) => kind)).toEqual(["start", "start"]);
  });

  test("sheds the least priority, and takes it back with the capacity", async () => {
    const { model, engine } = await running();
    model.request("s").priority = 2;
    for (const name of ["a", "b", "c"]) model.resource(name).available = false;
    expect((await engine.settled()).unserved).toEqual([{ request: "r", reason: expect.stringContaining("d (by s)") }]);
    model.resource("c").available = true;
    expect((await engine.settled()).unserved).toEqual([]);
  });

  test("reports progress for the version that it solves", async () => {
    const { model, engine } = await running();
    const reports = [];
    engine.progress$.subscribe((report) => reports.push(report));
    model.resource("a").available = false;
    await engine.settled();
    expect(reports.slice(0, 2)).toMatchObject([
      { version: 1, phase: "formulate", objective: null, gap: null },
      { version: 1, phase: "relax" },
    ]);
  });
});

describe("a subscriber", () => {
  test("that throws is logged, and it and the others get the next plan", async () => {
    const log = vi.spyOn(console, "error").mockImplementation(() => {});
    const { model, engine } = start();
    const thrower = vi.fn(() => {
      throw new Error("mine");
    });
    engine.plans$.subscribe(thrower);
    engine.progress$.subscribe({ next: () => JSON.parse("{") });
    await engine.settled();
    model.resource("a").available = false;
    expect((await engine.settled()).objective).toBe(36);
    expect(thrower).toHaveBeenCalledTimes(2);
    expect(log).toHaveBeenCalledWith(expect.any(String), new Error("mine"));
  });

  test("may change the model, and all subscribers see the plans in order", async () => {
    const { model, engine } = start();
    const versions = [];
    engine.plans$.subscribe(({ version }) => version < 3 && model.request("r").set("size", version));
    engine.plans$.subscribe(({ version }) => versions.push(version));
    await vi.waitFor(() => expect(versions).toEqual([0, 1, 2, 3]), 20_000);
  });

  test.each(["plans$", "progress$"])("of %s may dispose the engine", async (stream) => {
    const { engine } = start();
    const disposal = new Promise((resolve) => engine[stream].subscribe(() => resolve(engine.dispose())));
    await expect(disposal).resolves.toBeUndefined();
  });
});

describe("dispose", () => {
  test("completes the streams, can be repeated, and leaves the model free to change", async () => {
    const { model, engine } = await running();
    const ends = [engine.plans$, engine.progress$].map((stream) => lastValueFrom(stream.pipe(toArray())));
    await Promise.all([engine.dispose(), engine.dispose()]);
    model.resource("a").available = false;
    expect((await Promise.all(ends)).map(({ length }) => length)).toEqual([1, 0]);
    await expect(engine.settled()).rejects.toThrow("the engine is disposed");
  });

  test.each([false, true])("during a solve rejects all who wait, with worker %s", async (worker) => {
    const { engine, plans } = start({ worker });
    const waiting = Promise.allSettled([engine.settled(), engine.whatIf([]), engine.whatIf([])]);
    await firstValueFrom(engine.progress$);
    await engine.dispose();
    expect((await waiting).map(({ reason }) => reason.message)).toEqual(Array(3).fill("the engine is disposed"));
    expect(plans).toEqual([]);
  });
});

test("two engines follow one model, each with its own options and lifetime", async () => {
  const { model, engine: shedding } = await running();
  const { engine: strict } = await running({ shed: false }, model);
  for (const name of ["a", "b", "c"]) model.resource(name).available = false;
  expect([(await shedding.settled()).status, (await strict.settled()).status]).toEqual(["optimal", "infeasible"]);
  await shedding.dispose();
  model.resource("a").available = true;
  expect((await strict.settled()).objective).toBe(39);
});

describe("a change that is refused", () => {
  const text = `${SAMPLE}
    component Dear { contract dear { requires resource n of type Node  providing energy = 1e300 } }
    component Level { ${times(40, (k) => `contract v${k} { requires resource n of type Node  providing quality = ${k} }`)} }
    component Wide {
      contract wide {
        ${times(4, (k) => `requires component l${k} of type Level`)}
        requires resource n of type Node
        ${times(4, (k) => `requiring l${k}.quality >= n.label`)}
      }
    }`;

  test.each([
    ["Dear", /the solver takes at most/],
    ["Wide", /too large/],
    ["Nothing", /Nothing/],
  ])("for a request of %s leaves model and engine as they were", async (target, message) => {
    const { model, engine, plans } = await running({}, parseModel(text));
    const before = printModel(model);
    const events = [
      { type: "resource.remove", resource: "a" },
      { type: "request.remove", request: "s" },
      { type: "request.add", name: "t", target, meta: { size: 1 } },
    ];
    expect(() => model.apply(events)).toThrow(message);
    await expect(engine.whatIf(events)).rejects.toThrow(ModelError);
    await pause();
    expect([printModel(model), model.version, plans.length]).toEqual([before, 0, 1]);

    model.resource("d").available = false;
    const next = await engine.settled();
    expect(next).toMatchObject({ status: "optimal", objective: 33, changes: [] });
    expect(next.stats.recomputed).toEqual({ requests: [], resources: ["d"] });
  });

  test("keeps an engine from being made", () => {
    const model = parseModel(`${text}\nrequest t for Dear { meta size = 1 }`);
    expect(() => createEngine(model)).toThrow(ModelError);
  });
});

test("MobX has no warning under a host application's strictest configuration", async () => {
  const strictness = (isOn) => ({
    enforceActions: isOn ? "always" : "observed",
    computedRequiresReaction: isOn,
    reactionRequiresObservable: isOn,
    observableRequiresReaction: isOn,
  });
  configure(strictness(true));
  onTestFinished(() => configure(strictness(false)));
  const warn = vi.spyOn(console, "warn");
  const { model, engine } = await running({ moveCost: 1 });
  const seen = [];
  onTestFinished(autorun(() => seen.push(model.resource("a").available)));

  const [a, r, s] = runInAction(() => [model.resource("a"), ...model.requests]);
  a.available = false;
  runInAction(() => r.set("size", 3));
  s.pinned = true;
  model.apply({ type: "request.add", name: "t", target: "App", meta: { size: 1 }, requiring: ["quality > 9"] });
  await engine.whatIf({ type: "request.remove", request: "r" });
  model.apply({ type: "resource.remove", resource: "d" });
  await engine.settled();
  expect(seen).toEqual([true, false]);
  expect(warn).not.toHaveBeenCalled();
});
