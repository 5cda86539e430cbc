import { describe, expect, test, vi } from "vitest";
import { parseDeclarations } from "../../src/language/parse-model.js";
import { baselineFrom, changesFrom } from "../../src/plan/baseline.js";
import { orderChanges, orderTransitions } from "../../src/plan/changes/changes.js";
import { Account } from "../../src/plan/changes/room.js";
import { dice } from "../support/dice.js";
import { times } from "../support/times.js";

const fleet = (hosts, rest = "") =>
  parseDeclarations(`
    container resource type Node { capacity unlimited  property memory  property cores  resource type GPU { property share } }
    ${hosts}  property e  meta size  ${rest}  minimize sum(e)`);
const node = (name, memory, more = "") =>
  `resource ${name}:Node { memory = ${memory} ${more} ${times(2, (k) => `resource g${k}:GPU { share = 1 }`)} }`;

/** `r.db@a/fast` with `{ memory: 2, g1: 0.5 }` takes 2 of a's memory and half of its second GPU. */
function assignment(text, amounts) {
  const [slot, resource, implementation = "only"] = text.split(/[@/]/);
  const [request, ...path] = slot.split(".");
  const gpus = Object.keys(amounts).filter((key) => key.startsWith("g"));
  const consumes = Object.entries(amounts).map(([key, amount]) =>
    gpus.includes(key)
      ? { resourcePath: `${resource}.${key}`, property: "share", amount }
      : { resourcePath: resource, property: key, amount },
  );
  const parts = gpus.map((gpu) => ({ instance: "gpu", resource: gpu, parts: [] }));
  return {
    request,
    path,
    component: "C",
    implementation,
    resource,
    resourcePath: resource,
    hostInstance: "n",
    parts,
    consumes,
  };
}
const plan = (entries) =>
  Object.entries(entries).map(([text, amounts]) =>
    assignment(text, typeof amounts === "number" ? { memory: amounts } : amounts),
  );
const slotOf = ({ request, path }) => [request, ...path].join(".");
const summary = (changes) => changes.map((change) => `${change.kind} ${slotOf(change)}`).join(", ");

describe("examples", () => {
  test.each([
    [
      "two leave for a large one",
      8,
      { "p@a": 4, "q@a": 4 },
      { "r@a": 7, "p@b": 4, "q@b": 4 },
      "move p, move q, start r",
    ],
    [
      "a swap that fits one way round",
      8,
      { "p@a": 3, "q@b": 5, "s@b": 3 },
      { "p@b": 3, "q@a": 5, "s@b": 3 },
      "move q, move p",
    ],
    ["a swap that does not", 8, { "p@a": 5, "q@b": 5 }, { "p@b": 5, "q@a": 5 }, "stop p, move q, start p"],
    [
      "a larger implementation waits for room",
      8,
      { "p@a/old": 4, "q@a": 4 },
      { "p@a/new": 8, "q@b": 4 },
      "move q, move p",
    ],
    ["a smaller one makes room", 8, { "p@a/old": 8 }, { "s@a": 4, "p@a/new": 4 }, "move p, start s"],
    [
      "new amounts are no move, and count at once",
      8,
      { "p@a": 2, "q@a": 2 },
      { "s@a": 2, "p@a": 6, "q@b": 2 },
      "move q, start s",
    ],
    ["another GPU is a move", 8, { "p@a": { g0: 1 } }, { "s@a": { g0: 1 }, "p@a": { g1: 1 } }, "move p, start s"],
    [
      "a swap of full GPUs",
      8,
      { "p@a": { g0: 1 }, "q@a": { g1: 1 } },
      { "p@a": { g1: 1 }, "q@a": { g0: 1 } },
      "stop p, move q, start p",
    ],
    ["0.1 and 0.2 fit into 0.3", 0.3, { "p@a": 0.1, "q@b": 0.2 }, { "p@b": 0.1, "q@a": 0.2 }, "move p, move q"],
    [
      "a byte too many does not fit",
      2 ** 34,
      { "p@a": 1, "q@b": 2 ** 34 },
      { "p@b": 1, "q@a": 2 ** 34 },
      "stop p, move q, start p",
    ],
    [
      "a vast amount leaves no trace",
      1,
      { "v@a": 1e18, "p@a": 0.6, "q@b": 0.6 },
      { "p@b": 0.6, "q@a": 0.6 },
      "stop v, stop p, move q, start p",
    ],
  ])("%s", (_, memory, before, after, expected) => {
    const { resources } = fleet(node("a", memory) + node("b", memory));
    expect(summary(orderChanges(plan(before), plan(after), resources))).toBe(expected);
  });

  test("a change says which parts to take", () => {
    const [{ from, to }] = orderChanges(
      plan({ "p@a": { g0: 1 } }),
      plan({ "p@a": { g1: 1 } }),
      fleet(node("a", 1)).resources,
    );
    expect([from.parts, to.parts]).toEqual(["g0", "g1"].map((resource) => [{ instance: "gpu", resource, parts: [] }]));
  });

  test("binding a part anew that is not consumed is no move", () => {
    const on = (gpu) => [{ ...assignment("p@a", { memory: 1 }), parts: assignment("p@a", { [gpu]: 1 }).parts }];
    expect(orderChanges(on("g0"), on("g1"), fleet(node("a", 1)).resources)).toEqual([]);
  });
});

