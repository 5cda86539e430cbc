import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { checkSolution, generateScenario, parseModel, parseSolution, solve } from "../../../dist/index.js";
import { verifyNear } from "../verify.js";
import { COMMAND, runNode, temporaryFolder } from "./command.js";
import { rounds } from "./common.js";

const PAPER_OPTIMUM = 23284.15;

/** Bare Node and `remapper solve` in turns, so that both meet the same noise. */
export async function* samples({ file, repeats }) {
  const path = file ?? savePaperExample();
  const model = parseModel(readFileSync(path));
  const optimum = file ? (await solve(model)).objective : PAPER_OPTIMUM;
  for (const _ of rounds(repeats)) {
    const [bare, command] = [runNode(["-e", ""]), runNode([COMMAND, "solve", path])];
    verifyNear(checkSolution(model, parseSolution(command.stdout)).objective, optimum);
    yield { bare: bare.ms, ms: command.ms };
  }
}

function savePaperExample() {
  const path = join(temporaryFolder(), "paper-example.mquat");
  writeFileSync(path, generateScenario("paper-example"));
  return path;
}
