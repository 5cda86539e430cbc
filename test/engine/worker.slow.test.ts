import { execFile } from "node:child_process";
import { once } from "node:events";
import { promisify } from "node:util";
import { firstValueFrom, lastValueFrom, skip, take, toArray } from "rxjs";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { checkSolution, parseModel } from "../../src/index.js";
import { hardModel, hostsOf, running, SAMPLE, searching, start } from "./sample.js";

const wasm = vi.hoisted(() => ({ loads: 0, aborts: 0 }));

// In this thread, HiGHS can be made to abort: as with the real thing, that instance then fails for good.
vi.mock("highs", async (original) => {
  const { default: load } = await original();
  async function loadFragile() {
    const highs = await load();
    let isAborted = false;
    wasm.loads++;
    const fragile = (model) =>
      new Proxy(Object.create(null), {
        get(_, key) {
          if (key === "run" && !isAborted && wasm.aborts > 0) [isAborted, wasm.aborts] = [true, wasm.aborts - 1];
          if (isAborted) throw new WebAssembly.RuntimeError("Aborted()");
          return typeof model[key] === "function" ? model[key].bind(model) : model[key];
        },
      });
    return Object.create(highs, { createModel: { value: (...all) => fragile(highs.createModel(...all)) } });
  }
  return { default: loadFragile };
});

afterEach(() => {
  wasm.aborts = 0;
});

const nextWorker = async () => (await once(process, "worker"))[0];

describe("a long search", () => {
  const rack = (available) => ({ type: "resource.set", resource: "rack", available });
  const easy = () => running({ worker: true }, parseModel(hardModel(true)));

  function flood(model) {
    const timer = setInterval(
      () => model.apply({ type: "resource.set", resource: "bin", capacity: 1001 + model.version }),
      20,
    );
    onTestFinished(() => clearInterval(timer));
  }

  test("gives way to a newer change, with the valid plan that it had", async () => {
    const { model, engine, plans } = await easy();
    model.apply(rack(true));
    const report = await searching(engine);
    model.apply(rack(false));
    expect(await engine.settled()).toMatchObject({ version: 2, status: "optimal", objective: plans[0].objective });
    expect(plans[1]).toMatchObject({ version: 1, status: "feasible" });
    expect(plans[1].objective).toBeLessThanOrEqual(report.objective);
    expect(plans[1].gap).toBeLessThanOrEqual(report.gap + 1e-12);
    expect(checkSolution(parseModel(hardModel()), plans[1]).valid).toBe(true);
  });

  test("that is interrupted all the time still gives plans", async () => {
    const { model, engine } = await easy();
    model.apply(rack(true));
    flood(model);
    const plans = await firstValueFrom(engine.plans$.pipe(skip(1), take(3), toArray()));
    expect(plans.map(({ status, unserved }) => [status, unserved])).toEqual(Array(3).fill(["feasible", []]));
  });

  test("for whatIf does not hold up the stream", async () => {
    const { model, engine } = await easy();
    const supposed = engine.whatIf(rack(true));
    model.resource("n0").available = false;
    expect(await engine.settled()).toMatchObject({ version: 1, status: "optimal" });
    flood(model);
    expect(await supposed).toMatchObject({ version: 0, status: "feasible", unserved: [] });
  });
});

describe("a worker that dies", () => {
  test.each(["idle", "solving"])("while %s is replaced, and no change is lost", async (when) => {
    const [worker, { model, engine }] = await Promise.all([nextWorker(), running({ worker: true })]);
    model.request("r").set("size", 11);
    await engine.settled();
    if (when === "idle") await worker.terminate();
    else engine.progress$.pipe(take(1)).subscribe(() => worker.terminate());
    model.resource("a").available = false;
    const plan = await engine.settled();
    expect([plan.status, plan.objective, hostsOf(plan), plan.changes.length]).toEqual(["optimal", 37, ["b", "c"], 1]);
    expect(plan.stats.solverRestarts).toBe(1);
    model.resource("a").available = true;
    expect((await engine.settled()).stats.solverRestarts).toBe(0);
  });

  test("every time is reported to all who wait", async () => {
    const kill = vi.fn((worker) => worker.terminate());
    process.on("worker", kill);
    onTestFinished(() => process.off("worker", kill));
    const { engine } = start({ worker: true });
    const supposed = engine.whatIf([]).catch(({ message }) => message);
    await expect(engine.settled()).rejects.toThrow("the solver failed 3 times in a row: the worker ended");
    await expect(lastValueFrom(engine.plans$)).rejects.toThrow("3 times");
    expect(await supposed).toBe("the engine is disposed");
    expect(kill.mock.calls.length).toBeLessThanOrEqual(4);
  });
});

