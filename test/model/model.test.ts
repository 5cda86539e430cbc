import { autorun, configure, reaction, runInAction } from "mobx";
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { ModelError } from "../../src/input/errors.js";
import { declarationsOf, guard, onVersion, parseModel, printModel } from "../../src/model/model.js";
import { addCamera, addNode, sample } from "./sample.js";

configure({ enforceActions: "always", computedRequiresReaction: true });

let model = parseModel(sample);
beforeEach(() => {
  model = parseModel(sample);
  vi.spyOn(console, "warn");
  vi.spyOn(console, "error");
});
afterEach(() => {
  expect(console.warn).not.toHaveBeenCalled();
  expect(console.error).not.toHaveBeenCalled();
});

/** What an autorun saw, run by run. */
function observe(read) {
  const seen = [];
  onTestFinished(autorun(() => seen.push(read())));
  return seen;
}

const names = (nodes) => nodes.map(({ name }) => name);

test("lists its nodes, and gives the same node each time", () => {
  expect(names(model.resources)).toEqual(["edge1", "edge2", "rack"]);
  expect(model.hosts.map(({ path }) => path)).toEqual(["edge1", "edge2", "rack.blade"]);
  expect(names(model.requests)).toEqual(["camera1", "camera2"]);
  expect(model.components).toEqual(["Detect", "Log"]);
  expect(model.objective).toEqual({ sense: "minimize", aggregate: "sum", property: "energy" });
  const xeon = model.resource("xeon");
  model.apply(addNode("edge3"));
  expect(model.resource("rack.blade").parts[0]).toBe(xeon);
  expect(model.requests[0]).toBe(model.request("camera1"));
});

test("assignments are read back, and printed", () => {
  const blade = model.resource("blade");
  const camera = model.request("camera1");
  Object.assign(blade, { available: false, capacity: 4 }).set("watts", 6);
  Object.assign(camera, { requiring: ["quality>70"], priority: 2, pinned: true }).set("tag", 1);
  expect([blade.type, blade.available, blade.capacity, blade.values]).toEqual(["Node", false, 4, { watts: 6 }]);
  expect([camera.target, camera.requiring, camera.priority, camera.pinned]).toEqual([
    "Detect",
    ["quality > 70"],
    2,
    true,
  ]);
  expect(camera.meta).toEqual({ size: 10, tag: 1 });
  expect([model.resource("xeon").get("load"), model.request("camera2").get("tag")]).toEqual([undefined, undefined]);
  expect(parseModel(printModel(model)).resource("blade").get("watts")).toBe(6);
});

describe("an observer", () => {
  test("reruns only for what it read", () => {
    const available = observe(() => model.resource("edge1").available);
    const frequency = observe(() => model.resource("edge1.cpu").get("frequency"));
    const size = observe(() => model.request("camera1").get("size"));
    const parts = observe(() => names(model.resource("edge1").parts));
    const hosts = observe(() => model.hosts.length);
    const requests = observe(() => model.requests.length);
    model.resource("edge2").available = false;
    model.resource("edge1.cpu").set("load", 5);
    model.resource("edge1.cpu").set("frequency", 1200);
    model.resource("edge1").available = false;
    model.request("camera1").priority = 2;
    model.apply({ type: "resource.add", name: "cpu2", resourceType: "CPU", parent: "edge2" });
    model.apply([addNode("edge3"), addNode("edge4"), addCamera("camera3")]);
    expect({ available, frequency, size, parts, hosts, requests }).toEqual({
      available: [true, false],
      frequency: [1000, 1200],
      size: [10],
      parts: [["cpu"]],
      hosts: [3, 5],
      requests: [2, 3],
    });
  });

  test("of a removed node sees it go, with its last values", () => {
    const [blade, camera] = [model.resource("blade"), model.request("camera1")];
    const seen = observe(() => [blade.available, blade.get("watts"), blade.parts.length, camera.meta.size]);
    model.apply([
      { type: "resource.remove", resource: "rack" },
      { type: "request.remove", request: "camera1" },
    ]);
    expect(seen).toEqual([
      [true, 5, 1, 10],
      [false, 5, 0, 10],
    ]);
  });

  test("of the printed model sees every change", () => {
    const texts = observe(() => printModel(model));
    model.resource("xeon").set("load", 77);
    expect(texts.map((text) => text.includes("77"))).toEqual([false, true]);
  });
});

