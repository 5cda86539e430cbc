import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { promisify } from "node:util";
import { transformWithOxc } from "vite";
import { expect, test } from "vitest";
import { parseModel } from "../../src/index.js";
import { blocksOf, pages, read, root } from "./pages.js";

/** Those that stand alone. Files are tested with the commands that use them. */
const examplesIn = (...languages) =>
  pages.flatMap((page) =>
    blocksOf(page)
      .filter(({ language, file }) => languages.includes(language) && !file)
      .map(({ code }, k) => ({ name: `${page}, example ${k + 1}`, code })),
  );

// A comment after an unindented console.log is the line that it prints.
test.each(examplesIn("js", "ts"))("$name runs against the built package", async ({ code }) => {
  const script = (await transformWithOxc(code, "example.ts")).code;
  const args = ["--input-type=module", "-e", script];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, args, { cwd: root, timeout: 100_000 });
  expect(stderr).toBe("");
  for (const [, line] of code.matchAll(/^console\.log\(.*\); \/\/ (.*)$/gm)) expect(stdout.split("\n")).toContain(line);
});

test.each(examplesIn("mquat"))("$name is a model", ({ code }) => {
  expect(() => parseModel(code)).not.toThrow();
});

test("the library page names every export", () => {
  const lists = [...read("src/index.ts").matchAll(/\{([^}]*)\}/g)].map(([, list]) => list.replaceAll("type ", ""));
  const page = read("docs/library.md");
  expect(
    lists
      .join()
      .match(/\w+/g)
      .filter((name) => !new RegExp(`\`${name}\\b`).test(page)),
  ).toEqual([]);
});

test.each(pages)("the links of %s lead somewhere", (page) => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/^#+ |[^\w -]/g, "")
      .replaceAll(" ", "-");
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const target = new URL(path, new URL(page, root));
    return (
      !existsSync(target) ||
      (anchor &&
        !read(target)
          .match(/^#+ .*/gm)
          .map(anchorOf)
          .includes(anchor))
    );
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
