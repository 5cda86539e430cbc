import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { ModelError } from "../../src/input/errors.js";
import { LIMITS } from "../../src/input/limits.js";
import { findResource } from "../../src/language/addresses.js";
import { parseDeclarations } from "../../src/language/parse-model.js";
import { printDeclarations } from "../../src/language/print/model.js";
import { applyEvents } from "../../src/model/events/apply.js";
import { addCamera, addNode, anyEvent, damaged, sample } from "./sample.js";

const start = parseDeclarations(sample);
const set = (resource, fields) => ({ type: "resource.set", resource, ...fields });
const setCamera = (fields) => ({ type: "request.set", request: "camera1", ...fields });

function tryEvents(declarations, events) {
  try {
    return applyEvents(declarations, events);
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
  }
}

test("a changed resource shares all else with the model before", () => {
  const next = applyEvents(start, set("edge1.cpu", { values: { frequency: 5 } }));
  expect(Object.fromEntries(next.resources.get("edge1").parts[0].values)).toEqual({ frequency: 5, load: 0 });
  expect(next.resources.get("edge1").values).toBe(start.resources.get("edge1").values);
  expect(next.resources.get("edge2")).toBe(start.resources.get("edge2"));
  expect(next.requests).toBe(start.requests);
  expect(start.resources.get("edge1").parts[0].values.get("frequency")).toBe(1000);
});

test("request.set merges meta-parameters and replaces clauses", () => {
  const next = applyEvents(start, setCamera({ meta: { tag: 7 }, requiring: [], priority: 3, pinned: true }));
  const meta = new Map(Object.entries({ size: 10, tag: 7 }));
  expect(next.requests.get("camera1")).toMatchObject({ meta, requiring: [], priority: 3, pinned: true });
  expect(next.requests.get("camera2")).toBe(start.requests.get("camera2"));
  expect(next.resources).toBe(start.resources);
});

test("a new resource can go inside another, and later events of the batch find it", () => {
  const add = addNode("spare", { parent: "rack", capacity: 3, available: false });
  const next = applyEvents(start, [add, set("spare", { values: { watts: 9 } })]);
  const values = new Map([["watts", 9]]);
  expect(findResource(next.resources, "rack.spare").resource).toMatchObject({ capacity: 3, offline: true, values });
});

test.each([
  ["no events", []],
  ["a value as it was", set("xeon", { values: { frequency: 3000 }, available: true, capacity: undefined })],
  ["a clause spelt another way", setCamera({ requiring: ["quality ≥ 50.0"], meta: { size: 10 } })],
  ["a change that is undone", [set("blade", { available: false }), set("blade", { available: true })]],
  ["a request that comes and goes", [addCamera("brief"), { type: "request.remove", request: "brief" }]],
])("gives the same object for %s", (_, events) => expect(applyEvents(start, events)).toBe(start));

test("__proto__ and constructor are ordinary names", () => {
  const odd = parseDeclarations(sample.replaceAll("watts", "__proto__").replaceAll("tag", "constructor"));
  const next = applyEvents(odd, [
    addNode("__proto__", { values: JSON.parse('{"__proto__": 4}') }),
    setCamera({ meta: { constructor: 2 } }),
  ]);
  expect(next.resources.get("__proto__").values.get("__proto__")).toBe(4);
  expect(next.requests.get("camera1").meta.get("constructor")).toBe(2);
});

test("an accent matches whether it is composed or not", () => {
  const next = applyEvents(start, [addNode("cafe\u0301"), set("caf\u00e9", { capacity: 2 })]);
  expect(next.resources.get("caf\u00e9").capacity).toBe(2);
});

