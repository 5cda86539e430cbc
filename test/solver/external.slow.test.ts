import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { externalSolver } from "../../src/solver/backends/external/external-solver.js";
import { dice } from "../support/dice.js";
import { findProgram, lacks } from "../support/environment.js";
import { dot, mipOf, randomKnapsack } from "../support/small-mips.js";

const SEEDS = Number(process.env.FUZZ_RUNS ?? 24);
const exactly = { gap: 0, seconds: Infinity, shouldStop: () => false };
const pickOne = mipOf([2, 1], [[[1, 1], "=", 1]]);

let folder = "";
let scratch = "";

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "remapper-external-"));
  // A shell would trip over this name, and cbc over its percent sign.
  scratch = join(folder, "it's $HOME; a b 100%s");
  mkdirSync(scratch);
  vi.stubEnv("TMPDIR", scratch);
});

afterEach(() => {
  vi.unstubAllEnvs();
  const leftovers = readdirSync(scratch);
  rmSync(folder, { recursive: true });
  expect(leftovers).toEqual([]);
});

/** Market split, which no branch and bound finishes. With `slack` any choice is a solution; without, none is found. */
function marketSplit(slack) {
  const { pick } = dice(1);
  const weights = Array.from({ length: 100 }, (_, k) => k);
  const [rowCount, items] = [7, 60];
  const slacks = Array.from({ length: slack ? 2 * rowCount : 0 }, (_, k) => k);
  const rows = Array.from({ length: rowCount }, (_, i) => {
    const row = Array.from({ length: items }, () => pick(weights));
    const half = Math.floor(row.reduce((a, b) => a + b) / 2);
    return [[...row, ...slacks.map((k) => (k >> 1 === i ? (-1) ** k : 0))], "=", half];
  });
  const perColumn = (item, other) => [...Array(items).fill(item), ...slacks.map(() => other)];
  return mipOf(perColumn(0, 1), rows, perColumn(1, 5000));
}

