import { readdirSync, readFileSync } from "node:fs";

export const root = new URL("../..", import.meta.url);
export const read = (path) => readFileSync(new URL(path, root), "utf8");
export const pages = [".", "docs"].flatMap((folder) =>
  readdirSync(new URL(folder, root)).flatMap((name) => (name.endsWith(".md") ? `${folder}/${name}` : [])),
);

/** A block that begins with `// NAME` is the file of that name, and one with `// add to NAME` goes at its end. */
export const blocksOf = (page) =>
  [...read(page).matchAll(/^```(\w+)\n(.*?)^```/gms)].map(([, language, code]) => ({
    language,
    code,
    file: /^\/\/ (?:add to )?(\w+\.\w+)\n/.exec(code)?.[1],
  }));
