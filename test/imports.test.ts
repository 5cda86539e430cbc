import { readdirSync, readFileSync } from "node:fs";
import { posix, sep } from "node:path";
import { expect, test } from "vitest";

const at = (path) => new URL(`../${path}`, import.meta.url);
const withoutExtension = (path) => path.replace(/\.[jt]sx?$/, "");

/** The modules that `#thread` stands for in package.json. */
const threads = Object.values(JSON.parse(readFileSync(at("package.json"), "utf8")).imports["#thread"]).map((path) =>
  path.replace("./dist", "src"),
);

/** What a file imports from this project, types included. */
function importsOf(file) {
  const found = readFileSync(at(file), "utf8").matchAll(/(?:from |import |import\()"(\.[^"]*|#thread|remapper)"/g);
  return [...found].flatMap(([, name]) => {
    if (name === "#thread") return threads;
    return name === "remapper" ? "src/index" : posix.join(posix.dirname(file), name);
  });
}

/** Each import as the paths of its two modules, split into folders. */
const imports = ["src", "demos"]
  .flatMap((top) => readdirSync(at(top), { recursive: true }).map((name) => [top, ...name.split(sep)].join("/")))
  .filter((file) => /\.tsx?$/.test(file) && !/\/(dist|node_modules)\//.test(file))
  .flatMap((file) => importsOf(file).map((target) => [file, target].map((path) => withoutExtension(path).split("/"))));

/** The nodes along a circle, if these edges hold one. */
function circleIn(edges) {
  const cleared = new Set();
  function search(node, trail) {
    if (trail.includes(node)) return [...trail.slice(trail.indexOf(node)), node];
    if (cleared.has(node)) return undefined;
    for (const [from, to] of edges) {
      const circle = from === node && search(to, [...trail, node]);
      if (circle) return circle;
    }
    cleared.add(node);
  }
  return edges.map(([node]) => search(node, [])).find(Boolean);
}

test("a circle is found, however long", () => {
  expect(circleIn(["ab", "bc", "cd", "db"].map((edge) => [...edge]))).toEqual([..."bcdb"]);
});

test("no files import each other in a circle", () => {
  expect(imports.filter(([[top]]) => top === "demos")).not.toEqual([]);
  expect(circleIn(imports.map((ends) => ends.map((path) => path.join("/"))))).toBeUndefined();
});

test("no sibling folders import each other in a circle", () => {
  const betweenSiblings = imports.flatMap((ends) => {
    const [from, to] = ends.map((path) => path.slice(0, -1));
    const fork = from.findIndex((folder, depth) => folder !== to[depth]);
    return fork < 0 || fork >= to.length ? [] : [[from, to].map((path) => path.slice(0, fork + 1).join("/"))];
  });
  expect(circleIn(betweenSiblings)).toBeUndefined();
});

test.each([
  ["common", []],
  ["input", ["common"]],
  ["scenario", ["input"]],
  ["solver", ["common", "input", "language"]],
  ["language", ["common", "input"]],
  ["model", ["common", "input", "language"]],
  ["evaluation", ["common", "input", "language"]],
  ["ilp", ["common", "input", "language", "evaluation", "solver"]],
  // So that it can catch a wrong formulation.
  ["check", ["common", "input", "language"]],
  ["plan", ["common", "input", "language", "check", "evaluation", "solver", "ilp"]],
  ["engine", ["common", "input", "language", "model", "check", "evaluation", "solver", "ilp", "plan"]],
  ["reconcile", ["common", "input", "language", "model", "check", "plan", "engine"]],
])("%s imports from %j alone", (folder, allowed) => {
  const targets = imports.filter(([from]) => from[0] === "src" && from[1] === folder).map(([, to]) => to[1]);
  expect(new Set(targets.filter((other) => other !== folder && !allowed.includes(other)))).toEqual(new Set());
});
