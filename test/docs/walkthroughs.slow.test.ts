import { exec } from "node:child_process";
import { appendFileSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { blocksOf, pages, root } from "./pages.js";

function projectWithPackage() {
  const folder = mkdtempSync(join(tmpdir(), "remapper-docs-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(fileURLToPath(root), join(folder, "node_modules/remapper"));
  return folder;
}

/** Both streams, as a terminal shows them. */
function outputOf(command, cwd) {
  const script = `exec 2>&1; ${command.replace(/(npx )?remapper /g, "node node_modules/remapper/dist/cli/main.js ")}`;
  return new Promise((resolve) => exec(script, { cwd }, (_, output) => resolve(output)));
}

const walkthroughs = pages.filter((page) => blocksOf(page).some(({ language }) => language === "console"));

test("the README and the tutorial can be followed", () => {
  expect(walkthroughs).toEqual(expect.arrayContaining(["./README.md", "docs/tutorial.md"]));
});

test.each(walkthroughs)("a reader who saves the files of %s and types its commands sees its output", async (page) => {
  const folder = projectWithPackage();
  for (const { language, code, file } of blocksOf(page)) {
    if (file) appendFileSync(join(folder, file), code);
    if (language !== "console") continue;
    let screen = "";
    for (const [line, command] of code.matchAll(/^\$ (.*)\n/gm)) screen += line + (await outputOf(command, folder));
    expect.soft(screen).toBe(code);
  }
});