test("a removed node refuses writes, and its name comes back as a new node", () => {
  const [edge, camera] = [model.resource("edge1"), model.request("camera1")];
  model.apply({ type: "resource.remove", resource: "edge1" });
  model.apply({ type: "request.remove", request: "camera1" });
  model.apply([addNode("edge1"), addCamera("camera1")]);
  expect(() => edge.set("watts", 9)).toThrow('"edge1" was removed');
  expect(() => camera.set("size", 9)).toThrow('"camera1" was removed');
  expect([edge.get("watts"), model.resource("edge1").get("watts")]).toEqual([2, 1]);
});

test.each([
  [() => Object.assign(model.resource("edge1"), { availabel: false }), TypeError],
  [() => Object.assign(model.resource("edge1").values, { watts: 1 }), TypeError],
  [() => model.request("camera1").requiring.push("quality > 1"), TypeError],
  [() => Object.assign(model, { version: 5 }), TypeError],
  [() => Object.assign(model.resource("edge1"), { available: undefined }), ModelError],
  [() => model.resource("edge1").set("watts", Number.NaN), ModelError],
  [() => model.resource("edge1").get("wats"), ModelError],
  [() => model.request("camera1").get(), ModelError],
  [() => model.request("camera9"), ModelError],
  [() => model.resource(undefined), ModelError],
  [() => model.apply([addNode("edge3"), addNode("edge3")]), ModelError],
  [() => printModel(sample), ModelError],
])("mistake %# throws and leaves the model as it was", (mistake, kind) => {
  const before = declarationsOf(model);
  expect(mistake).toThrow(kind);
  expect(declarationsOf(model)).toBe(before);
});

describe("the version", () => {
  test("rises by one for each change that can matter", () => {
    const versions = observe(() => model.version);
    model.resource("xeon").set("frequency", 1);
    model.request("camera1").set("size", 1);
    model.request("camera1").pinned = true;
    model.apply([addNode("edge3"), addCamera("camera3")]);
    expect(versions).toEqual([0, 1, 2, 3, 4]);
  });

  test("stays for a value as it was, or one that nothing reads", () => {
    model.apply({ type: "request.add", name: "log", target: "Log" });
    const load = observe(() => model.resource("xeon").get("load"));
    model.resource("xeon").set("frequency", 3000);
    model.resource("xeon").set("load", 50);
    model.request("camera1").set("tag", 1);
    model.request("log").set("size", 1);
    expect([model.version, load]).toEqual([1, [undefined, 50]]);
  });

  test("rises for a meta-parameter that only the request's own clause reads", () => {
    model.apply({ type: "request.set", request: "camera1", meta: { tag: 1 }, requiring: ["quality >= tag"] });
    model.request("camera1").set("tag", 2);
    expect(model.version).toBe(2);
  });
});

test("onVersion fires at once, inside actions and reactions too, until it is stopped", () => {
  const heard = [];
  const stop = onVersion(model, () => heard.push(model.version));
  const edge = model.resource("edge1");
  onTestFinished(
    reaction(
      () => edge.available,
      () => edge.set("watts", 0),
    ),
  );
  runInAction(() => {
    edge.available = false;
    model.resource("xeon").set("load", 1);
    expect(heard).toEqual([1]);
  });
  stop();
  edge.capacity = 7;
  expect(heard).toEqual([1, 2]);
});

test("a guard refuses a change before anything can see it", () => {
  const hosts = observe(() => model.hosts.length);
  const lift = guard(model, ({ resources }) => {
    if (resources.size > 3) throw new Error("too large");
  });
  expect(() => model.apply(addNode("edge3"))).toThrow("too large");
  expect([model.version, hosts]).toEqual([0, [3]]);
  lift();
  model.apply(addNode("edge3"));
  expect([model.version, hosts]).toEqual([1, [3, 4]]);
});
