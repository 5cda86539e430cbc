import { describe, expect, test } from "vitest";
import { checkDeployments } from "../../src/check/check.js";
import { parseDeclarations } from "../../src/language/parse-model.js";
import { parseSolution } from "../../src/language/parse-solution.js";
import { contestData, lacks, readContestFile } from "../support/environment.js";

const text = `
container resource type Rack {
  container resource type Node {
    resource type CPU { property speed  resource type Cache { property bytes } }
    resource type Disk { property bytes2 }
    property watts
  }
}
resource east:Rack {
  resource a:Node { watts = 2
    resource c0:CPU { speed = 4 resource l2:Cache { bytes = 8 } }
    resource c1:CPU { speed = 2 }
    resource c2:CPU { speed = 1 }
    resource disk:Disk { } }
  resource b:Node { watts = 3 }
  resource twin:Node { watts = 5 }
}
resource west:Rack { resource c:Node { watts = 7 } resource twin:Node { watts = 11 } resource blank:Node { } }
meta size
property quality
property delay
property energy
component App {
  contract full {
    requires component db, log of type Store
    requires resource n of type Node with { main of type CPU with { cache of type Cache } helper of type CPU }
    requiring helper.speed >= main.speed / 2
    requiring cache.bytes > size
    requiring db.quality >= log.quality + 10
    providing energy = delay * n.watts
    providing delay = 2 + db.delay
    providing quality = db.quality
  }
}
component Store {
  contract fast { requires resource n of type Node providing quality = 90 providing delay = 1 providing energy = n.watts }
  contract idle { requires resource n of type Node providing quality = 40 providing delay = 1 / 0 }
  contract mute { requires resource n of type Node }
}
request r for App { meta size = 4 requiring quality >= 20 * size }
minimize sum(energy)`;

const bind = (instance, resource, ...parts) => ({ instance, resource, parts });
const deploy = (path, implementation, resource, ...parts) => ({
  request: "r",
  path,
  implementation,
  resource,
  hostInstance: "n",
  parts,
});
const main = bind("main", "c0", bind("cache", "l2"));
const helper = bind("helper", "c1");
const root = deploy([], "full", "a", main, helper);
const db = deploy(["db"], "fast", "b");
const log = deploy(["log"], "idle", "c");
const valid = [root, db, log];

const check = (assignments, model = text) => checkDeployments(parseDeclarations(model), { assignments });
const withParts = (...parts) => [{ ...root, parts }, db, log];
const withLog = (change) => [root, db, { ...log, ...change }];

describe("a valid solution", () => {
  test("has an objective, and the finite values that each deployment provides", () => {
    const { footprints, ...verdict } = check(valid);
    expect(verdict).toEqual({ valid: true, objective: 9, violations: [] });
    expect(footprints.map(({ provides }) => Object.fromEntries(provides))).toEqual([
      { energy: 6, delay: 3, quality: 90 },
      { energy: 3, delay: 1, quality: 90 },
      { quality: 40 },
    ]);
  });

  test("may list its deployments in any order", () => {
    expect(check(valid.toReversed()).objective).toBe(9);
  });

  test("may name hosts and parts by their dotted paths", () => {
    expect(check(withLog({ resource: "west.twin" })).valid).toBe(true);
    expect(check(withParts(main, bind("helper", "east.a.c1"))).valid).toBe(true);
  });

  test("may fill a host to its capacity", () => {
    expect(check(withLog({ resource: "b" }), text.replace("watts = 3", "watts = 3 capacity 2")).valid).toBe(true);
  });
});

describe("the objective", () => {
  const costing = (objective, costs) => {
    const requests = costs.map((cost, i) => `request r${i} for C { meta size = ${cost} }`);
    const model = `container resource type N { } resource __proto__:N { capacity 9 } meta size property energy
      component C { contract constructor { requires resource n of type N providing energy = size } }
      ${requests.join(" ")} ${objective}(energy)`;
    return check(
      costs.map((_, i) => ({ ...deploy([], "constructor", "__proto__"), request: `r${i}` })),
      model,
    ).objective;
  };

  test.each([
    ["minimize sum", [1e18, 1, -1e18], 1],
    ["maximize sum", [2, 3], 5],
    ["minimize maximum", [2, 7, 3], 7],
    ["minimize maximum", [-2, -7], -2],
    ["minimize maximum", [], 0],
  ])("%s of %j is %d", (objective, costs, expected) => {
    expect(costing(objective, costs)).toBe(expected);
  });
});

