import fc from "fast-check";
import { autorun } from "mobx";
import { describe, expect, test } from "vitest";
import { createModel, ModelError, parseModel, printModel } from "../../src/index.js";
import { declarationsOf } from "../../src/model/model.js";
import { ADDITIONS, arbitraryModel, randomEvent } from "../support/arbitrary-models.js";

const catalogue = `
  resource type Rack { container resource type Node { property memory [GiB] } }
  property watts  property energy  property quality  meta size  label zone
  component Web { contract v1 {
    requires resource node of type Node
    consuming node.memory = size
    providing quality = 2
    providing energy = node.watts } }
  minimize sum(energy)`;
const node = (name, more) => ({ name, resourceType: "Node", values: { memory: 8, watts: 1 }, ...more });
const rack = (...parts) => ({ name: "rack", resourceType: "Rack", labels: { zone: "a" }, parts });
const web = (name, more) => ({ name, target: "Web", meta: { size: 1 }, requiring: ["quality>=1"], ...more });
const inventory = () => ({
  resources: [rack(node("n-1"), node("n-2")), node("10.0.0.1")],
  requests: [web("a/1"), web("a/2")],
});
const start = () => createModel({ catalogue, ...inventory() });

describe("plain data", () => {
  test("makes a model that gives the data back", () => {
    const resources = [
      rack(node("n-1", { capacity: "unlimited", overhead: 2, cordoned: true, available: false })),
      node("n", { capacity: 1 }),
    ];
    const requests = [
      web("a/1", {
        requiring: ["quality >= 1", 'zone in ("a", "b")'],
        labels: { zone: "a" },
        priority: 2,
        pinned: true,
      }),
    ];
    const model = createModel({ catalogue, resources, requests });
    expect(JSON.parse(JSON.stringify(model))).toEqual({ catalogue: expect.any(String), resources, requests });
    expect(model.resource("n-1")).toMatchObject({ capacity: Infinity, path: 'rack."n-1"' });
  });

  test("holds all of any model", () => {
    const property = fc.property(arbitraryModel({ additions: ADDITIONS }), (text) => {
      const model = parseModel(text);
      expect(printModel(createModel(JSON.parse(JSON.stringify(model))))).toBe(printModel(model));
    });
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test("may give a top-level property to a type that has not had it", () => {
    const model = start();
    model.update({ resources: [{ ...rack(), values: { watts: 3 } }] });
    model.resource("rack").set("watts", 4);
    expect(parseModel(printModel(model)).resource("rack").get("watts")).toBe(4);
  });
});

describe("an update", () => {
  test("removes, adds and sets, and keeps the nodes that stay", () => {
    const model = start();
    const [stays, goes, request] = [model.resource("n-1"), model.resource("n-2"), model.request("a/1")];
    model.update({
      resources: [rack(node("n-3"), node("n-1", { values: { memory: 4 } }))],
      requests: [web("a/1", { priority: 3 })],
    });
    expect(model.hosts.map(({ name }) => name)).toEqual(["n-3", "n-1"]);
    expect(model.resource("n-1")).toBe(stays);
    expect(model.requests).toHaveLength(1);
    expect(model.requests[0]).toBe(request);
    expect([stays.values, goes.available, request.priority, model.version]).toEqual([{ memory: 4 }, false, 3, 1]);
  });

  test("leaves alone what it has no key for, and shares what it repeats", () => {
    const model = start();
    const before = declarationsOf(model);
    model.update({ resources: [rack(node("n-1"), node("n-2", { overhead: 1 })), node("10.0.0.1")] });
    const after = declarationsOf(model);
    expect(after.requests).toBe(before.requests);
    expect(after.resources.get("10.0.0.1")).toBe(before.resources.get("10.0.0.1"));
    expect(after.resources.get("rack").parts[0]).toBe(before.resources.get("rack").parts[0]);
  });

  test.each([
    ["the same data", (model) => model.update({ catalogue, ...inventory() })],
    ["its own data", (model) => model.update(model.toJSON())],
    ["its own text", (model) => model.update(printModel(model))],
    ["a comment", (model) => model.update({ catalogue: `// new\n${catalogue}` })],
    [
      "another order",
      (model) =>
        model.update({
          resources: [node("10.0.0.1"), rack(node("n-2"), node("n-1"))],
          requests: [web("a/2"), web("a/1")],
        }),
    ],
    ["a component that nothing asks for", (model) => model.update({ catalogue: `${catalogue} component Db { }` })],
  ])("with %s makes no new version", (_, update) => {
    const model = start();
    update(model);
    expect(model.version).toBe(0);
  });

  test("keeps pins and cordons that the data does not state; a text states them all", () => {
    const model = start();
    const text = printModel(model);
    const flags = () => [model.resource("n-1").cordoned, model.request("a/1").pinned];
    const raise = () => {
      model.resource("n-1").cordoned = true;
      model.request("a/1").pinned = true;
    };
    raise();
    model.update(inventory());
    model.update({ catalogue: catalogue.replace("= 2", "= 3"), ...inventory() });
    model.update({ resources: [rack(node("n-1", { overhead: 1 }))], requests: [web("a/1", { priority: 2 })] });
    expect(flags()).toEqual([true, true]);
    model.update({ resources: [rack(node("n-1", { cordoned: false }))], requests: [web("a/1", { pinned: false })] });
    expect(flags()).toEqual([false, false]);
    raise();
    model.update(text);
    expect(flags()).toEqual([false, false]);
  });

  test("of a type's capacity reaches the resources that state none", () => {
    const model = createModel({ catalogue, resources: [node("a"), node("b", { capacity: 1 })] });
    model.update({ catalogue: catalogue.replace("type Node {", "$& capacity unlimited") });
    expect(model.hosts.map(({ capacity }) => capacity)).toEqual([Infinity, 1]);
  });

  test("shows in the catalogue, which MobX tracks", () => {
    const model = start();
    const seen = [];
    const stop = autorun(() => seen.push(model.catalogue.components.map(({ name }) => name)));
    model.resource("n-1").overhead = 1;
    model.update({ catalogue: `${catalogue.replace("minimize", "maximize")} meta rate component Db { }` });
    stop();
    expect(seen).toEqual([["Web"], ["Web", "Db"]]);
    expect([model.components, model.objective.sense, model.request("a/1").get("rate")]).toEqual([
      ["Web", "Db"],
      "maximize",
      undefined,
    ]);
    expect(model.catalogue).toMatchObject({
      components: [{ implementations: [{ name: "v1", hostType: "Node", provides: ["quality", "energy"] }] }, {}],
      properties: expect.arrayContaining([{ name: "memory", unit: "GiB" }]),
      metas: ["size", "rate"],
      labels: ["zone"],
      resourceTypes: [
        { name: "Rack", container: false, resourceTypes: [{ name: "Node", container: true, capacity: 1 }] },
      ],
    });
    expect(Object.isFrozen(model.catalogue.components[0].implementations[0])).toBe(true);
  });

  test("is an event, which sees those before it in a batch and is seen by those after it", () => {
    const model = start();
    model.apply([
      { type: "request.set", request: "a/1", pinned: true },
      { type: "model.update", catalogue: catalogue.replace("label zone", "$& label arch"), requests: [web("a/1")] },
      { type: "request.set", request: "a/1", labels: { arch: "arm" } },
    ]);
    expect(model.requests).toMatchObject([{ pinned: true, labels: { arch: "arm" } }]);
    expect(model.version).toBe(1);
    model.apply({ type: "model.update", text: catalogue });
    expect(model.hosts).toEqual([]);
  });

  const endless = rack();
  endless.parts.push(endless);

  test.each([
    [{ resource: [] }, 'unknown key "resource"; did you mean "resources"?'],
    [{ resources: {} }, '"resources" must be an array'],
    [{ resources: [node("a"), null] }, 'item 2 of "resources" must be an object, not null'],
    [{ resources: [rack({ resourceType: "Node" })] }, 'item 1 of the "parts" of "rack": "name" is missing'],
    [{ resources: [node("10.0.0.1", { capcity: 2 })] }, 'the resource "10.0.0.1" has an unknown key "capcity"'],
    [
      { resources: [node("10.0.0.1", { overhead: null })] },
      'the resource "10.0.0.1": "overhead" must be a finite number',
    ],
    [{ resources: [node("10.0.0.1", { parts: 3 })] }, '"parts" must be an array'],
    [
      { resources: [node("a", { values: { memory: "8Gi" } })] },
      'the resource "a": "values.memory" must be a finite number',
    ],
    [{ resources: [rack(node("b", { values: { memry: 1 } }))] }, 'the resource "rack.b": unknown property "memry"'],
    [
      { resources: [node("a", { labels: { zome: "a" } })] },
      'the resource "a": unknown label "zome"; did you mean "zone"?',
    ],
    [{ resources: [node("a", { resourceType: "Nod" })] }, 'the resource "a", in "resourceType": unknown resource type'],
    [{ resources: [node("10.0.0.1"), node("10.0.0.1")] }, 'the resource "10.0.0.1" is listed twice'],
    [{ resources: [rack(node("b"), node("b"))] }, 'the resource "rack.b" is listed twice'],
    [{ resources: [endless] }, "nested too deeply"],
    [{ resources: [], requests: [web("a/1", { meta: {} })] }, 'the request "a/1" lacks the meta-parameter "size"'],
    [{ requests: [web("a/1", { target: "Wbe" })] }, 'the request "a/1", in "target": unknown component "Wbe"'],
    [{ requests: [web("a/1", { requiring: ["quality"] })] }, 'the request "a/1": in the clause "quality"'],
    [{ requests: [web("a/1"), web("a/1")] }, 'the request "a/1" is listed twice'],
    [{ catalogue: catalogue.replace("Web", "Shop") }, 'the request "a/1", in "target": unknown component "Web"'],
    [{ catalogue: catalogue.replace("label zone", "") }, 'the resource "rack": unknown label "zone"'],
    [{ catalogue: `resource n:Node { }${catalogue}` }, "catalogue:1:10: a catalogue holds no resources"],
    ["minimize sum(energy)", '1:14: unknown property "energy"'],
    [undefined, "the update must be an object"],
  ])("that is wrong changes nothing, and says where: %#", (update, message) => {
    const model = start();
    const before = declarationsOf(model);
    expect(() => model.update(update)).toThrow(ModelError);
    expect(() => model.update(update)).toThrow(message);
    expect(declarationsOf(model)).toBe(before);
  });

  test("takes a text or data, not both", () => {
    expect(() => start().apply({ type: "model.update", text: catalogue, requests: [] })).toThrow(
      '"text" is a whole model',
    );
  });

  test("leads to the model that events lead to, from data and from text", () => {
    const property = fc.property(arbitraryModel({ additions: ADDITIONS }), fc.integer(), (text, seed) => {
      const [truth, byData, byText] = [parseModel(text), parseModel(text), parseModel(text)];
      const additions = ADDITIONS.filter((addition) => addition !== "cordoned");
      for (let step = 0; step < 4; step++) {
        truth.apply(randomEvent(declarationsOf(truth), seed + step, { additions }));
        byData.update(truth.toJSON());
        byText.update(printModel(truth));
        for (const model of [byData, byText]) {
          expect(model.version).toBe(truth.version);
          expect(model.hosts.map(({ path }) => path)).toEqual(truth.hosts.map(({ path }) => path));
        }
        expect(byData.toJSON()).toEqual(truth.toJSON());
      }
    });
    fc.assert(property, { seed: 2, numRuns: 25 });
  });
});

test("a reader that is given the other form of a model names the one that takes it", () => {
  const model = start();
  expect(() => parseModel(model.toJSON())).toThrow("createModel");
  expect(() => parseModel(JSON.stringify(model))).toThrow("createModel");
  expect(() => createModel(printModel(model))).toThrow("parseModel");
});