describe("refuses", () => {
  const cyclic = { name: "loop", resourceType: "CPU", parts: [] };
  cyclic.parts.push(cyclic);
  const cpu = { name: "cpu", resourceType: "CPU" };

  test.each([
    [null, "the event must be an object, not null"],
    [{}, 'the event: "type" is missing'],
    [{ type: "resource.sett" }, 'did you mean "resource.set"?'],
    [{ type: "resource.set", resorce: "edge1" }, 'resource.set has an unknown key "resorce"; did you mean "resource"?'],
    [JSON.parse('{"type": "request.remove", "request": "camera1", "__proto__": 1}'), 'unknown key "__proto__"'],
    [set("edge1", { available: "no" }), 'resource.set: "available" must be true or false, not "no"'],
    [set("edge1", { capacity: 1.5 }), '"capacity" must be a whole number, 0 or more, not 1.5'],
    [set("edge1", { values: { watts: Number.NaN } }), '"values.watts" must be a finite number, not NaN'],
    [set("edge1", { values: new Map([["watts", 1]]) }), '"values" must be an object, not a Map'],
    [set("xeon", { values: { frequncy: 1 } }), 'unknown property "frequncy" of CPU; did you mean "frequency"?'],
    [set("cpu", { capacity: 1 }), '2 resources are named "cpu"'],
    [addNode("edge1"), 'there is already a resource "edge1"'],
    [addNode(""), '"name" is empty'],
    [addNode("-".repeat(257)), '"name" is longer than the limit of 256 characters'],
    [addNode("edge3", { resourceType: "Nod" }), 'did you mean "Node"?'],
    [addNode("edge3", { parts: [cpu, cpu] }), '"edge3" has two parts named "cpu"'],
    [addNode("edge3", { parts: [cyclic] }), "is nested too deeply"],
    [addCamera("camera1"), 'there is already a request "camera1"'],
    [addCamera("camera3", { target: "detect" }), 'did you mean "Detect"?'],
    [addCamera("camera3", { meta: {} }), 'lacks the meta-parameter "size"'],
    [setCamera({ meta: { sise: 1 } }), 'did you mean "size"?'],
    [setCamera({ priority: 0 }), "greater than 0"],
    [setCamera({ requiring: "quality >= 1" }), '"requiring" must be an array'],
    [setCamera({ requiring: ["qualty >= 1"] }), 'in the clause "qualty >= 1"'],
    [[{ type: "resource.remove", resource: "rack" }, set("xeon", {})], 'event 2 of 2: unknown resource "xeon"'],
  ])("wrong event %#", (event, message) => {
    expect(() => applyEvents(start, event)).toThrow(ModelError);
    expect(() => applyEvents(start, event)).toThrow(message);
  });

  test("resources nested deeper than the text format can hold", () => {
    const chain = (length) =>
      Array.from({ length }, (_, level) => ({
        type: "resource.add",
        name: `level${level + 1}`,
        resourceType: "Rack",
        parent: level === 0 ? undefined : `level${level}`,
      }));
    expect(parseDeclarations(printDeclarations(applyEvents(start, chain(100)))).resources.has("level1")).toBe(true);
    expect(() => applyEvents(start, chain(101))).toThrow("nested too deeply");
  });
});

test("the work for a batch grows with its size, and not with the square", () => {
  const mapWrites = (size) => {
    const names = Array.from({ length: size }, (_, index) => `node${index}`);
    const wide = applyEvents(
      start,
      names.map((name) => addNode(name, { parent: "rack" })),
    );
    const events = names.flatMap((name) => [
      set(name, { capacity: 2 }),
      { type: "resource.remove", resource: name },
      addNode(name),
      addCamera(name),
    ]);
    const spy = vi.spyOn(Map.prototype, "set");
    applyEvents(wide, events);
    const count = spy.mock.calls.length;
    spy.mockRestore();
    return count;
  };
  expect(mapWrites(400)).toBeLessThan(5 * mapWrites(100));
});

test("a batch does what its events do one by one, and the result can be printed and read", () => {
  const property = fc.property(fc.array(anyEvent, { maxLength: 30, size: "max" }), (events) => {
    const accepted = [];
    let stepwise = start;
    for (const event of events) {
      const next = tryEvents(stepwise, event);
      if (next) accepted.push(event);
      else expect(tryEvents(start, [...accepted, event])).toBeUndefined();
      stepwise = next ?? stepwise;
    }
    const text = printDeclarations(stepwise);
    expect(printDeclarations(applyEvents(start, accepted))).toBe(text);
    expect(printDeclarations(parseDeclarations(text))).toBe(text);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
  expect(printDeclarations(start)).toBe(printDeclarations(parseDeclarations(sample)));
});

test("a damaged event gives a ModelError, or a model that can be printed and read", () => {
  const property = fc.property(anyEvent.chain(damaged), (event) => {
    const text = printDeclarations(tryEvents(start, event) ?? start);
    expect(printDeclarations(parseDeclarations(text))).toBe(text);
  });
  fc.assert(property, { seed: 2, numRuns: 1000 });
});

test("a request past the limit is refused", () => {
  const cameras = Array.from({ length: LIMITS.requests - start.requests.size }, (_, index) => addCamera(`c${index}`));
  const full = applyEvents(start, cameras);
  expect(() => applyEvents(full, addCamera("last"))).toThrow(`more requests than the limit of ${LIMITS.requests}`);
});

test("a resource past the limit is refused", () => {
  const [one] = start.resources.values();
  const parts = Array.from({ length: LIMITS.resources - 1 }, (_, index) => ({ ...one, name: `p${index}`, parts: [] }));
  const full = { ...start, resources: new Map([[one.name, { ...one, parts }]]) };
  const arrival = { type: "resource.add", name: "last", resourceType: one.type.name };
  expect(() => applyEvents(full, arrival)).toThrow(`more resources than the limit of ${LIMITS.resources}`);
});
