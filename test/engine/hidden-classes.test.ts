import { setFlagsFromString } from "node:v8";
import { expect, test } from "vitest";
import { FORMULATIONS } from "../../src/engine/formulations.js";
import { engineSettings } from "../../src/engine/options.js";
import { LiveIlp } from "../../src/ilp/live-ilp.js";
import { parseModel, solve } from "../../src/index.js";
import { declarationsOf } from "../../src/model/model.js";

setFlagsFromString("--allow-natives-syntax");
const haveSameClass = new Function("a", "b", "return %HaveSameMap(a, b)");

/** By the keys that they have: one object of each hidden class among all that can be reached. */
function classesIn(root) {
  const [reached, classes] = [new Set([root]), new Map()];
  for (const object of reached) {
    if (typeof object !== "object" || object === null || ArrayBuffer.isView(object)) continue;
    const isCollection = Symbol.iterator in object;
    for (const value of isCollection ? object.values() : Object.values(object)) reached.add(value);
    if (isCollection) continue;
    const keys = Object.keys(object).join();
    const known = classes.get(keys) ?? [];
    if (!known.some((other) => haveSameClass(other, object))) classes.set(keys, [...known, object]);
  }
  return classes;
}

const each = (line) => Array.from({ length: 200 }, (_, k) => line(k)).join("\n");

test.each([
  ["counted", ""],
  ["packed", "consuming n.memory = 1"],
])("the objects of 200 %s hosts and 200 requests share a few hidden classes", async (_, consuming) => {
  const model = parseModel(`container resource type N { property w  property memory }  property e  minimize sum(e)
    component S { contract s { requires resource n of type N  ${consuming}  providing e = n.w } }
    ${each((k) => `resource n${k}:N { w = ${k}  memory = 4 }`)}
    ${each((k) => `request r${k} for S {}`)}`);
  const declarations = declarationsOf(model);
  const ilp = new LiveIlp(declarations, FORMULATIONS.pooled, engineSettings({})).of(declarations);
  const plan = await solve(model, { gap: 0.1 });

  const classes = classesIn([ilp, plan]);
  expect(classes.size).toBeGreaterThan(20);
  expect([...classes].filter(([, objects]) => objects.length > 10).map(([keys]) => keys)).toEqual([]);
});
