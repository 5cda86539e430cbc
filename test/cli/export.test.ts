import { expect, test } from "vitest";
import { parseModel, printIlp } from "../../src/index.js";
import { run } from "./run.js";

const costing = (cost, aggregate = "sum") => `
  container resource type Node { }  resource a:Node { }  property energy
  component Job { contract run { requires resource n of type Node  providing energy = ${cost} } }
  request Job { }  minimize ${aggregate}(energy)`;

test.each([
  [1e15, "sum", "pooled"],
  [-1e21, "sum", "paper"],
  [1e-10, "sum", "pooled"],
  [1e15, "maximum", "pooled"],
])("a cost of %s under %s, %s, is warned of in the text", (cost, aggregate, formulation) => {
  const text = printIlp(parseModel(costing(cost, aggregate)), { formulation });
  expect(text).toMatch(/^\\ Warning: other solvers may misread this ILP/);
});

test.each([0, 1e-6, 1e14])("a cost of %s is not", (cost) => {
  expect(printIlp(parseModel(costing(cost)))).toMatch(/^Minimize/);
});

test("the command warns on standard error, with the usable range, and still prints the ILP", () => {
  const { status, stdout, stderr } = run("export -", costing(2.5e15));
  expect([status, stdout]).toEqual([0, printIlp(parseModel(costing(2.5e15)))]);
  expect(stderr).toMatch(/^warning: .* size 2.5e15, and the usable range is 1e-6 to 1e14; /);
});