describe("a broken solution", () => {
  test.each([
    ["no deployment for a request", [], { kind: "missing", request: "r", path: [] }],
    ["no deployment for an instance", [root, db], { kind: "missing", path: ["log"] }],
    ["an instance without its parent", [db], { kind: "extra", path: ["db"] }],
    ["an unknown request", [...valid, { ...log, request: "s", path: [] }], { kind: "extra", request: "s" }],
    ["an instance that nothing requires", [...valid, deploy(["db", "x"], "idle", "blank")], { kind: "extra" }],
    ["a second deployment", [...valid, { ...log, resource: "blank" }], { kind: "duplicate", path: ["log"] }],
    ["another component's implementation", withLog({ implementation: "full" }), { kind: "implementation" }],
    ["an unknown host", withLog({ resource: "nowhere" }), { kind: "binding", resource: "nowhere" }],
    ["an ambiguous host", withLog({ resource: "twin" }), { kind: "binding", resource: "twin" }],
    ["a host of the wrong type", withLog({ resource: "west" }), { kind: "binding", resource: "west" }],
    ["a wrong name for the host", withLog({ hostInstance: "m" }), { kind: "binding", path: ["log"] }],
    ["an overfull host", withLog({ resource: "b" }), { kind: "capacity", resource: "b", left: 2, right: 1 }],
    ["an overfull host under two names", withLog({ resource: "east.b" }), { kind: "capacity" }],
    ["an unbound part", withParts(main), { kind: "binding", message: 'r: the part "helper" of full is not bound' }],
    ["an unbound nested part", withParts(bind("main", "c0"), helper), { kind: "binding" }],
    ["an unknown part", withParts(main, helper, bind("spare", "c2")), { kind: "binding", resource: "c2" }],
    ["a part at the wrong depth", withParts(main, helper, bind("cache", "l2")), { kind: "binding", resource: "l2" }],
    ["a part that is bound twice", withParts(main, helper, bind("helper", "c2")), { kind: "binding", resource: "c2" }],
    ["two parts on one resource", withParts(main, bind("helper", "c0")), { kind: "binding", resource: "c0" }],
    ["a part of the wrong type", withParts(main, bind("helper", "disk")), { kind: "binding", resource: "disk" }],
    ["a part of another host", [{ ...root, resource: "blank" }, db, log], { kind: "binding", resource: "c0" }],
    ["a failing clause on parts", withParts(main, bind("helper", "c2")), { kind: "clause", left: 1, right: 2 }],
    ["a failing clause on instances", withLog({ implementation: "fast" }), { kind: "clause", left: 90, right: 100 }],
    ["a value that an instance lacks", withLog({ implementation: "mute" }), { kind: "clause", left: 90, right: null }],
    ["a cost that is missing", [root, { ...db, resource: "blank" }, log], { kind: "objective", path: ["db"] }],
    ["a cost that is infinite", [root, { ...db, implementation: "idle" }, log], { kind: "objective", path: [] }],
  ])("is caught: %s", (_, assignments, violation) => {
    const { valid, objective, violations } = check(assignments);
    expect({ valid, objective }).toEqual({ valid: false, objective: null });
    expect(violations).toContainEqual(expect.objectContaining(violation));
    expect(JSON.parse(JSON.stringify(violations))).toStrictEqual(violations);
  });

  test.each([
    ["an offline host", "watts = 3", "watts = 3 offline", { kind: "offline", resource: "b" }],
    ["an offline ancestor", "west:Rack {", "west:Rack { offline", { kind: "offline", resource: "c" }],
    ["an offline part", "bytes = 8", "bytes = 8 offline", { kind: "offline", resource: "l2" }],
    ["a host without room", "watts = 3", "watts = 3 capacity 0", { kind: "capacity", left: 1, right: 0 }],
    ["a value that a resource lacks", "bytes = 8", "", { kind: "clause", left: null, right: 4 }],
    ["a strict comparison of equals", "bytes = 8", "bytes = 4", { kind: "clause", left: 4, right: 4 }],
    ["a miss by one part in 1e12", "speed = 2", "speed = 1.999999999998", { kind: "clause", right: 2 }],
    ["a side that is not finite", "> size", "> -1 / 0", { kind: "clause", left: 8, right: null }],
    ["a request's clause", "size = 4", "size = 5", { kind: "clause", request: "r", left: 90, right: 100 }],
  ])("is caught: %s", (_, before, after, violation) => {
    expect(check(valid, text.replace(before, after)).violations).toEqual([expect.objectContaining(violation)]);
  });

  test("has every violation listed, in words too", () => {
    const { violations } = check(withLog({ resource: "b" }), text.replace("size = 4", "size = 8"));
    expect(violations.map(({ message }) => message)).toEqual([
      '"b" has capacity 1 but holds 2: r.db, r.log',
      "r: full requires cache.bytes > size, but the left side is 8 and the right side is 8",
      "r: the request requires quality >= 20 * size, but the left side is 90 and the right side is 160",
    ]);
  });
});

describe.skipIf(lacks(contestData))("the contest's published solutions", () => {
  test("get their published verdicts", () => {
    const verdicts = Object.entries(JSON.parse(readContestFile("expected.json")).solutions);
    expect(verdicts).toHaveLength(8);
    for (const [file, { valid, objective }] of verdicts) {
      const scenario = file.replace(/-(ilp-direct|aco|simple)/, "");
      const declarations = parseDeclarations(readContestFile(`scenarios/${scenario}`));
      const verdict = checkDeployments(declarations, parseSolution(readContestFile(`solutions/${file}`)));
      expect(verdict, file).toMatchObject({ valid, objective: valid ? expect.closeTo(objective, 4) : null });
    }
  });
});

test("only the first violations get a suggestion, since each looks through all names", () => {
  const strays = Array.from({ length: 100 }, (_, i) => ({ ...log, request: `r${i}`, resource: "twim" }));
  const unknown = check(strays).violations.filter(({ message }) => message.includes('unknown resource "twim"'));
  expect(unknown).toHaveLength(100);
  expect(unknown.filter(({ message }) => message.includes('did you mean "twin"')).length).toBe(20);
});
