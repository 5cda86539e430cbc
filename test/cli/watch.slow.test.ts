import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadSnapshot } from "../../src/engine/snapshot.js";
import { generateScenario } from "../../src/scenario/generate.js";
import { addCamera, anyEvent, damaged } from "../model/sample.js";
import { file, folder, jsonLines, plansIn, run, start } from "./run.js";

const LF = Buffer.from("\n");
const available = (resource, available) => ({ type: "resource.set", resource, available });
const setLoad = (load) => ({ type: "resource.set", resource: "xeon", values: { load } });

test("answers each change, also one that needs no solve", async () => {
  const watch = start("watch fleet.mquat");
  expect(await watch.next()).toMatchObject({
    version: 0,
    objective: 26,
    changes: [{ kind: "start" }, { kind: "start" }],
  });
  watch.send(available("edge2", false));
  const moved = await watch.next();
  expect(moved).toMatchObject({ version: 1, objective: 30, changes: [{ kind: "move", to: { resource: "blade" } }] });
  watch.send(setLoad(5));
  const stats = { recomputed: { requests: [], resources: [] }, evaluations: 0 };
  expect(await watch.next()).toMatchObject({ ...moved, changes: [], stats });
  watch.child.stdin.end();
  expect(await watch.next()).toBeUndefined();
  expect(await watch.ended).toEqual({ status: 0, stderr: "" });
});

test("answers each observe and configure line with one plan, and saves them", async () => {
  const watch = start("watch fleet.mquat --state control.json --time-limit Infinity --max-moves 3 --no-preempt");
  const { assignments } = await watch.next();
  watch.send({ type: "observe", assignments: assignments.slice(1) });
  expect(await watch.next()).toMatchObject({ version: 0, changes: [{ kind: "start", request: "camera1" }] });
  const saved = () => loadSnapshot(readFileSync(join(folder, "control.json"))).options;
  expect(saved()).toMatchObject({ timeLimit: Infinity, maxMoves: 3, preempt: false });
  watch.send([{ type: "configure", gap: 0 }]);
  watch.send({ type: "configure", moveCost: 4, timeLimit: null, maxMoves: "unlimited" });
  expect(await watch.next()).toMatchObject({ version: 0, changes: [] });
  expect(saved()).toMatchObject({ moveCost: 4, timeLimit: undefined, maxMoves: Infinity, preempt: false });
  watch.child.stdin.end();
  expect(await watch.next()).toBeUndefined();
  expect((await watch.ended).stderr).toMatch(/^line 2: .* a line of its own/);
});

test("reports bad lines by number, and ends after the plan for the last line", () => {
  const batch = JSON.stringify([available("edge1", false), available("egde2\u001b", false)]);
  const input = ["{oops}", "", batch, "x".repeat(9 * 2 ** 20), JSON.stringify(available("edge2", false))].join("\r\n");
  const { status, stdout, stderr } = run("watch fleet.mquat", input);
  expect(stderr.split("\n")).toEqual([
    expect.stringMatching(/^line 1, column 2: this is not valid JSON/),
    'line 3: event 2 of 2: unknown resource "egde2\\u001b"; did you mean "edge2"?',
    "line 4: it is longer than the limit of 8 MiB",
    "",
  ]);
  expect([status, ...plansIn(stdout).map(({ objective }) => objective)]).toEqual([0, 26, 30]);
});

test("tells that indented JSON is not JSON lines", () => {
  const { stderr } = run("watch fleet.mquat", JSON.stringify(available("edge2", false), null, 2));
  expect(stderr).toMatch(/^line 1: .*on a single line\n/);
});

