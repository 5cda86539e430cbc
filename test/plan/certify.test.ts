import { expect, test, vi } from "vitest";
import * as hardware from "../../src/check/hardware.js";
import { parseModel } from "../../src/index.js";
import { startEngine } from "../support/fleets.js";

vi.mock("../../src/check/hardware.js", { spy: true });

test("after a move, the deployment and those above it are checked again, and the others are not", async () => {
  const model = parseModel(`container resource type N { property w }  property e  property delay  minimize sum(e)
    component Top { contract top { requires resource n of type N  requires component a, b of type Leaf
                                   providing e = 0  providing delay = a.delay + b.delay } }
    component Leaf { contract leaf { requires resource n of type N  providing e = n.w  providing delay = n.w } }
    ${[1, 2, 4, 8].map((w) => `resource n${w} : N { w = ${w} }`).join("\n")}
    request r for Top {}`);
  const engine = startEngine(model, { moveCost: 100 });
  const topOf = ({ assignments }) => assignments.find(({ path }) => path.length === 0);
  const before = await engine.settled();
  const spare = topOf(before).resource === "n4" ? 8 : 4;
  expect(topOf(before).provides.delay).toBe(3);

  hardware.checkBindings.mockClear();
  model.resource("n2").available = false;
  const after = await engine.settled();
  expect(topOf(after).provides.delay).toBe(1 + spare);
  expect(hardware.checkBindings.mock.calls.map(([, { resource }]) => resource)).toEqual([
    `n${spare}`,
    topOf(before).resource,
  ]);
});
