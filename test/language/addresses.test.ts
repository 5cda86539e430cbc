import { expect, test } from "vitest";
import { findResource, pathsByName, shortName, tryFindResource } from "../../src/language/addresses.js";
import { parseDeclarations } from "../../src/language/parse-model.js";
import { applyEvents } from "../../src/model/events/apply.js";
import { addNode, sample } from "../model/sample.js";

const declarations = parseDeclarations(sample);
const { resources } = declarations;
const after = (events) => applyEvents(declarations, events).resources;

test("finds a resource by its path or by a unique bare name", () => {
  expect(findResource(resources, "edge2.cpu").resource.values.get("frequency")).toBe(2000);
  expect(findResource(resources, "xeon")).toMatchObject({ path: "rack.blade.xeon", available: true });
  expect(shortName(resources, "rack.blade.xeon")).toBe("xeon");
  expect(shortName(resources, "edge1.cpu")).toBe("edge1.cpu");
});

test("a whole path wins over a nested name", () => {
  const twice = after(addNode("blade"));
  expect(findResource(twice, "blade").path).toBe("blade");
  expect(shortName(twice, "rack.blade")).toBe("rack.blade");
});

test("what is inside an offline resource is not available", () => {
  const offline = after({ type: "resource.set", resource: "rack", available: false });
  expect(findResource(offline, "xeon").available).toBe(false);
  expect(findResource(offline, "edge1.cpu").available).toBe(true);
});

test.each([
  ["cpu", '2 resources are named "cpu"; use a path such as "edge1.cpu" or "edge2.cpu"'],
  ["xeno", 'unknown resource "xeno"; did you mean "xeon"?'],
  ["edge1.cpuu", 'did you mean "edge1.cpu"?'],
  ["blade.xeon", 'unknown resource "blade.xeon"; its path is "rack.blade.xeon"'],
  ["constructor", 'unknown resource "constructor"'],
])("refuses %s", (name, message) => {
  expect(() => findResource(resources, name)).toThrow(message);
  expect(tryFindResource(resources, name)).toBeUndefined();
});

test.each([
  ["db.example.orq", 'did you mean "db.example.org"?'],
  ["db.example.org.cpu", 'its path is rack."db.example.org".cpu'],
  ["rack.db.example.org", 'its path is rack."db.example.org"'],
])("says what %s may stand for where names hold dots", (name, message) => {
  const fleet = after(addNode("db.example.org", { parent: "rack", parts: [{ name: "cpu", resourceType: "CPU" }] }));
  expect(() => findResource(fleet, name)).toThrow(message);
});

test("finds one of many parts", () => {
  const parts = Array.from({ length: 40 }, (_, index) => ({ name: `core${index}`, resourceType: "CPU" }));
  expect(findResource(after(addNode("big", { parts })), "big.core39").resource.name).toBe("core39");
});

test("the index of names outlives a changed value, and not a new resource", () => {
  expect(pathsByName(after({ type: "resource.set", resource: "xeon", values: { load: 1 } }))).toBe(
    pathsByName(resources),
  );
  expect(pathsByName(after(addNode("edge3"))).get("cpu")).toEqual(["edge1.cpu", "edge2.cpu", "edge3.cpu"]);
});
