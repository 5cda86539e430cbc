import { expect, test } from "vitest";
import { parseSolution } from "../../src/language/parse-solution.js";
import { printSolution } from "../../src/language/print/solution.js";
import { errorOf, fleet, solution } from "./samples.js";

test("a solution is a list of deployments, parents first", () => {
  const gpu = { instance: "gpu", resource: "g0", parts: [{ instance: "memory", resource: "m0", parts: [] }] };
  const parts = [gpu, { instance: "cpu", resource: "c0", parts: [] }];
  expect(parseSolution(solution).assignments).toEqual([
    { request: "camera", path: [], implementation: "fast", resource: "rack.edge", hostInstance: "node", parts },
    { request: "camera", path: ["db"], implementation: "disk", resource: "büro", hostInstance: "box", parts: [] },
  ]);
});

test.each([solution, "solution {\n}\n"])("it is printed as it was read", (text) => {
  expect(printSolution(parseSolution(text))).toBe(text);
});

test("duplicates are kept for the checker", () => {
  const root = "a -> i { h -> r { p -> x p -> y } b -> j { h -> s } b -> k { h -> t } }";
  const read = parseSolution(`solution { ${root} ${root} }`);
  expect(read.assignments.map(({ implementation }) => implementation).join("")).toBe("ijkijk");
  expect(read.assignments[0].parts).toHaveLength(2);
  expect(parseSolution(printSolution(read))).toEqual(read);
});

test("a deployment is printed inside its parent, wherever it stands after it", () => {
  const [root, child] = parseSolution(solution).assignments;
  const other = { ...root, request: "__proto__" };
  expect(parseSolution(printSolution({ assignments: [root, other, child] })).assignments).toEqual([root, child, other]);
  expect(errorOf(() => printSolution({ assignments: [child] })).reason).toContain('"camera.db"');
});

test("printing what is no solution, such as a plan that was not awaited, says so", () => {
  expect(errorOf(() => printSolution(Promise.resolve())).reason).toBe("solution must be an object, not a Promise");
});

test.each([
  ["", "the solution is empty"],
  [fleet, "this is a model, but a solution is expected"],
  ["Solution {}", 'did you mean "solution"?'],
  [solution.slice(0, -2), 'the "{" on line 1 is still open'],
  ["solution { a -> i { } }", "expected a name"],
  ["solution { a -> i { h -> r cpu -> c } }", 'expected "{"'],
  ["solution { } solution { }", "expected the end of the text"],
])("mistake %#: %s", (text, reason) => {
  expect(errorOf(() => parseSolution(text)).reason).toContain(reason);
});
