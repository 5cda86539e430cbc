import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { checkSolution, generateScenario, parseModel, parseSolution, solve } from "../../../dist/index.js";
import { verifyNear } from "../verify.js";
import { rounds } from "./common.js";

const COMMAND = fileURLToPath(new URL("../../../dist/cli/main.js", import.meta.url));
const PAPER_OPTIMUM = 23284.15;

/** Bare Node and `remapper solve` in turns, so that both meet the same noise. */
export async function* samples({ file, repeats }) {
  const path = file ?? savePaperExample();
  const model = parseModel(readFileSync(path));
  const optimum = file ? (await solve(model)).objective : PAPER_OPTIMUM;
  for (const _ of rounds(repeats)) {
    const [bare, command] = [runNode("-e", ""), runNode(COMMAND, "solve", path)];
    verifyNear(checkSolution(model, parseSolution(command.output)).objective, optimum);
    yield { bare: bare.ms, ms: command.ms };
  }
}

function runNode(...args) {
  // Either would slow both down alike, and so flatter the ratio.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_OPTIONS: undefined };
  const started = performance.now();
  const output = execFileSync(process.execPath, args, { env, encoding: "utf8", maxBuffer: Infinity });
  return { ms: performance.now() - started, output };
}

function savePaperExample() {
  const folder = mkdtempSync(join(tmpdir(), "remapper-bench-"));
  process.once("exit", () => rmSync(folder, { recursive: true }));
  const path = join(folder, "paper-example.mquat");
  writeFileSync(path, generateScenario("paper-example"));
  return path;
}
