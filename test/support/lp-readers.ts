import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import loadHighs from "highs";
import { afterAll, expect } from "vitest";

const highs = await loadHighs();
const folder = mkdtempSync(join(tmpdir(), "remapper-lp-"));
afterAll(() => rmSync(folder, { recursive: true }));

function run(program, args, text) {
  writeFileSync(join(folder, "in.lp"), text);
  rmSync(join(folder, "out"), { force: true });
  const log = execFileSync(program, args, { cwd: folder, encoding: "utf8" });
  // A name that cbc dislikes gets only a warning, and all names are then replaced.
  expect(log).not.toMatch(/warning|error|###|invalid/i);
  return readFileSync(join(folder, "out"), "utf8");
}

/** Each gives the optimum of LP text, or null where there is none. */
export const readers = {
  highs(text) {
    const { Status, ObjectiveValue } = highs.solve(text, { mip_rel_gap: 0 });
    return Status === "Infeasible" ? null : ObjectiveValue;
  },
  glpsol(text) {
    const [, status, cost] = /^s mip \d+ \d+ (.) (\S+)/m.exec(run("glpsol", ["--lp", "in.lp", "-w", "out"], text));
    return status === "n" ? null : Number(cost);
  },
  cbc(text) {
    const [, status, cost] = /^(.+) - objective value (\S+)/.exec(run("cbc", ["in.lp", "solve", "solu", "out"], text));
    return /infeasible/i.test(status) ? null : Number(cost);
  },
};
