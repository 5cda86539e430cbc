import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseModel, printIlp } from "../../src/index.js";
import { generateScenario } from "../../src/scenario/generate.js";
import { sample } from "../model/sample.js";
import { file, run, start } from "./run.js";

test("--version is that of the package", () => {
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  expect(run("--version")).toMatchObject({ status: 0, stdout: `${version}\n` });
});

test.each(["", "solve", "watch", "check", "export", "generate"])("%s --help has an example", (command) => {
  expect(run(`${command} --help`)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`Examples:\n  remapper ${command}`),
  });
});

test.each([
  ["", "Usage: remapper"],
  ["slove fleet.mquat", "Did you mean solve?"],
  ["solve", "missing required argument 'model'"],
  ["solve fleet.mquat --timelimit 1", "Did you mean --time-limit?"],
  ["solve fleet.mquat --gap 0,5", "with a decimal point"],
  ["solve fleet.mquat --move-cost -1", "It must be 0 or more"],
  ["solve fleet.mquat --solver gurobi", "highs, glpsol, cbc"],
  ["solve absent.mquat", "cannot read absent.mquat: there is no such file"],
  ["solve .", "it is a folder"],
  ["solve -", "stdin:1:1: the model is empty"],
  ["check - -", 'only one of the files can be "-"'],
  ["watch -", "watch reads events from standard input"],
  ["generate", "trivial, small"],
  ["generate medum", 'did you mean "medium"?'],
  ["generate medium --seed 1", "either a name or --seed"],
  ["generate --depth 0", '"depth" must be a whole number'],
])("remapper %s is refused with status 2", (command, message) => {
  const { status, stdout, stderr } = run(command);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("an error shows its line, with a caret", () => {
  file("typo.mquat", sample.replace("    requiring cpu.frequency", "\trequiring cpu.frequncy"));
  expect(run("solve typo.mquat").stderr.split("\n")).toEqual([
    'typo.mquat:24:16: unknown property "frequncy" of CPU; did you mean "frequency"?',
    "  \trequiring cpu.frequncy >= 1500",
    "  \t              ^",
    "",
  ]);
});

test("of a long line, an error shows what is near", () => {
  const [, line, caret] = run("solve -", sample.replaceAll("\n", " ").replace("1500", "?")).stderr.split("\n");
  expect(line).toMatch(/^ {2}….{121}…$/);
  expect(line[caret.indexOf("^")]).toBe("?");
});

test("generate prints a scenario by name or from parameters", () => {
  expect(run("generate small").stdout).toBe(generateScenario("small"));
  expect(run("generate --requests 3 --resources 2.5 --seed -7").stdout).toBe(
    generateScenario({ requests: 3, resources: 2.5, seed: -7 }),
  );
});

test("export prints either formulation", () => {
  const [pooled, paper] = ["pooled", "paper"].map((name) => run(`export fleet.mquat --formulation ${name}`).stdout);
  for (const text of [pooled, paper]) expect(text).toMatch(/^Minimize.*^Subject To.*^End/ims);
  expect(paper).not.toBe(pooled);
  expect(run("export -", sample).stdout).toBe(pooled);
});

test("export writes a long text piece by piece, and it is the library's", () => {
  const text = generateScenario("medium");
  const whole = printIlp(parseModel(text), { formulation: "paper" });
  expect(whole.split("\n").length).toBeGreaterThan(3000);
  expect(run("export - --formulation paper", text).stdout).toBe(whole);
});

test("a reader that goes away ends the command quietly", async () => {
  const { child, ended } = start("generate huge");
  child.stdout.destroy();
  expect(await ended).toEqual({ status: 0, stderr: "" });
});
