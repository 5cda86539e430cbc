import { readFileSync } from "node:fs";
import { commandOf } from "../builds.js";
import { checkSolution, parseModel, parseSolution, solve } from "../library.js";
import { runNode } from "../processes.js";
import { verifyNear } from "../verify.js";
import { rounds } from "./common.js";

/** A whole program that prints one plan as a solution. */
const program = (planOf) => (_, file) => [
  "--input-type=module",
  "-e",
  `import { readFileSync } from "node:fs";
   import { createEngine, parseModel, printSolution, solve } from "remapper";
   const model = parseModel(readFileSync(${JSON.stringify(file)}));
   console.log(printSolution(await ${planOf}));`,
];

const ARGUMENTS = {
  command: (build, file) => [commandOf(build), "solve", file],
  solve: program("solve(model)"),
  engine: program("createEngine(model, { gap: 0 }).settled()"),
};

/** Bare Node, and each way to a first plan in each build. They take turns, so that all meet the same noise. */
export async function* samples({ file, builds, repeats }) {
  const model = parseModel(readFileSync(file));
  const { objective } = await solve(model);
  for (const _ of rounds(repeats)) {
    for (const [way, argumentsFor] of Object.entries(ARGUMENTS)) {
      yield { way: "bare", ms: runNode(["-e", ""]).ms };
      for (const build of builds) {
        const { ms, stdout } = runNode(argumentsFor(build, file), build.folder);
        verifyNear(checkSolution(model, parseSolution(stdout)).objective, objective);
        yield { way, build: build.name, ms };
      }
    }
  }
}