for (const name of ["glpsol", "cbc"]) {
  const solve = externalSolver(name);

  describe.skipIf(lacks(findProgram(name)))(name, () => {
    test.each([
      ["of both signs", (digit, pick) => digit * pick([-1, 1])],
      ["that are tiny", (digit) => digit * 1e-12],
      ["that are huge", (digit) => digit * 2 ** 100],
      ["that barely differ", (digit) => 1e7 + digit],
    ])("proves the optimum for costs %s", async (_, costOf) => {
      for (let seed = 0; seed < SEEDS; seed++) {
        const { mip, optimum } = randomKnapsack(seed, costOf);
        const { values, bound, proven } = await solve(mip, exactly);
        expect(proven).toBe(true);
        if (optimum === Infinity) expect([values, bound]).toEqual([undefined, Infinity]);
        else for (const cost of [dot(values, mip.cost), bound]) expect(cost / optimum).toBeCloseTo(1, 13);
      }
    });

    test.each([
      ["span 15 orders", (digit, pick) => digit * pick([1e-6, 1e-3, 1, 1e9])],
      ["differ in their last digits", (digit) => 1e9 + digit],
      ["differ by parts in 1e12", (digit) => 1e12 + digit],
    ])("claims no more than is true where costs %s", async (_, costOf) => {
      for (let seed = 0; seed < SEEDS; seed++) {
        const { mip, optimum } = randomKnapsack(seed, costOf);
        const { values, bound, proven } = await solve(mip, { ...exactly, gap: seed % 3 === 2 ? 0.2 : 0 });
        expect(bound).toBeLessThanOrEqual(optimum * (1 + 1e-14));
        if (proven && values) expect(dot(values, mip.cost) / optimum).toBeCloseTo(1, 13);
      }
    });

    test.each([
      ["the relaxation", mipOf([1, 1], [[[1, 1], ">=", 3]])],
      ["whole numbers", mipOf([1, 1], [[[2, 2], "=", 3]])],
      ["an empty row", mipOf([1], [[[0], "=", 1]])],
      ["a problem without columns", mipOf([], [[[], "=", 1]])],
    ])("proves that there is no solution in %s", async (_, mip) => {
      expect(await solve(mip, exactly)).toEqual({ bound: Infinity, proven: true });
    });

    test.each([
      ["no columns", mipOf([], []), []],
      ["no rows", mipOf([-1, 1], []), [1, 0]],
      ["no costs", mipOf([0, 0], [[[1, 2], "=", 2]]), [0, 1]],
      ["large values", mipOf([-1], [[[3], "<=", 3_703_703]], [1e7]), [1_234_567]],
    ])("solves a problem with %s", async (_, mip, values) => {
      expect(await solve(mip, exactly)).toMatchObject({ values: Float64Array.from(values), proven: true });
    });

    test("out of time, it gives its best solution, unproven", async () => {
      const mip = marketSplit(true);
      const { values, bound, proven } = await solve(mip, { ...exactly, seconds: 1 });
      expect(proven).toBe(false);
      expect(bound).toBeGreaterThan(-1);
      expect(bound).toBeLessThan(dot(values, mip.cost));
    });

    test.each([0, 0.5])("out of time after %d s without a solution, it proves nothing", async (seconds) => {
      const { values, bound, proven } = await solve(marketSplit(false), { ...exactly, seconds });
      expect({ values, proven }).toEqual({ values: undefined, proven: false });
      expect(bound).toBeLessThanOrEqual(0);
    });

    test("stops when it is asked to", async () => {
      let polls = 0;
      const { bound, proven } = await solve(marketSplit(true), { ...exactly, shouldStop: () => ++polls > 20 });
      expect(proven).toBe(false);
      expect(bound).toBeLessThanOrEqual(0);
    });
  });

  describe.skipIf(process.platform === "win32")(`in place of ${name}`, () => {
    /** The script finds the path of the solution file in `out`. */
    function install(script, mode = 0o755) {
      const out = `const out = process.argv.find((argument) => argument.endsWith("solution.txt"));`;
      writeFileSync(join(folder, name), `#!${process.execPath}\nconst fs = require("fs"); ${out}\n${script}`, { mode });
      vi.stubEnv("PATH", folder);
    }

    const bothChosen = {
      glpsol: "s mip 1 2 o 3\nj 1 1\nj 2 1\ne o f\n",
      cbc: "Optimal - objective value 3\n 0 x0 1 2\n 1 x1 1 1\n",
    }[name];

    test("nothing: the message names the package", async () => {
      vi.stubEnv("PATH", folder);
      await expect(solve(pickOne, exactly)).rejects.toThrow(/was not found on PATH; .*apt install (glpk|coinor)/);
    });

    test("a program in a folder that PATH gives relatively", async () => {
      install("process.exit(7)");
      vi.stubEnv("PATH", relative(".", folder));
      await expect(solve(pickOne, exactly)).rejects.toThrow("failed with exit status 7");
    });

    test("a file that is no program", async () => {
      install("", 0o644);
      await expect(solve(pickOne, exactly)).rejects.toThrow(`${name} could not be started`);
    });

    test.each([
      ["crashes", 'process.kill(process.pid, "SIGKILL")', "crashed with SIGKILL"],
      ["fails", 'console.error("no memory"); process.exitCode = 3', "failed with exit status 3; it last printed:\nno"],
      ["writes nothing", "", "wrote no readable solution"],
      ["writes nonsense", 'fs.writeFileSync(out, "42")', "wrote no readable solution"],
      ["writes a wrong solution", `fs.writeFileSync(out, ${JSON.stringify(bothChosen)})`, "returned values that break"],
    ])("a program that %s", async (_, script, message) => {
      install(script);
      await expect(solve(pickOne, exactly)).rejects.toThrow(`${name} ${message}`);
    });

    test("a program that ignores its time limit and interrupts is killed", async () => {
      const pidFile = join(folder, "pid");
      install(`process.on("SIGINT", () => {}); setInterval(() => {}, 1000);
        fs.writeFileSync(${JSON.stringify(pidFile)}, String(process.pid));`);
      expect(await solve(pickOne, { ...exactly, seconds: 0.1 })).toEqual({ bound: -Infinity, proven: false });
      expect(() => process.kill(Number(readFileSync(pidFile, "utf8")), 0)).toThrow("ESRCH");
    });
  });
}
