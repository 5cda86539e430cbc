import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { generateScenario, parseModel, solve } from "../../src/index.js";
import { findResource } from "../../src/language/addresses.js";
import { printClause } from "../../src/language/print/clause.js";
import { declarationsOf } from "../../src/model/model.js";
import { arbitraryModel, randomEvent } from "../support/arbitrary-models.js";
import { bruteForce } from "../support/brute-force.js";

const HEADER = `
  container resource type Node { property heat  resource type CPU { property speed }  resource type GPU { } }
  container resource type Board { }
  property quality  property delay  property energy  meta size  minimize sum(energy)`;

const node = (name, speed, more = "") =>
  `resource ${name}:Node { heat = ${speed} ${more} resource cpu:CPU { speed = ${speed} } }`;
const contract = (name, ...lines) =>
  `contract ${name} { requires resource n of type Node with { cpu of type CPU } ${lines.join("  ")} }`;
const app = (...contracts) => `component App { ${contracts.join("\n")} }`;
const request = (name, more = "") => `request ${name} for App { meta size = 4  ${more} }`;
const needsDb = "requires component db of type Db";
const THREE = [node("a", 1), node("b", 2), node("c", 3)].join("\n");

async function reasons(text, options = { shed: true }) {
  const { unserved } = await solve(parseModel(`${HEADER}\n${text}`), options);
  return Object.fromEntries(unserved.map(({ request, reason }) => [request, reason]));
}

describe.each([true, false])("a request that cannot be served at all, with shed %s", (shed) => {
  const offers = app(
    contract("low", "providing quality = 1  providing delay = 1"),
    contract("high", "providing quality = size  providing delay = 9"),
  );
  const fast = app(contract("fast", "requiring cpu.speed >= size"));
  const db = (...lines) => `component Db { ${contract("store", ...lines)} }`;

  test.each(
    [
      [
        [THREE, offers, request("r", "requiring quality >= 5")],
        "no implementation of App meets quality >= 5: the best on offer is 4 from high",
      ],
      [
        [THREE, offers, request("r", "requiring delay < size / 8")],
        "no implementation of App meets delay < size / 8 (here 0.5): the best on offer is 1 from low",
      ],
      [
        [THREE, offers, request("r", "requiring quality >= 2  requiring delay <= 2")],
        "no implementation of App meets quality >= 2 and delay <= 2 at once",
      ],
      [
        [THREE, app(contract("top", needsDb, "requiring db.quality > 7")), db("providing quality = 7"), request("r")],
        "no implementation of Db meets db.quality > 7 for top of App: the best on offer is 7 from store",
      ],
      [
        [THREE, app(contract("small", "requiring size <= 3")), request("r")],
        "size <= 3 does not hold for small of App",
      ],
      [[THREE, offers, request("r", "requiring size <= 3")], "its own clause size <= 3 does not hold"],
      [[THREE, offers, request("r", "requiring size <= -3")], "its own clause size <= -3 does not hold"],
      [[THREE, app(), request("r")], "App has no implementation"],
      [
        [THREE, fast, request("r")],
        "no available host meets cpu.speed >= size (here 4) for fast of App: the nearest is 3 on c",
      ],
      [
        [THREE, node("d", 5, "offline"), node("e", 5, "capacity 0"), fast, request("r")],
        "no available host meets cpu.speed >= size (here 4) for fast of App: the nearest is 3 on c, " +
          "while d (offline) and e (capacity 0) would do",
      ],
      [
        ["resource a:Node { resource cpu:CPU { } }", fast, request("r")],
        "no available host meets cpu.speed >= size (here 4) for fast of App: none has a value for it",
      ],
      [
        ["resource a:Node { resource cpu:CPU { offline speed = 9 } }", fast, request("r")],
        "no available Node has a CPU to be the part cpu of fast of App, while a (a part is offline) would do",
      ],
      [["resource a:Board { }", fast, request("r")], "there is no host of type Node for fast of App"],
      [
        [node("a", 5, "offline"), fast, request("r")],
        "there is no available host of type Node for fast of App, while a (offline) would do",
      ],
      [
        [
          THREE,
          app(contract("cool", "requiring cpu.speed > 2  requiring n.heat > 0  requiring n.heat < 2")),
          request("r"),
        ],
        "no available host meets cpu.speed > 2 and n.heat < 2 at once for cool of App",
      ],
      [
        [THREE, app(contract("scaled", "providing quality = 2 * cpu.speed")), request("r", "requiring quality >= 7")],
        "no available host meets quality >= 7 for scaled of App: the nearest is 6 on c",
      ],
      [
        [node("a", 0), app(contract("slow", "providing energy = 1 / cpu.speed")), request("r")],
        "the energy of slow of App is not a finite number on any available host that meets its clauses",
      ],
      [
        [
          THREE,
          app(contract("top", needsDb, "requiring db.quality > n.heat")),
          db("providing quality = 1"),
          request("r"),
        ],
        "no implementations on available hosts meet db.quality > n.heat for top of App with all other clauses",
      ],
      [
        [app(...["v", "w", "x", "y", "z"].map((name) => contract(name, "requiring size < 1"))), request("r")],
        `${["v", "w", "x"].map((name) => `size < 1 does not hold for ${name} of App; `).join("")}and 2 more obstacles`,
      ],
      [
        [node("a", 1), node("b", 1, "offline"), app(contract("top", needsDb)), db(), request("r")],
        "even by itself it needs more hosts than there are: at least 2 deployments, with room for 1 on a; " +
          "b (offline) would suit too",
      ],
      [
        [
          THREE,
          app(contract("top", "requires component x, y of type Db")),
          db("requiring cpu.speed >= 3"),
          request("r"),
        ],
        "even by itself it needs more hosts than there are: its deployments of Db compete for c",
      ],
    ].map(([parts, reason]) => [reason, parts]),
  )("%s", async (reason, parts) => {
    expect(await reasons(parts.join("\n"), { shed })).toEqual({ r: reason });
  });
});

