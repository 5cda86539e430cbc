// The public interface of the build that this process measures. A job that uses nothing else can measure any commit.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { CURRENT } from "./builds.js";

const entry = pathToFileURL(join(process.env.BENCH_BUILD ?? CURRENT.folder, "dist", "index.js"));

export const { checkSolution, createEngine, generateScenario, parseModel, parseSolution, printModel, solve } =
  await import(entry);
