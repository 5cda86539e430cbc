import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { lpNamer } from "../../src/solver/backends/lp-names.js";
import { printLp } from "../../src/solver/backends/lp-text.js";
import { findProgram, lacks } from "../support/environment.js";
import { readers } from "../support/lp-readers.js";
import { mipOf, randomKnapsack } from "../support/small-mips.js";

const AWKWARD = [
  ..."e1 E e E9x end End ST s.t. st. subject to such that bound Bounds free inf Infinity infra nan nano".split(" "),
  ..."min MAX minimize maximise bin Binaries gen Generals int integers semi semis sos S1 SOS2 obj".split(" "),
  ..."1a .a a-b a+b a:b a<=b a\\b a/b a[0] a^2 a~2 a a a_b a.b büro buro 節点 端末 𝒳 __proto__".split(" "),
  ...["", " ", "a b", "a\nEnd", "x".repeat(300), `${"x".repeat(300)}y`, "cost", "always", "nothing"],
];

test("prints a problem", () => {
  const rows = [
    [[1, 1, 0], "=", 1],
    [[0, -2.5, 1], "<=", 0],
  ];
  expect(printLp(mipOf([3, -1, 0], rows, [1, 1, 4]), { comment: "two rows" })).toBe(`\\ two rows
Minimize
 cost: + 3 x0 - x1 + 0 x2
Subject To
 r0: + x0 + x1 = 1
 r1: - 2.5 x1 + x2 <= 0
Bounds
 0 <= x2 <= 4
Binaries
 x0 x1
Generals
 x2
End
`);
});

test("no two names are spelt alike, and plain ones stay", () => {
  expect(["request0#impl#edge1", "rack.edge"].map(lpNamer())).toEqual(["request0#impl#edge1", "rack.edge"]);
  const names = fc.array(fc.oneof(fc.constantFrom(...AWKWARD), fc.string({ unit: "binary" })), { maxLength: 50 });
  const property = fc.property(names, (names) => {
    const spelt = names.map(lpNamer());
    expect(new Set(spelt).size).toBe(names.length);
    for (const name of spelt) expect(name).toMatch(/^[A-Za-z_#][\w#.~]{0,99}$/);
  });
  fc.assert(property, { seed: 1 });
});

for (const [reader, optimumOf] of Object.entries(readers)) {
  describe.skipIf(reader !== "highs" && lacks(findProgram(reader)))(`${reader} reads`, () => {
    test("any names, each as a column and a row of its own", () => {
      const cost = AWKWARD.map((_, j) => j + 1);
      const rows = cost.map((_, i) => [cost.map((_, j) => Number(i === j)), ">=", 1 + (i % 2)]);
      const upper = cost.map((_, j) => 1 + 2 * (j % 2));
      const optimum = rows.reduce((sum, [, , least], j) => sum + least * cost[j], 0);
      for (const shift of [0, 1]) {
        const name = (index) => AWKWARD[(index + shift) % AWKWARD.length];
        const options = { columnName: name, rowName: name, objectiveName: "End", comment: AWKWARD.join("\r\0") };
        expect(optimumOf(printLp(mipOf(cost, rows, upper), options))).toBe(optimum);
      }
    });

    test("the optimum of random problems, as a minimum and as a maximum", () => {
      for (let seed = 0; seed < 5; seed++) {
        const { mip, optimum } = randomKnapsack(seed, (digit, pick) => digit * pick([-0.25, 1, 1e3]));
        const expected = (sign) => (optimum === Infinity ? null : expect.closeTo(sign * optimum, 6));
        expect(optimumOf(printLp(mip))).toEqual(expected(1));
        expect(optimumOf(printLp(mip, { maximize: true }))).toEqual(expected(-1));
      }
    });

    test.each([
      ["no columns", mipOf([], []), 0],
      ["no rows", mipOf([-2, 3], []), -2],
      ["an empty row that holds", mipOf([-2], [[[0], "<=", 1]]), -2],
      ["an empty row that cannot hold", mipOf([-2], [[[0], "=", 1]]), null],
      ["a row without limits", mipOf([-2], [[[1], "<=", Infinity]]), -2],
      ["a column fixed at 0", mipOf([-2, -1], [[[1, 1], "<=", 9]], [0, 5]), -5],
      ["numbers with exponents", mipOf([-2.5e-7], [[[1], "<=", 1e21]], [4e7]), -10],
      ["a long row", mipOf(Array(3000).fill(-1), [[Array(3000).fill(1), "<=", 7]]), -7],
    ])("%s", (_, mip, optimum) => {
      expect(optimumOf(printLp(mip))).toEqual(optimum === null ? null : expect.closeTo(optimum, 6));
    });
  });
}
