import { expect } from "vitest";
import { chainTo, joinPath } from "../../src/language/addresses.js";
import { declarationsOf } from "../../src/model/model.js";
import { bruteForce } from "./brute-force.js";
import { addHarm, NO_HARM } from "./harm.js";

const costsOf = (assignments, { property }) => assignments.map(({ provides }) => provides[property] ?? 0);
const sumOf = (numbers) => numbers.reduce((sum, number) => sum + number, 0);

/** The resources that an assignment is bound to, from its host down to each of its implementation's parts. */
function bindingsOf({ components }, assignment) {
  const { implementations = [] } = components.get(assignment.component) ?? {};
  const { parts = [], consuming = [] } = implementations.find(({ name }) => name === assignment.implementation) ?? {};
  const bindings = [{ path: assignment.resourcePath, inside: assignment.parts }];
  for (const { name, parent } of parts.slice(1)) {
    const { resource = "", parts: inside = [] } =
      bindings[parent].inside.find(({ instance }) => instance === name) ?? {};
    bindings.push({ path: joinPath(bindings[parent].path, resource), inside });
  }
  const paths = bindings.map(({ path }) => path);
  return { paths, consumed: consuming.map(({ part }) => paths[part]) };
}

/** The overheads that count. */
function overheadsOf({ catalogue, resources }, assignments) {
  const paths = assignments.flatMap((assignment) => bindingsOf(catalogue, assignment).paths);
  return [...new Set(paths.flatMap((path) => chainTo(resources, path)))].map(({ overhead }) => overhead);
}

/**
 * Asserts that a plan is as good as the best that brute force finds, in each of the terms that plans are ranked by.
 * With `ties`, those include stops, moves and host changes.
 */
export function expectBest(model, plan, options = {}) {
  const { moveCost = 0, running = { assignments: [] } } = options;
  const declarations = declarationsOf(model);
  const best = bruteForce(declarations, options);
  expect(plan.status).toBe(best ? "optimal" : "infeasible");
  if (!best) return;

  const served = (assignments) => assignments.filter(({ path }) => path.length === 0).map(({ request }) => request);
  const priorities = (assignments) => served(assignments).map((name) => declarations.requests.get(name).priority);
  const [ours, theirs] = [priorities(plan.assignments), priorities(best.assignments)];
  for (const priority of [...ours]) {
    if (theirs.includes(priority)) for (const list of [ours, theirs]) list.splice(list.indexOf(priority), 1);
  }
  expect(Math.abs(sumOf(ours) - sumOf(theirs))).toBeLessThanOrEqual(1e-15 * sumOf(theirs));

  const placeOf = (one) => {
    const { request, path, component, implementation, resourcePath } = one;
    const { consumed } = bindingsOf(declarations.catalogue, one);
    return JSON.stringify([request, path, component, implementation, resourcePath, consumed]);
  };
  const places = new Set(plan.assignments.map(placeOf));
  const moves = running.assignments.filter(
    (one) => declarations.requests.has(one.request) && !places.has(placeOf(one)),
  );
  const names = new Set(served(plan.assignments));
  const harm = [...declarations.requests.keys()]
    .map((name) => {
      const kept = running.assignments.filter((one) => one.request === name && !moves.includes(one)).length;
      return best.rules.harmOf(name, { kept, isShed: !names.has(name) });
    })
    .reduce(addHarm, NO_HARM);
  expect(best.rules.allows(harm), "within maxMoves").toBe(true);
  for (const term of ["pin", "preempted", "brokenPin"]) expect(harm[term], term).toBe(best.harm[term]);

  const { objective } = model;
  const sign = objective.sense === "maximize" ? -1 : 1;
  const termsOf = ({ assignments }) => [...costsOf(assignments, objective), ...overheadsOf(declarations, assignments)];
  const costs = [plan, best].flatMap(termsOf);
  const rounding = 1e-12 * sumOf(costs.map(Math.abs));
  const excess = sign * (plan.objective - best.objective) + moveCost * (moves.length - best.moves);
  expect(Math.abs(excess)).toBeLessThanOrEqual(rounding + (moves.length === best.moves ? 0 : 1e-12 * moveCost));
  if (objective.aggregate === "maximum" && moves.length === best.moves) {
    expect(sumOf(termsOf(plan)) - best.sum).toBeLessThanOrEqual(rounding);
  }
  if (!options.ties) return;

  const slotOf = ({ request, path, component }) => JSON.stringify([request, path, component]);
  const hosts = new Map(plan.assignments.map((one) => [slotOf(one), one.resourcePath]));
  const hostChanges = moves.filter((one) => (hosts.get(slotOf(one)) ?? one.resourcePath) !== one.resourcePath).length;
  const surplus = [harm.stops - best.harm.stops, moves.length - best.moves, hostChanges - best.hostChanges];
  expect(surplus.find(Boolean) ?? 0, `needless stops, moves and host changes: ${surplus}`).toBeLessThanOrEqual(0);
}
