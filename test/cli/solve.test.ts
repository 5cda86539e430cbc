import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { parseSolution } from "../../src/language/parse-solution.js";
import { generateScenario } from "../../src/scenario/generate.js";
import { sample } from "../model/sample.js";
import { findProgram, lacks } from "../support/environment.js";
import { file, folder, run, start } from "./run.js";

const hostsOf = ({ assignments }) => assignments.map(({ resource }) => resource);
const solve = (flags, input) => JSON.parse(run(`solve ${flags} --json`, input).stdout);

test("prints the solution, and nothing else", () => {
  const { status, stdout, stderr } = run("solve fleet.mquat");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(hostsOf(parseSolution(stdout))).toEqual(["edge1", "edge2"]);
});

test.each(["", "--worker", "--no-worker", "--formulation paper"])("solves the paper's example with %j", (flags) => {
  const plan = solve(`- ${flags}`, generateScenario("paper-example"));
  expect(plan).toMatchObject({ status: "optimal", objective: expect.closeTo(23284.15, 6) });
});

for (const solver of ["glpsol", "cbc"]) {
  test.skipIf(lacks(findProgram(solver)))(`solves with ${solver}`, () => {
    expect(solve(`fleet.mquat --solver ${solver}`)).toMatchObject({ status: "optimal", objective: 26 });
  });
}

test("names a solver that is not installed", () => {
  const { status, stderr } = run("solve fleet.mquat --solver cbc", "", { env: { PATH: "" } });
  expect(status).toBe(2);
  expect(stderr).toMatch(/^error: .*cbc.*\n$/);
});

test("reads a model in UTF-16", () => {
  expect(solve("-", Buffer.from(`\ufeff${sample}`, "utf16le")).objective).toBe(26);
});

test("an infeasible model gets status 1 and its reasons, and with --shed a plan for the rest", () => {
  file("greedy.mquat", sample.replace("quality >= 80", "quality >= 95"));
  const reason = expect.stringMatching(/camera2 is not served: .*90/);
  expect(run("solve greedy.mquat")).toMatchObject({ status: 1, stdout: "", stderr: reason });
  expect(solve("greedy.mquat").status).toBe("infeasible");
  expect(run("solve greedy.mquat --shed")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("camera1"),
    stderr: reason,
  });
});

test.each(["", "--json"])("--from takes what solve %s printed", (flag) => {
  file("running", run(`solve - ${flag}`, sample.replace("watts = 5", "watts = 1")).stdout);
  expect(solve("fleet.mquat --from running --move-cost 100")).toMatchObject({ objective: 60, changes: [] });
  expect(solve("fleet.mquat --from running").changes).toMatchObject([{ kind: "move" }, { kind: "move" }]);
});

test.skipIf(process.platform === "win32").each([
  ["SIGINT", 1, "timeout: no valid plan was found before the interruption\n"],
  ["SIGTERM", 143, ""],
  ["SIGHUP", 129, ""],
])("%s leaves neither an external solver nor its files behind", async (signal, status, stderr) => {
  const bin = join(folder, signal);
  mkdirSync(bin);
  const hang = `require("fs").writeFileSync(__dirname + "/pid", String(process.pid)); setInterval(() => {}, 1000);`;
  writeFileSync(join(bin, "cbc"), `#!${process.execPath}\n${hang}`, { mode: 0o755 });
  const { child, ended } = start("solve fleet.mquat --solver cbc", { env: { PATH: bin, TMPDIR: bin } });
  const pidOfSolver = () => Number(readFileSync(join(bin, "pid"), "utf8"));
  await vi.waitFor(() => expect(pidOfSolver()).toBeGreaterThan(0), 60_000);
  child.kill(signal);
  expect(await ended).toEqual({ status, stderr });
  expect(readdirSync(bin).sort()).toEqual(["cbc", "pid"]);
  // An orphan that has ended stays listed until init collects it, which in a container may be never.
  const stateOfSolver = () => spawnSync("ps", ["-o", "stat=", "-p", `${pidOfSolver()}`], { encoding: "utf8" }).stdout;
  await vi.waitFor(() => expect(stateOfSolver()).toMatch(/^(Z|$)/), 60_000);
});
