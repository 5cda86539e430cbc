import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";

/** For `skipIf`: a test is skipped where what it needs is missing, except in CI, where it runs and fails. */
export const lacks = (needed) => !needed && !process.env.CI;

/** The folder with the contest's published models and solutions, which are not part of this project. */
export const contestData = process.env.TTC2018_DIR;

export const readContestFile = (path) => readFileSync(join(contestData, path), "utf8");

export const findProgram = (name) =>
  (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);

export const readFixture = (path) => readFileSync(new URL(`../fixtures/${path}`, import.meta.url), "utf8");
