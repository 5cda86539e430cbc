import { execFile } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { promisify } from "node:util";
import { transformWithOxc } from "vite";
import { expect, test } from "vitest";
import { parseModel } from "../src/index.js";

const root = new URL("..", import.meta.url);
const read = (path) => readFileSync(new URL(path, root), "utf8");
const pages = [".", "docs"].flatMap((folder) =>
  readdirSync(new URL(folder, root)).flatMap((name) => (name.endsWith(".md") ? `${folder}/${name}` : [])),
);

const examplesIn = (languages) =>
  pages.flatMap((page) =>
    [...read(page).matchAll(new RegExp(`^\`\`\`(?:${languages})\\n(.*?)^\`\`\``, "gms"))].map(([, code], k) => ({
      name: `${page}, example ${k + 1}`,
      code,
    })),
  );

// A comment after an unindented console.log is the line that it prints.
test.each(examplesIn("js|ts"))("$name runs against the built package", async ({ code }) => {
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
