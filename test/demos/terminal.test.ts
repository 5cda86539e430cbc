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

test("the adaptation loop drains a hot host, takes it back, and is the same on every run", async () => {
  const output = await run("demo:loop");

  const drained = output.split("\n\n").find((minute) => minute.includes("drain it"));
  const [, host] = /(\w+) is at \d+ °C: drain it/.exec(drained);
  expect(drained).toMatch(new RegExp(`execute +move .* on ${host} → `));
  expect(output).toMatch(new RegExp(`${host} is at \\d+ °C: use it again`));
  expect(output).toMatch(/sees motion: 30 frames per second/);
  const planned = [...output.matchAll(/(\d+) deployments draw/g)].at(-1)[1];
  expect(output).toContain(`After 20 minutes, ${planned} deployments are running.`);
  expect(await run("demo:loop")).toBe(output);
});
