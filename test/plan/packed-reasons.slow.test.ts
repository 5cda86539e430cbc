import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FORMULATIONS } from "../../src/engine/formulations.js";
import { LiveIlp } from "../../src/ilp/live-ilp.js";
import { parseModel, solve } from "../../src/index.js";
import { findResource } from "../../src/language/addresses.js";
import { declarationsOf } from "../../src/model/model.js";
import { reasonsFor } from "../../src/plan/reasons/reasons.js";
import { ADDITIONS } from "../support/arbitrary-additions.js";
import { arbitraryModel } from "../support/arbitrary-models.js";
import { bruteForce } from "../support/brute-force.js";
import { tightModels } from "../support/tight-models.js";

describe("on random models, against brute force", () => {
  const only = (declarations, requests) => ({
    ...declarations,
    requests: new Map(requests.map((one) => [one.name, one])),
  });

  /** Whether it can be served while the assignments stay as they are. */
  function fitsBeside(declarations, request, assignments) {
    const pinned = [...new Set(assignments.map((one) => one.request))].map((name) => ({
      ...declarations.requests.get(name),
      pinned: true,
    }));
    const best = bruteForce(only(declarations, [...pinned, request]), { shed: true, running: { assignments } });
    return best.assignments.some((one) => one.request === request.name);
  }

  function withoutDefaultCapacity(declarations) {
    const lifted = (resource) => ({
      ...resource,
      capacity: resource.statesCapacity || resource.type.capacity !== undefined ? resource.capacity : Infinity,
      parts: resource.parts.map(lifted),
    });
    return {
      ...declarations,
      resources: new Map([...declarations.resources].map(([name, top]) => [name, lifted(top)])),
    };
  }

  const KINDS = {
    fits: /^it fits on the free hosts/,
    lost: /^(?!even by itself)(?!.*even with nothing running).*(is free is|free at once|much free|has free|are taken|beside what runs|into the free|has a value)/,
    barred:
      /^(even by itself|its own clause|no implementation|no available|there is no|the energy|the amount)|does not hold|cannot be|nothing running|no suitable|than any suitable|available(?! beside)/,
  };

  test("a reason tells truly whether the request fits by itself, beside the others, and without the default capacity", async () => {
    const seen = new Set();
    const additions = ADDITIONS.filter((one) => one !== "any names" && one !== "end-to-end");
    const models = fc.oneof(
      { arbitrary: tightModels(), weight: 4 },
      arbitraryModel({ additions, always: ["consuming"] }),
    );
    const property = fc.asyncProperty(models, fc.nat(), fc.boolean(), async (text, dropped, isPaper) => {
      const declarations = declarationsOf(parseModel(text));
      const names = [...declarations.requests.keys()];
      const plan = await solve(parseModel(text), { shed: true, timeLimit: 1e-6 });
      const assignments = plan.assignments.filter(({ request }) => request !== names[dropped % (names.length + 1)]);
      const formulation = isPaper && !text.includes("placing") ? FORMULATIONS.paper : FORMULATIONS.pooled;
      const ilp = new LiveIlp(declarations, formulation, { shed: true, moveCost: 0 }).of(declarations);
      if (!ilp.packed) return;
      const unserved = names.filter((name) => !assignments.some(({ request }) => request === name));

      for (const { request: name, reason } of await reasonsFor(ilp, unserved, assignments, async () => {})) {
        const request = declarations.requests.get(name);
        const kind = !fitsBeside(declarations, request, [])
          ? "barred"
          : fitsBeside(declarations, request, assignments)
            ? "fits"
            : "lost";
        expect(reason, kind).toMatch(KINDS[kind]);
        expect(reason).not.toMatch(/undefined|NaN|Infinity|meet {2}|[: ]$/);
        seen.add(kind);

        const beside = kind === "barred" ? [] : assignments;
        const isCapped = kind !== "fits" && fitsBeside(withoutDefaultCapacity(declarations), request, beside);
        if (!reason.startsWith("even by itself it needs"))
          expect(reason.includes("default capacity"), reason).toBe(isCapped);
        if (isCapped) seen.add("default capacity");

        const shortage = /needs (\S+) (?:\S+ )?of (\w+)[^,;]*, and the most that is free is (\S+) on ([\w.]+)/g;
        for (const [, amount, property, free, where] of reason.matchAll(shortage)) {
          const { path, resource } = findResource(declarations.resources, where);
          const taken = beside
            .flatMap(({ consumes }) => consumes)
            .filter((one) => one.resourcePath === path && one.property === property);
          expect(Number(free)).toBeCloseTo(
            taken.reduce((left, one) => left - one.amount, resource.values.get(property)),
            9,
          );
          expect(Number(free)).toBeLessThan(Number(amount));
          seen.add("amounts");
        }
      }
    });
    await fc.assert(property, { seed: 4, numRuns: Number(process.env.RUNS ?? 1) * 400, endOnFailure: true });
    expect(seen).toEqual(new Set([...Object.keys(KINDS), "default capacity", "amounts"]));
  });
});
