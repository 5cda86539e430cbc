import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkDeployments } from "../../src/check/check.js";
import { parseDeclarations } from "../../src/language/parse-model.js";
import { applyEvents } from "../../src/model/events/apply.js";
import { ADDITIONS, arbitraryModel, randomEvent } from "./arbitrary-models.js";
import { bruteForce } from "./brute-force.js";
import { readFixture } from "./environment.js";

const optima = ["expected", "additions"].flatMap((file) =>
  Object.entries(JSON.parse(readFixture(`cases/${file}.json`))),
);

test.each(optima)("%s has the optimum %s", (file, optimum) => {
  const declarations = parseDeclarations(readFixture(`cases/${file}`));
  const best = bruteForce(declarations);
  expect(best?.objective ?? null).toBe(optimum);
  if (best) expect(checkDeployments(declarations, best)).toMatchObject({ valid: true, objective: optimum });
});

describe("ranking", () => {
  /** One host for each of `watts`; a task costs its size times the watts, and a pair is two tasks. */
  const model = (watts, requests, objective = "minimize sum") =>
    parseDeclarations(`container resource type N { property watts } meta size property energy
      ${watts.map((value, k) => `resource n${k}:N { watts = ${value} }`).join(" ")}
      component Task { contract t { requires resource n of type N providing energy = size * n.watts } }
      component Pair { contract p { requires component other of type Task requires resource n of type N } }
      ${requests.map(([target, size, priority = 1], k) => `request r${k} for ${target} { meta size = ${size} priority ${priority} }`).join(" ")}
      ${objective}(energy)`);
  const on = (...hosts) => ({
    assignments: hosts.map((resource, k) => ({ request: `r${k}`, path: [], implementation: "t", resource })),
  });

  test("priorities add up as decimals", () => {
    const tied = model(
      [1, 1],
      [
        ["Task", 5, 0.1],
        ["Task", 5, 0.2],
        ["Pair", 1, 0.3],
      ],
    );
    expect(bruteForce(tied)).toBeNull();
    expect(bruteForce(tied, { shed: true })).toMatchObject({ priorityServed: 0.3, objective: 1 });
  });

  test("a tiny priority counts beside a huge one", () => {
    expect(
      bruteForce(
        model(
          [1, 1],
          [
            ["Task", 1, 1e9],
            ["Task", 5, 1e-9],
          ],
        ),
        { shed: true },
      ).objective,
    ).toBe(6);
  });

  test.each([
    ["minimize sum", "n1", 1.5, { objective: 1, moves: 1 }],
    ["minimize sum", "n1", 2.5, { objective: 3, moves: 0 }],
    ["maximize sum", "n0", 1.5, { objective: 3, moves: 1 }],
    ["maximize sum", "n0", 2.5, { objective: 1, moves: 0 }],
    ["minimize maximum", "n1", 2.5, { objective: 3, moves: 0 }],
  ])("%s from %s at a move cost of %d", (objective, host, moveCost, expected) => {
    expect(bruteForce(model([1, 3], [["Task", 1]], objective), { moveCost, running: on(host) })).toMatchObject(
      expected,
    );
  });

  test("shedding a running request is a move, and one that has left is none", () => {
    const best = bruteForce(
      model(
        [1],
        [
          ["Task", 1],
          ["Task", 1, 2],
        ],
      ),
      { shed: true, running: on("n0", "gone", "n0") },
    );
    expect(best).toMatchObject({ priorityServed: 2, moves: 2 });
  });

  test("among equal maxima the least sum wins", () => {
    const best = bruteForce(
      model(
        [3, 1, 2],
        [
          ["Task", 1],
          ["Task", 10],
        ],
        "minimize maximum",
      ),
    );
    expect(best).toMatchObject({ objective: 10, sum: 12 });
  });
});

describe("a running deployment that consumes of a part", () => {
  const model = (first, second) =>
    parseDeclarations(`container resource type N { resource type G { property share  property watts } }  property energy
      resource n:N { resource g0:G { share = 1  watts = 5  ${first} }  resource g1:G { share = 1  watts = 1  ${second} } }
      component Job { contract j {
        requires resource n of type N with { g of type G }  consuming g.share = 1  providing energy = g.watts } }
      request r for Job { }  minimize sum(energy)`);
  const running = bruteForce(model("", "offline"));

  test("moves when it is bound to another", () => {
    expect(bruteForce(model("", ""), { running, moveCost: 3 })).toMatchObject({ objective: 1, moves: 1 });
    expect(bruteForce(model("", ""), { running, moveCost: 5 })).toMatchObject({ objective: 5, moves: 0 });
  });

  test("may stay on a cordoned one, and may not go to one", () => {
    expect(bruteForce(model("cordoned", "cordoned"), { running })).toMatchObject({ objective: 5, moves: 0 });
    expect(bruteForce(model("cordoned", "cordoned"))).toBeNull();
  });
});

describe("arbitrary models", () => {
  function expectAccepted(declarations, best) {
    const { violations, objective } = checkDeployments(declarations, best);
    expect(violations).toEqual([]);
    const magnitude = best.assignments.reduce(
      (total, { provides }) => total + Math.abs(provides.energy ?? 0),
      Math.abs(best.sum),
    );
    expect(Math.abs(objective - best.objective)).toBeLessThanOrEqual(1e-14 * magnitude);
  }

  test("mostly have an optimum of several deployments, which the checker accepts", () => {
    const optima = fc.sample(arbitraryModel(), { seed: 1, numRuns: 300 }).flatMap((text) => {
      const declarations = parseDeclarations(text);
      const best = bruteForce(declarations);
      if (best) expectAccepted(declarations, best);
      return best ?? [];
    });
    expect(optima.length).toBeGreaterThan(180);
    expect(optima.length).toBeLessThan(290);
    expect(optima.filter(({ assignments }) => assignments.length > 2).length).toBeGreaterThan(90);
  });

  test("with additions, have optima that the checker accepts, before and after random events", () => {
    const texts = fc.sample(arbitraryModel({ additions: ADDITIONS }), { seed: 3, numRuns: 100 });
    const solved = texts.filter((text, run) => {
      let declarations = parseDeclarations(text);
      const best = bruteForce(declarations);
      if (best) expectAccepted(declarations, best);
      for (let step = 0; step < 3; step++) {
        declarations = applyEvents(declarations, randomEvent(declarations, 3 * run + step, { additions: ADDITIONS }));
      }
      const next = best && bruteForce(declarations, { running: best, moveCost: 1 });
      if (next) expectAccepted(declarations, next);
      return best;
    });
    expect(solved.length).toBeGreaterThan(35);
  });

  test("take random events of every type", () => {
    const types = new Set();
    fc.sample(arbitraryModel(), { seed: 2, numRuns: 30 }).forEach((text, run) => {
      let declarations = parseDeclarations(text);
      for (let step = 0; step < 40; step++) {
        const event = randomEvent(declarations, 40 * run + step, { pins: true });
        types.add(event.type);
        declarations = applyEvents(declarations, event);
      }
      const best = bruteForce(declarations, { shed: true });
      const requests = new Map(best.assignments.map(({ request }) => [request, declarations.requests.get(request)]));
      expectAccepted({ ...declarations, requests }, best);
    });
    expect(types.size).toBe(6);
  });
});
