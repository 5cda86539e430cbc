import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** Times a whole process. */
export function runNode(args, cwd) {
  // Either would slow every process down alike, and so flatter a ratio.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };
  const started = performance.now();
  const result = spawnSync(process.execPath, args, { cwd, env, encoding: "utf8", maxBuffer: Infinity });
  return { ...result, ms: performance.now() - started };
}

/** It lasts as long as this process. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), "remapper-bench-"));
  process.once("exit", () => rmSync(folder, { recursive: true }));
  return folder;
}
