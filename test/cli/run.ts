import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { afterAll, onTestFinished } from "vitest";
import { sample } from "../model/sample.js";

export const main = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** Where the command runs. It holds the sample as fleet.mquat. */
export const folder = mkdtempSync(join(tmpdir(), "remapper-cli-"));
afterAll(() => rmSync(folder, { recursive: true }));

export function file(name, content) {
  writeFileSync(join(folder, name), content);
  return name;
}

file("fleet.mquat", sample);

export function run(command, input = "", options = {}) {
  const args = [main, ...command.split(" ").filter(Boolean)];
  return spawnSync(process.execPath, args, { cwd: folder, input, encoding: "utf8", maxBuffer: 2 ** 28, ...options });
}

export const jsonLines = (values) => values.map((value) => `${JSON.stringify(value)}\n`).join("");
export const plansIn = (output) =>
  output
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** A running command. Its output is left unread until the first call of `next`. */
export function start(command, options = {}) {
  const child = spawn(process.execPath, [main, ...command.split(" ")], { cwd: folder, ...options });
  onTestFinished(() => void child.kill("SIGKILL"));
  let stderr = "";
  child.stderr.on("data", (chunk) => {
    stderr += chunk;
  });
  child.stdin.on("error", () => {});
  let lines: AsyncIterator<string> | undefined;
  return {
    child,
    ended: once(child, "close").then(([status]) => ({ status, stderr })),
    send: (event) => child.stdin.write(jsonLines([event])),
    async next() {
      lines ??= createInterface({ input: child.stdout })[Symbol.asyncIterator]();
      const { value } = await lines.next();
      return value && JSON.parse(value);
    },
  };
}