describe("a request that lost to others", () => {
  const fast = app(contract("fast", "requiring cpu.speed >= 2"));
  const crowd = [THREE, fast, request("r", "priority 3"), request("s", "priority 2"), request("t")].join("\n");

  test("names the hosts and who has them", async () => {
    expect((await reasons(crowd)).t).toMatch(
      /^the hosts that it needs for App are taken: b \(by [rs]\) and c \(by [rs]\)$/,
    );
  });

  test("says where some hosts are free, but too few", async () => {
    const pair = [app(contract("top", needsDb)), `component Db { ${contract("store")} }`];
    expect((await reasons([THREE, ...pair, request("r", "priority 2"), request("s")].join("\n"))).s).toMatch(
      /^too few suitable hosts are free for its 2 or more deployments; room is taken on \w \(by r\) and \w \(by r\)$/,
    );
  });

  test("names who competes for what in an infeasible plan", async () => {
    const reason = "it would fit by itself, but there is no room for all 3 requests: r, s and t compete for b and c";
    expect(await reasons(crowd, { shed: false })).toEqual({ r: reason, s: reason, t: reason });
  });

  test("names the request that makes a plan infeasible", async () => {
    const text = [THREE, fast, request("r"), request("s", "requiring size < 1")].join("\n");
    expect((await reasons(text, { shed: false })).r).toBe("it would fit by itself, but s cannot be served");
  });

  test.each([true, false])("has a short reason in a large fleet, with shed %s", async (shed) => {
    const model = parseModel(generateScenario("large"));
    model.apply(model.hosts.slice(30).map(({ path }) => ({ type: "resource.set", resource: path, available: false })));
    const { unserved } = await solve(model, { shed, gap: 1e-2 });
    expect(unserved.length).toBeGreaterThan(5);
    for (const { reason } of unserved) expect(reason.length).toBeLessThan(1000);
  });
});

