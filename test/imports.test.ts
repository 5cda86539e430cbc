import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const src = fileURLToPath(new URL("../src", import.meta.url));

/** The other folders of src/ that the files in this one import from. */
function importedBy(folder) {
  const files = readdirSync(join(src, folder), { recursive: true }).map((name) => join(src, folder, name));
  const targets = files
    .filter((file) => file.endsWith(".ts"))
    .flatMap((file) =>
      Array.from(readFileSync(file, "utf8").matchAll(/(?:from |import\()"(\.[^"]*)"/g), ([, path]) =>
        relative(src, join(dirname(file), path)),
      ),
    );
  return new Set(targets.filter((path) => !path.startsWith(join(folder, sep))).map((path) => path.split(sep)[0]));
}

test.each([
  ["common", []],
  ["input", ["common"]],
  ["scenario", ["input"]],
  ["solver", ["common", "input"]],
  ["language", ["common", "input"]],
  ["model", ["common", "input", "language"]],
  ["evaluation", ["common", "input", "language"]],
  ["ilp", ["common", "input", "language", "evaluation", "solver"]],
  // So that it can catch a wrong formulation.
  ["check", ["common", "input", "language"]],
  ["plan", ["common", "input", "language", "check", "evaluation", "solver", "ilp"]],
  ["engine", ["common", "input", "language", "model", "check", "evaluation", "solver", "ilp", "plan"]],
])("%s imports from %j alone", (folder, allowed) => {
  expect([...importedBy(folder)].filter((other) => !allowed.includes(other))).toEqual([]);
});
