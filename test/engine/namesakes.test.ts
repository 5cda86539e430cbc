import { firstValueFrom } from "rxjs";
import { describe, expect, test } from "vitest";
import { loadSnapshot, parseModel, saveSnapshot } from "../../src/index.js";
import { running, start } from "./sample.js";

const fleet = () =>
  parseModel(`container resource type N { property w }  resource type Rack { }  property e  minimize sum(e)
    component U { contract u { requires resource n of type N  providing e = n.w } }
    resource r1:Rack { resource n1:N { w = 1 } }  resource r2:Rack { }  resource spare:N { w = 5 }
    request x for U { }`);
const addHost = (parent, w = 1) => ({ type: "resource.add", parent, name: "n1", resourceType: "N", values: { w } });
const removeHost = { type: "resource.remove", resource: "r1.n1" };
const summary = ({ changes }) => changes.map(({ kind, from, to }) => [kind, from?.resourcePath, to?.resourcePath]);
const RESTART = [
  ["stop", "r1.n1", undefined],
  ["start", undefined, "r1.n1"],
];

describe.each([
  ["a host", [removeHost, addHost("r1")]],
  [
    "the rack around a host",
    [
      { type: "resource.remove", resource: "r1" },
      { type: "resource.add", name: "r1", resourceType: "Rack" },
      addHost("r1"),
    ],
  ],
  [
    "a request",
    [
      { type: "request.remove", request: "x" },
      { type: "request.add", name: "x", target: "U", pinned: true },
    ],
  ],
])("when %s gives way to a namesake, what ran is stopped and started", (_, events) => {
  test.each([
    ["one event after another", (model) => events.map((event) => model.apply(event))],
    ["in one array", (model) => model.apply(events)],
  ])("%s, and only once", async (_, apply) => {
    const { engine, model } = await running({ moveCost: 1 }, fleet());
    apply(model);
    expect(summary(await engine.settled())).toEqual(RESTART);
    model.resource("spare").set("w", 6);
    expect(summary(await engine.settled())).toEqual([]);
  });

  test("during a solve", async () => {
    const { engine, model, plans } = await running({}, fleet());
    model.resource("spare").set("w", 6);
    await firstValueFrom(engine.progress$);
    model.apply(events);
    await engine.settled();
    expect(plans.slice(1).map(summary)).toEqual([[], RESTART]);
  });

  test("in whatIf, which leaves no trace", async () => {
    const { engine, model } = await running({ moveCost: 100 }, fleet());
    expect(summary(await engine.whatIf(events))).toEqual(RESTART);
    model.resource("spare").set("w", 0);
    expect(summary(await engine.settled())).toEqual([]);
  });

  test("after a restart from a snapshot that was taken before the next plan", async () => {
    const { engine, model } = await running({}, fleet());
    model.apply(events);
    const snapshot = loadSnapshot(saveSnapshot(engine));
    expect(summary(await start(snapshot.options, snapshot.model).engine.settled())).toEqual(RESTART);
  });

  test("unless it is observed to run there", async () => {
    const { engine, model, plans } = await running({}, fleet());
    model.apply(events);
    engine.observe(plans[0]);
    expect(summary(await engine.settled())).toEqual([]);
  });
});

test("neither a pin nor a move cost holds a deployment on a namesake", async () => {
  const { engine, model } = await running({ moveCost: 100 }, fleet());
  model.request("x").pinned = true;
  model.apply([removeHost, addHost("r1", 9)]);
  expect(summary(await engine.settled())).toEqual([["move", "r1.n1", "spare"]]);
});

test("a move between hosts of the same bare name tells them apart", async () => {
  const { engine, model } = await running({}, fleet());
  model.apply([removeHost, addHost("r2")]);
  const place = { implementation: "u", resource: "n1", parts: [] };
  const [from, to] = ["r1.n1", "r2.n1"].map((resourcePath) => ({ ...place, resourcePath }));
  expect((await engine.settled()).changes).toEqual([{ kind: "move", request: "x", path: [], from, to }]);
});
