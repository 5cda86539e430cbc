import { execFileSync, execSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { temporaryFolder } from "./processes.js";

const checkout = fileURLToPath(new URL("../..", import.meta.url));

/** A build is a name, and a folder with package.json, dist/ and demos/. */
export const CURRENT = { name: "this build", folder: checkout };

/** Builds a commit with the dependencies that are installed here, so that both builds run the same HiGHS. */
export function buildOf(commit) {
  const folder = temporaryFolder();
  process.stderr.write(`building ${commit}\n`);
  const archive = execFileSync("git", ["archive", "--end-of-options", commit], { cwd: checkout, maxBuffer: Infinity });
  execFileSync("tar", ["-x", "-f", "-"], { cwd: folder, input: archive });
  symlinkSync(join(checkout, "node_modules"), join(folder, "node_modules"), "junction");
  execSync("npm run --silent build", { cwd: folder, stdio: ["ignore", 2, 2] });
  return { name: commit, folder };
}

export const commandOf = ({ folder }) => join(folder, "dist", "cli", "main.js");

export const videoDemoOf = ({ folder }) => join(folder, "demos", "video-analytics.mquat");
