import { expect, test } from "vitest";
import { exponent, geometricMean, median, p95 } from "./statistics.js";

const downFrom = (length) => Array.from({ length }, (_, index) => length - index);

test("the median sorts by value, and averages the middle two", () => {
  expect([[7], [100, 9, 20], [10, 1, 200, 4]].map(median)).toEqual([7, 20, 7]);
});

test("p95 is the least value that 95% of them do not exceed", () => {
  expect([1, 19, 20, 21, 100].map(downFrom).map(p95)).toEqual([1, 19, 19, 20, 95]);
});

test("the geometric mean and the exponent undo products and powers", () => {
  expect(geometricMean([2, 8, 32])).toBeCloseTo(8, 12);
  expect(exponent(1000, 100)).toBeCloseTo(1.5, 12);
});
