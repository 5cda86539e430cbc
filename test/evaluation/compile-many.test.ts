import { expect, test } from "vitest";
import { parseModel, solve } from "../../src/index.js";

const SIZES = [1, 2, 3, 5, 8, 13];

test.each([
  ["size * n.w + size / n.w", (size, w) => size * w + size / w],
  ["(n.w - size) ^ 2", (size, w) => (w - size) ** 2],
  ["max(size, n.w) * -n.w", (size, w) => Math.max(size, w) * -w],
  ["1 / (n.w - size)", (size, w) => 1 / (w - size)],
])("requests whose costs differ only in their numbers each get their own best host: %s", async (text, costOf) => {
  const weights = [2, 5, 7, 11];
  const plan = await solve(
    parseModel(`container resource type N { property w }  property e  meta size  minimize sum(e)
      component C { contract c { requires resource n of type N providing e = ${text} } }
      ${weights.map((w) => `resource n${w} : N { w = ${w} capacity 9 }`).join("\n")}
      ${SIZES.map((size) => `request r${size} for C { meta size = ${size} }`).join("\n")}`),
  );
  const least = (size) => Math.min(...weights.map((w) => costOf(size, w)).filter(Number.isFinite));
  expect(plan.assignments.map(({ provides }) => provides.e)).toEqual(SIZES.map(least));
});