test("a damaged line is applied or refused by its number, and the loop goes on", () => {
  const withByte = fc.tuple(anyEvent, fc.nat(), fc.nat(255)).map(([event, at, byte]) => {
    const bytes = Buffer.from(JSON.stringify(event));
    return bytes.with(at % bytes.length, byte);
  });
  const reshaped = anyEvent.chain(damaged).map((event) => Buffer.from(JSON.stringify(event) ?? ""));
  const numRuns = Number(process.env.FUZZ_RUNS ?? 2000);
  const lines = fc.sample(fc.noBias(fc.oneof(withByte, reshaped)), { seed: 1, numRuns });
  const input = Buffer.concat([...lines, Buffer.from(JSON.stringify(addCamera("last")))].flatMap((line) => [line, LF]));
  const { status, stdout, stderr } = run("watch fleet.mquat", input);
  expect(stderr.split("\n").filter((line) => !/^line \d+(, column \d+)?: \S/.test(line))).toEqual([""]);
  const { assignments, unserved } = plansIn(stdout).at(-1);
  expect([...assignments, ...unserved].map(({ request }) => request)).toContain("last");
  expect(status).toBe(0);
});

test("sheds unless told not to, and then ends with status 1", () => {
  const input = jsonLines([addCamera("camera3", { requiring: ["quality > 99"] })]);
  const [shed, strict] = [run("watch fleet.mquat", input), run("watch fleet.mquat --no-shed", input)];
  expect([shed.status, strict.status]).toEqual([0, 1]);
  expect(plansIn(shed.stdout).at(-1)).toMatchObject({ objective: 26, unserved: [{ request: "camera3" }] });
  expect(plansIn(strict.stdout).at(-1).status).toBe("infeasible");
});

test("resumes after a kill with all that it printed, and flags override saved options", async () => {
  const watch = start("watch fleet.mquat --state killed.json --move-cost 100");
  for (const event of [available("edge2", false), available("edge2", true), setLoad(42)]) {
    await watch.next();
    watch.send(event);
  }
  const { assignments } = await watch.next();
  watch.child.kill("SIGKILL");
  await watch.ended;
  expect(readFileSync(join(folder, "killed.json"), "utf8")).toContain("load = 42");
  const resumed = run("watch fleet.mquat --state killed.json");
  expect(resumed.stderr).toContain("resuming from killed.json");
  expect(plansIn(resumed.stdout)).toMatchObject([{ version: 2, objective: 30, assignments, changes: [] }]);
  expect(plansIn(run("watch fleet.mquat --state killed.json --move-cost 0").stdout)).toMatchObject([{ objective: 26 }]);
});

test.each([
  [file("cut.json", '{"json": {"format": "remapper-snap'), "cut.json:1:35: the snapshot is damaged"],
  ["fleet.mquat", "fleet.mquat: this is not a snapshot"],
  ["absent/state.json", "cannot write absent/state.json"],
])("prints no plan with --state %s", (state, message) => {
  const stderr = expect.stringContaining(message);
  expect(run(`watch fleet.mquat --state ${state}`)).toMatchObject({ status: 2, stdout: "", stderr });
});

test("ends quietly when its reader has gone, though its input is open", async () => {
  const watch = start("watch fleet.mquat");
  await once(watch.child.stdout, "data");
  watch.child.stdout.destroy();
  watch.send(available("edge2", false));
  expect(await watch.ended).toEqual({ status: 0, stderr: "" });
});

test("reads no input while its output is blocked, and loses no change", async () => {
  const watch = start(`watch ${file("medium.mquat", generateScenario("medium"))}`);
  // Each line fills a read of its own, so that all of them would give 300 plans.
  const padding = " ".repeat(2 ** 16);
  for (let step = 0; step < 300; step++) {
    watch.child.stdin.write(padding + jsonLines([available(`resource${step % 7}`, step % 2 === 1)]));
    if (!watch.child.stdin.writableNeedDrain) continue;
    const stuck = await Promise.race([once(watch.child.stdin, "drain").then(() => false), pause(3000, true)]);
    if (stuck && watch.child.stdout.readableLength > 0) break;
    await pause(10);
  }
  expect(watch.child.stdin.writableLength).toBeGreaterThan(0);
  watch.child.stdin.end();

  const running = new Map();
  for (let plan = await watch.next(); plan; plan = await watch.next()) {
    for (const { request, path, to } of plan.changes) {
      if (to) running.set(`${request}.${path}`, to.resource);
      else running.delete(`${request}.${path}`);
    }
    expect(running).toEqual(new Map(plan.assignments.map((one) => [`${one.request}.${one.path}`, one.resource])));
  }
  expect(await watch.ended).toEqual({ status: 0, stderr: "" });
});
