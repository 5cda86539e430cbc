import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { parseDeclarations } from "../../src/language/parse-model.js";
import { orderChanges } from "../../src/plan/changes/changes.js";
import { Queue } from "../../src/plan/changes/queue.js";

const resourcesOf = (text) => parseDeclarations(`${text} property e minimize sum(e)`).resources;

/** `r.db@a` runs the instance db of request r on host a; `r@a/fast` names the implementation. */
const assignment = (text) => {
  const [slot, resource, implementation = "only"] = text.split(/[@/]/);
  const [request, ...path] = slot.split(".");
  return {
    request,
    path,
    component: "C",
    implementation,
    resource,
    resourcePath: `rack.${resource}`,
    parts: [],
    consumes: [],
  };
};
const plan = (text) => text.split(" ").filter(Boolean).map(assignment);
const slotOf = ({ request, path }) => [request, ...path].join(".");
const capacityIn = (capacities, names = [..."abcdefgh"]) => {
  const hosts = names.map((name) => `resource ${name}:Node { capacity ${capacities[name] ?? 1} }`);
  return resourcesOf(
    `container resource type Node { } resource type Rack { } resource rack:Rack { ${hosts.join(" ")} }`,
  );
};
const isBelow = (lower, upper) => slotOf(lower).startsWith(`${slotOf(upper)}.`);

describe("examples", () => {
  test.each([
    ["nothing changes", "r@a r.x@b", "r@a r.x@b", {}, ""],
    ["providers start first", "", "r@a r.x@b r.x.y@c", {}, "start r.x.y, start r.x, start r"],
    ["dependants stop first", "r@a r.x@b r.x.y@c", "", {}, "stop r, stop r.x, stop r.x.y"],
    ["across an unchanged deployment", "r@a r.x@b r.x.y@c", "r@d r.x@b r.x.y@e", {}, "move r.x.y, move r"],
    ["a new implementation needs no room", "r@a/old", "r@a/new", {}, "move r"],
    ["a chain unwinds from its free end", "p@a q@b r@c", "p@b q@c r@d", {}, "move r, move q, move p"],
    ["a swap of full hosts is split", "p@a q@b", "p@b q@a", {}, "stop p, move q, start p"],
    ["a swap with room is not", "p@a q@b", "p@b q@a", { a: 2 }, "move q, move p"],
    ["a start leaves that room to the swap", "p@a q@b", "s@a p@b q@a", { a: 2 }, "move q, move p, start s"],
    ["a stop makes room for a swap", "p@a q@b s@a", "p@b q@a", { a: 2 }, "stop s, move q, move p"],
    ["the dependant of a swap is split", "r.x@b r@a", "r@b r.x@a", {}, "stop r, move r.x, start r"],
    ["an old provider outlasts its user", "r@a/old r.x@b", "r@a/new r.y@c", {}, "start r.y, move r, stop r.x"],
    ["unless its place is needed", "r@a/old r.x@b", "r@a/new r.y@b", {}, "stop r.x, start r.y, move r"],
    ["a dependant makes way for its provider", "r@a r.x@b", "r@c r.x@a", {}, "move r, move r.x"],
    ["an overfull host empties first", "p@a q@a", "s@a p@b q@c", {}, "move p, move q, start s"],
    ["a host that is gone", "p@a", "p@b", { a: 0 }, "move p"],
  ])("%s", (_, before, after, capacities, expected) => {
    const changes = orderChanges(plan(before), plan(after), capacityIn(capacities));
    expect(changes.map((change) => `${change.kind} ${slotOf(change)}`).join(", ")).toBe(expected);
  });

  test("a host that is only spelt differently is no change", () => {
    expect(orderChanges(plan("r@a"), [{ ...assignment("r@a"), resource: "rack.a" }], capacityIn({}))).toEqual([]);
  });

  test("an implementation of the same name in another component is a move", () => {
    expect(orderChanges(plan("r@a"), [{ ...assignment("r@a"), component: "D" }], capacityIn({}))).toMatchObject([
      { kind: "move" },
    ]);
  });

  test("a request whose name reads as a path is not taken for an instance", () => {
    const dotted = { ...assignment("r@b"), request: "r.x" };
    expect(orderChanges(plan("r.x@b"), [dotted], capacityIn({})).map(({ kind }) => kind)).toEqual(["stop", "start"]);
  });
});

const hosts = [..."abcdefgh"];
const slots = ["p", "p.x", "p.x.z", "p.y", "q", "q.x", "q.x.z", "r", "r.x", "s"];
const wish = fc.option(fc.tuple(fc.nat(99), fc.constantFrom("old", "old", "new")), { freq: 8 });
const wishes = fc.array(wish, { minLength: slots.length, maxLength: slots.length });

