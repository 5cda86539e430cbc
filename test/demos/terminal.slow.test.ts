import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";

/** Rejects unless the script ends by itself, with status 0. */
async function run(script) {
  const { stdout, stderr } = await promisify(execFile)("npm", ["run", "--silent", script], { timeout: 100_000 });
  expect(stderr).toBe("");
  return stdout;
}

test("npm start prints the plan, then what each change moved and recomputed", async () => {
  const [plan, failure, arrival, resize] = (await run("start")).split("\n\n");

  expect(plan).toMatch(/gate\.detector +largeNet +on gpu\d/);
  expect(plan).toMatch(/W, optimal; recomputed 16 of 16 blocks in [\d.]+ ms/);
  expect(failure).toMatch(/move .* on gpu2 → /);
  expect(failure).toMatch(/W, optimal; recomputed 1 of 16 blocks \(gpu2\) in [\d.]+ ms/);
  expect(arrival).toMatch(/start lobby\.detector/);
  expect(arrival).toMatch(/W, optimal; recomputed 1 of 17 blocks \(lobby\) in [\d.]+ ms/);
  expect(resize).toMatch(/(start|move) +gate\.decoder .*cpuDecode on/);
  expect(resize).toMatch(/W, optimal; recomputed 1 of 17 blocks \(gate\) in [\d.]+ ms/);
});

test("the loop notices a killed agent, brings its work up elsewhere, and leaves no process behind", async () => {
  const [before, after, verdict] = (await run("demo:loop")).split("\n\n");

  const [, host] = /kills process \d+, the agent of (\w+)/.exec(after);
  expect(after).toContain(`${host} has missed 5 heartbeats`);
  const lost = [...before.matchAll(new RegExp(`start +(\\S+) .* on ${host}$`, "gm"))];
  expect(lost).not.toEqual([]);
  for (const [, name] of lost) expect(after).toMatch(new RegExp(`start +${name} .* on (?!${host})`));
  expect(verdict).toMatch(/^11 agents run (\d+) deployments: \1 of \1 planned/);
  const pids = [...before.matchAll(/is process (\d+)/g)].map(([, pid]) => Number(pid));
  expect(pids).toHaveLength(12);
  for (const pid of pids) expect(() => process.kill(pid, 0)).toThrow("ESRCH");
});