describe("reasons are true", () => {
  const mapHosts = (declarations, change) => {
    const visit = (resource, path) => ({
      ...resource,
      ...change(resource, path),
      parts: resource.parts.map((part) => visit(part, `${path}.${part.name}`)),
    });
    return {
      ...declarations,
      resources: new Map([...declarations.resources].map(([name, top]) => [name, visit(top, name)])),
    };
  };
  const ample = (declarations) => mapHosts(declarations, ({ capacity }) => ({ capacity: 9 * capacity }));
  const fits = (declarations, request) =>
    bruteForce({ ...declarations, requests: new Map([[request.name, request]]) }) !== null;

  /** A request for one implementation without its instances, and with this clause alone. */
  function probe({ catalogue }, request, [component, name], clause) {
    const whole = catalogue.components.get(component).implementations.find((one) => one.name === name);
    const providing = new Map([...whole.providing].filter(([property]) => property !== "energy"));
    const implementation = { ...whole, instances: [], providing, requiring: [clause(whole)] };
    return { ...request, requiring: [], target: { name: component, implementations: [implementation] } };
  }

  /** The implementation's clause with this text, or else the demand on it. */
  function clauseOf(text, here, implementation) {
    const own = implementation.requiring.find((clause) => printClause(clause, implementation) === text);
    if (own && own.left.kind !== "instance") return own;
    const [left, comparator, right] = text.split(" ");
    const value = Number(here ?? right);
    return { left: { kind: "own", property: left.split(".").at(-1) }, comparator, right: { kind: "number", value } };
  }

  const CLAUSE = String.raw`((?:(?! and |, )[^;:])+?)(?: \(here (\S+)\))?`;
  const CLAIMS = {
    host: [
      new RegExp(
        String.raw`no available host meets ${CLAUSE} for (\w+) of (\w+)(?:: the nearest is (\S+) on ([\w.]+))?`,
        "g",
      ),
      ([text, here, name, component, nearest, host], { declarations, request }) => {
        const probeWith = (change) =>
          probe(declarations, request, [component, name], (whole) => ({ ...clauseOf(text, here, whole), ...change }));
        expect(fits(declarations, probeWith({}))).toBe(false);
        if (!host) return;
        const { path } = findResource(declarations.resources, host);
        const there = mapHosts(declarations, (_, other) => (other === path ? {} : { capacity: 0 }));
        expect(fits(there, probeWith({ comparator: "=", right: { kind: "number", value: Number(nearest) } }))).toBe(
          true,
        );
      },
    ],
    implementation: [
      new RegExp(String.raw`no implementation of (\w+) meets ${CLAUSE}(?: for \w+ of \w+)?:`, "g"),
      ([component, text, here], { declarations, request }) => {
        for (const { name } of declarations.catalogue.components.get(component).implementations) {
          const demand = () => clauseOf(text, here, { requiring: [] });
          expect(fits(declarations, probe(declarations, request, [component, name], demand))).toBe(false);
        }
      },
    ],
    tenants: [
      /([\w.]+) \(by ([^)]+)\)/g,
      ([host, tenants], { plan }) => {
        const there = plan.assignments.filter(({ resource }) => resource === host).map(({ request }) => request);
        expect(new Set(tenants.split(/, | and /))).toEqual(new Set(there));
      },
    ],
    offline: [
      /([\w.]+) \(offline\)/g,
      ([host], { declarations }) => expect(findResource(declarations.resources, host).available).toBe(false),
    ],
    culprit: [
      /but (.+) cannot be served/g,
      ([names], { declarations }) => {
        for (const name of names.split(/, | and /))
          expect(fits(declarations, declarations.requests.get(name))).toBe(false);
      },
    ],
  };

  const KINDS = {
    lost: /^(it would fit by itself|the hosts that it needs|too few suitable hosts are free)/,
    tooLarge: /^even by itself/,
    barred:
      /^(no implementation|no available|there is no (available )?host|the energy|its own clause|\S+ \S+ .* does not hold)/,
  };

  test("on random models, against brute force", async () => {
    const seen = new Set();
    const events = fc.array(fc.integer(), { maxLength: 4 });
    const property = fc.asyncProperty(arbitraryModel(), events, fc.boolean(), async (text, seeds, shed) => {
      const model = parseModel(text);
      for (const seed of seeds) model.apply(randomEvent(declarationsOf(model), seed));
      const declarations = declarationsOf(model);
      const plan = await solve(model, { shed });
      for (const { request: name, reason } of plan.unserved) {
        const request = declarations.requests.get(name);
        const kind = fits(declarations, request) ? "lost" : fits(ample(declarations), request) ? "tooLarge" : "barred";
        expect(reason).toMatch(KINDS[kind]);
        expect(reason).not.toMatch(/undefined|meet {2}|[: ]$/);
        seen.add(kind);
        for (const [claim, [pattern, check]] of Object.entries(CLAIMS)) {
          for (const [, ...groups] of reason.matchAll(pattern)) {
            check(groups, { declarations, request, plan });
            seen.add(claim);
          }
        }
      }
    });
    await fc.assert(property, { seed: 4, numRuns: 500 });
    expect(seen).toEqual(new Set([...Object.keys(KINDS), ...Object.keys(CLAIMS)]));
  });
});
