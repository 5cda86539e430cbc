import fc from "fast-check";
import { expect, test } from "vitest";
import { assign } from "../../src/evaluation/hosts/assign.js";
import { ModelError, parseModel, solve } from "../../src/index.js";

const many = (count, make, separator = " ") => Array.from({ length: count }, (_, k) => make(k)).join(separator);

const machine = (speedOf, wanted, clauses) =>
  parseModel(`container resource type Node { resource type Core { property speed } }  property energy  meta size
    resource box:Node { ${many(32, (k) => `resource k${k}:Core { speed = ${speedOf(k)} }`)} }
    component App { contract wide {
      requires resource n of type Node with { ${many(wanted, (k) => `c${k}`, ", ")} of type Core }  ${clauses} } }
    request App { meta size = 2 }  minimize sum(energy)`);

// Trying these in turn would pass the limit on steps by many orders of magnitude.
test("sixteen of 32 different cores are bound as an assignment where clauses treat them one by one", async () => {
  const clauses = `${many(16, (k) => `requiring c${k}.speed > ${2 * k}`)}
    providing energy = size * (${many(16, (k) => `c${k}.speed`, " + ")})`;
  expect((await solve(machine((k) => 32 - k, 16, clauses))).objective).toBe(2 * 16 * 16);
});

test("cores that are alike are tried once where a clause ties them together", async () => {
  const clauses = `requiring c0.speed >= 20 - ${many(11, (k) => `c${k + 1}.speed`, " - ")}
    providing energy = ${many(12, (k) => `c${k}.speed`, " * ")}`;
  expect((await solve(machine((k) => 1 + (k % 2), 12, clauses))).objective).toBe(2 ** 8);
});

test("a binding that would take factorial time is refused", async () => {
  const model = machine((k) => k + 1, 12, `providing energy = ${many(12, (k) => `c${k}.speed`, " * ")}`);
  await expect(solve(model)).rejects.toThrow(
    new ModelError("the contract wide is too large: it needs more than 3,000,000 steps to bind its parts"),
  );
});

test("assign finds the cheapest matching", () => {
  const cheapest = ([row, ...rest], taken = []) =>
    row ? Math.min(...row.map((cost, k) => (taken.includes(k) ? Infinity : cost + cheapest(rest, [...taken, k])))) : 0;
  const cost = fc.oneof(fc.integer({ min: -9, max: 9 }), fc.integer({ min: 0, max: 99 }), fc.constant(Infinity));
  const tables = fc.array(fc.array(cost, { minLength: 5, maxLength: 5 }), { maxLength: 6 });
  const property = fc.property(tables, (costs) => {
    const columns = assign(costs, 5);
    expect(columns?.reduce((sum, column, row) => sum + costs[row][column], 0) ?? Infinity).toBe(cheapest(costs));
    expect(new Set(columns).size).toBe(columns?.length ?? 0);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