describe("a running solution that does not say what it consumes", () => {
  const declarations = fleet(
    node("a", 8) + node("b", 8),
    `component C { contract only { requires resource n of type Node  consuming n.memory = size } }
     request p for C { meta size = 5 }  request q for C { meta size = 5 }`,
  );
  const changes = (before, after) => {
    const assignments = plan(before).map(({ consumes, ...rest }) => rest);
    return summary(changesFrom(baselineFrom({ assignments }, declarations, "from"), plan(after)));
  };

  test("has the model's amounts", () => {
    expect(changes({ "p@a": 0, "q@b": 0 }, { "p@b": 5, "q@a": 5 })).toBe("stop p, move q, start p");
  });

  test("fills its host where the model cannot tell", () => {
    expect(changes({ "p@b": 0, "q@a/dropped": 0 }, { "p@a": 1, "q@b": 1 })).toBe("move q, move p");
  });
});

/** Random trees, packed first-fit from a random host on, with some left where they were. */
function packing({ pick, chance }, limits, slots, earlier = []) {
  const [used, placed] = [new Map(), new Map()];
  for (const slot of slots) {
    if (chance(0.1) || (slot.includes(".") && !placed.has(slot.slice(0, -2)))) continue;
    for (let attempt = 0; attempt < 8 && !placed.has(slot); attempt++) {
      const old = chance(0.3) ? earlier.find((one) => slotOf(one) === slot) : undefined;
      const amounts = { memory: pick([0, 0.1, 0.2, 0.3, 0.5]), cores: pick([1, 2, 3]) };
      if (chance(0.4)) amounts[pick(["g0", "g1"])] = pick([0.5, 1]);
      const one = assignment(`${slot}@${old?.resource ?? pick([..."abcd"])}/${pick(["old", "new"])}`, amounts);
      if (claimsOf(one).some(([key, amount]) => exceeds((used.get(key) ?? 0) + amount, limits(key)))) continue;
      for (const [key, amount] of claimsOf(one)) used.set(key, (used.get(key) ?? 0) + amount);
      placed.set(slot, one);
    }
  }
  return [...placed.values()];
}
const claimsOf = ({ resource, consumes }) => [
  [`${resource} capacity`, 1],
  ...consumes.map(({ resourcePath, property, amount }) => [`${resourcePath} ${property}`, amount]),
];
const exceeds = (total, limit) => total > limit * (1 + 1e-12);

test.each([false, true])("between random packings, no change overfills anything (isStrict: %s)", (isStrict) => {
  const slots = ["p", "p.x", "p.x.z", "p.y", "q", "q.x", "q.x.z", "r", "r.x", "s", "t"];
  const limits = (key) => ({ capacity: 3, memory: 0.6, cores: 5, share: 1 })[key.split(" ")[1]];
  const { resources } = fleet([..."abcd"].map((name) => node(name, 0.6, "cores = 5  capacity 3")).join(" "));
  let splits = 0;
  for (let seed = 0; seed < 400; seed++) {
    const draw = dice(seed);
    const before = packing(draw, (key) => limits(key) * (seed % 4 === 0 ? 1.5 : 1), slots);
    const after = packing(draw, limits, slots, before);
    const transitions = orderTransitions(before, after, resources, { isStrict });
    const changed = new Set(transitions.map(({ from, to }) => slotOf(from ?? to)));
    const goal = new Map(after.map((one) => [slotOf(one), one]));
    const state = new Map(before.map((one) => [slotOf(one), changed.has(slotOf(one)) ? one : goal.get(slotOf(one))]));
    const totalOf = (key) =>
      [...state.values()].flatMap(claimsOf).reduce((sum, claim) => sum + (claim[0] === key ? claim[1] : 0), 0);
    for (const { from, to } of transitions) {
      const slot = slotOf(from ?? to);
      expect(from).toBe(state.get(slot));
      const totals = to ? claimsOf(to).flatMap(([key, amount]) => (amount > 0 ? [[key, totalOf(key)]] : [])) : [];
      if (to) state.set(slot, to);
      else state.delete(slot);
      const overfilled = totals.filter(([key, earlier]) =>
        exceeds(totalOf(key), Math.max(isStrict ? 0 : earlier, limits(key))),
      );
      const providers = to && isStrict ? [...goal.keys()].filter((other) => other.startsWith(`${slot}.`)) : [];
      expect([...overfilled, ...providers.filter((other) => !state.has(other))], `seed ${seed}`).toEqual([]);
      if (!to && goal.has(slot)) splits++;
    }
    expect(state).toEqual(goal);
  }
  expect(splits).toBeGreaterThan(40);
});

test("20,000 deployments of all sizes that swap two full hosts take linear work", () => {
  const sizes = Array.from({ length: 10_000 }, (_, k) => 1 + ((k * 7919) % 100));
  const total = sizes.reduce((sum, size) => sum + size);
  const on = (first, second) =>
    sizes.flatMap((size, k) => plan({ [`p${k}@${first}`]: size, [`q${k}@${second}`]: size }));
  const lookUps = vi.spyOn(Account.prototype, "hasRoomFor");
  const changes = orderChanges(on("a", "b"), on("b", "a"), fleet(node("a", total) + node("b", total)).resources);
  expect(lookUps.mock.calls.length).toBeLessThan(10 * changes.length);
  lookUps.mockRestore();
  expect(changes.filter(({ kind }) => kind === "stop").length).toBeLessThan(changes.length / 100);
});
