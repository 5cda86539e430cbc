import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { transformWithOxc } from "vite";
import { expect, test } from "vitest";
import { main } from "../cli/run.js";
import { findProgram, lacks } from "../support/environment.js";
import { release } from "./release.js";

const node = (...args) => promisify(execFile)(process.execPath, args, { cwd: release });

async function run(file, ...args) {
  const { code } = await transformWithOxc(readFileSync(join(release, file), "utf8"), file);
  return node("--input-type=module", "-e", code, file, ...args);
}

test("programs that were written against the release still compile", async () => {
  const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin", "tsc");
  expect((await node(tsc).catch((failure) => failure)).stdout).toBe("");
});

test("the one that uses the library still runs", async () => {
  expect(await run("library.ts")).toEqual({ stdout: "passed\n", stderr: "" });
});

test("the one that uses the command still runs", async () => {
  const solvers = ["glpsol", "cbc"].filter((name) => !lacks(findProgram(name)));
  expect(await run("command.ts", main, ...solvers)).toEqual({ stdout: "passed\n", stderr: "" });
});
