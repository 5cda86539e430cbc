import { dice } from "./dice.js";

/** A `Mip` from dense rows such as `[[1, 1], ">=", 3]`; columns are binary unless `upper` says otherwise. */
export function mipOf(cost, rows, upper = cost.map(() => 1)) {
  const columns = cost.map((_, j) => rows.flatMap(([row], i) => (row[j] ? [[i, row[j]]] : [])));
  const starts = [0];
  for (const column of columns) starts.push(starts.at(-1) + column.length);
  return {
    cost: Float64Array.from(cost),
    upper: Float64Array.from(upper),
    rowLower: Float64Array.from(rows, ([, sense, limit]) => (sense === "<=" ? -Infinity : limit)),
    rowUpper: Float64Array.from(rows, ([, sense, limit]) => (sense === ">=" ? Infinity : limit)),
    starts: Int32Array.from(starts),
    entryRows: Int32Array.from(columns.flat(), ([row]) => row),
    entryValues: Float64Array.from(columns.flat(), ([, value]) => value),
  };
}

export const dot = (a, b) => a.reduce((sum, value, j) => sum + value * b[j], 0);

/** Picks 5 of 12 items under two knapsack rows, which takes branching; `optimum` comes from trying every subset. */
export function randomKnapsack(seed, costOf) {
  const { pick } = dice(seed);
  const digits = Array.from({ length: 30 }, (_, k) => k + 1);
  const draw = () => Array.from({ length: 12 }, () => pick(digits));
  const cost = draw().map((digit) => costOf(digit, pick));
  const [ones, weights, sizes] = [cost.map(() => 1), draw(), draw()];
  let optimum = Infinity;
  for (let subset = 0; subset < 2 ** 12; subset++) {
    const x = cost.map((_, j) => (subset >> j) & 1);
    if (dot(ones, x) === 5 && dot(weights, x) <= 65 && dot(sizes, x) >= 90) optimum = Math.min(optimum, dot(cost, x));
  }
  return {
    mip: mipOf(cost, [
      [ones, "=", 5],
      [weights, "<=", 65],
      [sizes, ">=", 90],
    ]),
    optimum,
  };
}