/** Trees of deployments that fit the capacities. */
function planFrom(wished, capacities) {
  const places = hosts.flatMap((host) => Array(capacities[host]).fill(host));
  const placed = new Map();
  slots.forEach((slot, index) => {
    const hasParent = slot.length === 1 || placed.has(slot.slice(0, -2));
    if (!wished[index] || !hasParent || places.length === 0) return;
    const [place, implementation] = wished[index];
    placed.set(slot, assignment(`${slot}@${places.splice(place % places.length, 1)}/${implementation}`));
  });
  return [...placed.values()];
}

const capacitiesOf = (...sizes) =>
  fc.record(Object.fromEntries(hosts.map((host) => [host, fc.constantFrom(...sizes)])));

function forAllTransitions(sizes, check) {
  const transition = fc.tuple(wishes, wishes, capacitiesOf(...sizes), fc.option(capacitiesOf(1, 2), { freq: 2 }));
  fc.assert(
    fc.property(fc.noBias(transition), ([old, wished, capacities, oldCapacities]) => {
      const before = planFrom(old, oldCapacities ?? capacities);
      const after = planFrom(wished, capacities);
      check(orderChanges(before, after, capacityIn(capacities)), before, after, capacities);
    }),
    { seed: 1, numRuns: 600 },
  );
}

describe("any transition", () => {
  const placementOf = ({ implementation, resource, resourcePath, parts }) => ({
    implementation,
    resource,
    resourcePath,
    parts,
  });
  const stateOf = (assignments) => new Map(assignments.map((a) => [slotOf(a), placementOf(a)]));

  test.each([[[1]], [[0, 1, 1, 2, 3]]])(
    "with capacities %j fits, arrives, and splits only cycles of full hosts",
    (sizes) => {
      let splits = 0;
      forAllTransitions(sizes, (changes, before, after, capacities) => {
        const [state, goal] = [stateOf(before), stateOf(after)];
        const isFull = (host) =>
          [...state.values()].filter(({ resource }) => resource === host).length >= capacities[host];
        const leadsTo = (host, end, seen = []) =>
          isFull(host) &&
          (host === end ||
            [...state].some(([slot, { resource }]) => {
              const next = goal.get(slot)?.resource;
              return resource === host && next && !seen.includes(host) && leadsTo(next, end, [...seen, host]);
            }));

        for (const change of changes) {
          const { kind, from, to } = change;
          const slot = slotOf(change);
          expect(from).toEqual(state.get(slot));
          expect(kind).toBe(from && to ? "move" : from ? "stop" : "start");
          expect(to).not.toEqual(from);
          if (to) expect(to).toEqual(goal.get(slot));
          if (to && to.resource !== from?.resource) expect(isFull(to.resource)).toBe(false);
          if (!to && goal.has(slot)) {
            expect(goal.get(slot).resource).not.toBe(from.resource);
            expect(leadsTo(goal.get(slot).resource, from.resource)).toBe(true);
            splits++;
          }
          if (to) state.set(slot, to);
          else state.delete(slot);
        }
        expect(state).toEqual(goal);
      });
      expect(splits).toBeGreaterThan(20);
    },
  );

  test("starts nothing before its providers, and stops for good no provider before its dependants", () => {
    forAllTransitions([0, 1, 1, 2], (changes, _, after) => {
      const isFinal = (change) => !change.to && !stateOf(after).has(slotOf(change));
      changes.forEach((change, index) => {
        const later = changes.slice(index + 1);
        if (change.kind === "start") expect(later.filter((other) => other.to && isBelow(other, change))).toEqual([]);
        if (isFinal(change)) expect(later.filter((other) => isFinal(other) && isBelow(change, other))).toEqual([]);
      });
    });
  });

  test("with room to spare keeps the whole order of dependencies", () => {
    forAllTransitions([20], (changes) => {
      changes.forEach((change, index) => {
        const providers = changes.filter((other) => other.to && isBelow(other, change));
        const [user] = changes.filter((other) => isBelow(change, other)).sort((a, b) => b.path.length - a.path.length);
        for (const earlier of change.to ? providers : [user]) expect(changes.indexOf(earlier)).toBeLessThan(index);
      });
    });
  });
});

test("a long chain with a deadlock at each link takes linear work", () => {
  const links = Array.from({ length: 2000 }, (_, i) => i);
  const before = links.flatMap((i) => plan(`r${i}@h${i} r${i}.x@a${i} r${i}.y@b${i}`));
  const after = links.flatMap((i) => plan(`r${i}@h${i + 1} r${i}.x@b${i} r${i}.y@a${i}`));
  const lookUps = vi.spyOn(Queue.prototype, "first");
  const hosts = capacityIn({}, [...links.flatMap((i) => [`h${i}`, `a${i}`, `b${i}`]), `h${links.length}`]);
  expect(orderChanges(before, after, hosts)).toHaveLength(4 * links.length);
  expect(lookUps.mock.calls.length).toBeLessThan(40 * links.length);
  lookUps.mockRestore();
});
