import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { generateScenario } from "../../../dist/index.js";
import { OVERSIZED } from "../../support/oversized.js";
import { CURRENT, commandOf } from "../builds.js";
import { runNode, temporaryFolder } from "../processes.js";
import { rounds } from "./common.js";

const TELL_PEAK = 'data:text/javascript,process.on("exit", () => console.error(process.resourceUsage().maxRSS))';

/** The command on the oversized input of that name. Without a name, it solves the contest's largest scenario. */
export async function* samples({ name, repeats }) {
  const refusal = OVERSIZED.find((one) => one.name === name);
  const cwd = temporaryFolder();
  writeFileSync(join(cwd, "fleet.mquat"), generateScenario("small"));
  writeFileSync(join(cwd, "input"), refusal?.text() ?? generateScenario("huge-complex-sw"));
  const args = ["--import", TELL_PEAK, commandOf(CURRENT), ...(refusal?.command ?? "solve").split(" "), "input"];
  for (const _ of rounds(repeats)) {
    const { ms, status, stderr } = runNode(args, cwd);
    assert.equal(status, refusal ? 2 : 0, stderr);
    assert.ok(stderr.includes(refusal?.limit ?? ""), stderr);
    yield { ms, peak: 1024 * Number(stderr.trim().split("\n").at(-1)) };
  }
}
