import { expect, test } from "vitest";
import { parseModel, solve } from "../../src/index.js";
import { contestData, lacks, readContestFile } from "../support/environment.js";

test.skipIf(lacks(contestData))("every model of the contest is solved to its optimum", async () => {
  for (const [file, objective] of Object.entries(JSON.parse(readContestFile("expected.json")).optima)) {
    const plan = await solve(parseModel(readContestFile(file)));
    expect(plan.status, file).toBe("optimal");
    expect(plan.objective, file).toBeCloseTo(objective, 4);
  }
});