describe("WebAssembly that aborts", () => {
  const WITH_HIGHS = { formulation: "paper" };

  test("is loaded anew, also for another engine that shared it", async () => {
    const { model, engine } = await running(WITH_HIGHS);
    const { engine: other } = await running(WITH_HIGHS, model);
    const { loads } = wasm;
    wasm.aborts = 1;
    model.resource("a").available = false;
    expect([(await engine.settled()).objective, (await other.settled()).objective]).toEqual([36, 36]);
    expect(wasm.loads).toBeGreaterThan(loads);
  });

  test("every time fails a whatIf alone, but a change ends the stream", async () => {
    const { model, engine } = await running(WITH_HIGHS);
    const event = { type: "resource.set", resource: "a", available: false };
    wasm.aborts = 3;
    await expect(engine.whatIf(event)).rejects.toThrow("3 times in a row: Aborted()");
    model.apply(event);
    expect((await engine.settled()).objective).toBe(36);
    wasm.aborts = 3;
    model.resource("b").available = false;
    await expect(engine.settled()).rejects.toThrow("3 times in a row: Aborted()");
  });
});

test.each(
  [
    ["after a plan", SAMPLE, "await engine.settled(); await engine.dispose();"],
    ["before the first plan", SAMPLE, "await engine.dispose();"],
    [
      "during a search",
      hardModel(),
      `await new Promise((go) => engine.progress$.subscribe(({ phase }) => phase === "search" && go())); await engine.dispose();`,
    ],
    ["never, once it is idle", SAMPLE, "await engine.settled();"],
  ].map(([when, text, steps]) => ({ when, text, steps })),
)("the process exits when disposed $when", async ({ text, steps }) => {
  const script = `
    import { readFileSync } from "node:fs";
    import { createEngine, parseModel } from "remapper";
    const engine = createEngine(parseModel(readFileSync(0)), { gap: 0 });
    ${steps}
    console.log("done");`;
  const run = promisify(execFile)(process.execPath, ["--input-type=module", "-e", script], { timeout: 60_000 });
  run.child.stdin.end(text);
  expect(await run).toEqual({ stdout: "done\n", stderr: "" });
});

describe("in a process of its own", () => {
  const script = (before) => `
    import { createEngine, parseModel } from "remapper";
    let workers = 0;
    process.on("worker", (worker) => worker.on("message", () => { workers = 1; }));
    ${before}
    const engine = createEngine(parseModel(${JSON.stringify(SAMPLE)}));
    console.log((await engine.settled()).objective, workers);
    await engine.dispose();`;
  const node = (flags, options, before = "") =>
    promisify(execFile)(process.execPath, [...flags, "-e", script(before)], {
      env: { ...process.env, NO_COLOR: "1", NODE_OPTIONS: options },
    });

  const permission = process.allowedNodeEnvironmentFlags.has("--permission")
    ? "--permission"
    : "--experimental-permission";
  const MISPLACE_WORKERS = `
    import threads from "node:worker_threads";
    import { syncBuiltinESMExports } from "node:module";
    threads.Worker = class extends threads.Worker { constructor(_, options) { super("./gone.js", options); } };
    syncBuiltinESMExports();`;

  test("NODE_OPTIONS does not reach the worker", async () => {
    const preload = "--require ./package.json";
    const { stdout } = await node([], `--input-type=module ${preload}`, 'process.chdir("docs");');
    expect(stdout).toBe("33 1\n");
  });

  test.each([
    ["workers are forbidden", [permission, "--allow-fs-read=*"], ""],
    ["the worker's code is missing", [], MISPLACE_WORKERS],
  ])("the calling thread solves where %s", async (_, flags, before) => {
    expect((await node(["--input-type=module", ...flags], "", before)).stdout).toBe("33 0\n");
  });
});
