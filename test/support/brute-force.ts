import { evaluate, holds, referencesOf } from "../../src/language/expression.js";

/**
 * The best plan by trying them all, or null where none is valid. It ranks by priority served (with `shed`), then by the
 * objective worsened by `moveCost` for each move, then by the sum. A move is a `running` deployment of one of the model's
 * requests that does not keep both implementation and host. Pins are ignored.
 */
export function bruteForce(declarations, { shed = false, moveCost = 0, running = { assignments: [] } } = {}) {
  const { objective } = declarations.catalogue;
  const hosts = hostsOf(declarations.resources);
  const before = running.assignments.filter(({ request }) => declarations.requests.has(request));
  const search = { objective, hosts, before, sign: objective.sense === "maximize" ? -1 : 1 };

  let plans = [EMPTY];
  for (const request of declarations.requests.values()) {
    const served = treesFor(search, request, request.target, [])
      .filter(({ provided }) => allHold(request.requiring, (reference) => valueFor(request, provided, reference)))
      .map(({ plan }) => ({ ...plan, priority: decimal(request.priority) }));
    const options = undominated(search, shed ? [...served, EMPTY] : served);
    plans = undominated(
      search,
      plans.flatMap((plan) => options.flatMap((option) => join(plan, option) ?? [])),
    );
  }

  const results = plans.map(({ priority, sum, maximum, kept, deployments }) => {
    const value = objective.aggregate === "maximum" && deployments.length > 0 ? maximum : sum;
    const moves = before.length - kept;
    return { priority, value, sum, moves, deployments };
  });
  // Differences, so that a huge move cost does not swallow the objective.
  const worse = (a, b) => search.sign * (a.value - b.value) + moveCost * (a.moves - b.moves);
  const [best] = results.sort(
    (a, b) => Number(b.priority - a.priority) || worse(a, b) || a.sum - b.sum || a.moves - b.moves,
  );
  if (!best) return null;
  return {
    objective: best.value + 0,
    sum: best.sum,
    priorityServed: Number(`${best.priority}e-${DECIMALS}`),
    moves: best.moves,
    assignments: best.deployments.map(({ assignment }) => assignment),
  };
}

const EMPTY = { priority: 0n, sum: 0, maximum: -Infinity, kept: 0, deployments: [] };

/** Enough for the shortest spelling of any double. */
const DECIMALS = 340;

/** Exact, so that 0.1 + 0.2 ties with 0.3, and 1e-9 still counts beside 1e9. */
function decimal(number) {
  const [mantissa, exponent] = number.toExponential().split("e");
  const digits = mantissa.replace(".", "");
  return BigInt(digits) * 10n ** BigInt(DECIMALS + Number(exponent) - (digits.length - 1));
}

/** Both partial plans together, or undefined where that overfills a host. */
function join(a, b) {
  const deployments = [...a.deployments, ...b.deployments];
  const load = (host) => deployments.reduce((count, other) => count + (other.host === host ? 1 : 0), 0);
  if (b.deployments.some(({ host }) => load(host) > host.resource.capacity)) return undefined;
  const maximum = Math.max(a.maximum, b.maximum);
  return { priority: a.priority + b.priority, sum: a.sum + b.sum, maximum, kept: a.kept + b.kept, deployments };
}

/** Of partial plans that look alike to the rest of a plan, only the best can be part of the optimum. */
function undominated({ objective, sign }, plans) {
  const best = new Map();
  for (const plan of plans) {
    const hosts = plan.deployments.map(({ host }) => host.index).sort();
    const key = `${hosts} ${plan.kept} ${objective.aggregate === "maximum" ? plan.maximum : ""}`;
    const rival = best.get(key);
    if (!rival || (Number(plan.priority - rival.priority) || sign * (rival.sum - plan.sum)) > 0) best.set(key, plan);
  }
  return [...best.values()];
}

/** Every valid way to deploy a component with all that it requires, as `{ provided, plan }`. */
function treesFor(search, request, component, path) {
  const trees = [];
  for (const implementation of component.implementations) {
    const supplies = suppliesFor(search, request, implementation, path);
    for (const host of search.hosts.filter(({ resource }) => resource.type === implementation.parts[0].type)) {
      const bindings = bindingsFor(implementation.parts, [host.resource]);
      const place = { request: request.name, path, component: component.name, implementation: implementation.name };
      const kept = search.before.some((running) => isSame(running, place, host)) ? 1 : 0;
      for (const { instances, plans } of supplies) {
        for (const { bound, provided } of outcomes(request, implementation, bindings, instances)) {
          const cost = provided.get(search.objective.property) ?? 0;
          if (!Number.isFinite(cost)) continue;
          const deployments = [{ host, assignment: assign(place, implementation, host, bound, provided) }];
          const own = { priority: 0n, sum: cost, maximum: cost, kept, deployments };
          for (const plan of plans.flatMap((below) => join(own, below) ?? [])) trees.push({ provided, plan });
        }
      }
    }
  }
  return trees;
}

/** The ways to deploy an implementation's instances, grouped by the values that it reads of them. */
function suppliesFor(search, request, implementation, path) {
  const references = [
    ...implementation.requiring.flatMap(({ left, right }) => [left, ...referencesOf([right])]),
    ...[...implementation.providing.values()].flatMap(({ value }) => referencesOf([value])),
  ];
  let supplies = [{ instances: new Map(), plans: [EMPTY] }];
  for (const { name, component } of implementation.instances) {
    const read = references.filter(({ instance }) => instance === name);
    const groups = new Map();
    for (const { provided, plan } of treesFor(search, request, component, [...path, name])) {
      const key = read.map(({ property }) => provided.get(property)).join();
      if (!groups.has(key)) groups.set(key, { provided, plans: [] });
      groups.get(key).plans.push(plan);
    }
    supplies = [...groups.values()].flatMap((group) => {
      const options = undominated(search, group.plans);
      return supplies.map(({ instances, plans }) => ({
        instances: new Map(instances).set(name, group.provided),
        plans: undominated(
          search,
          plans.flatMap((plan) => options.flatMap((option) => join(plan, option) ?? [])),
        ),
      }));
    });
  }
  return supplies.filter(({ plans }) => plans.length > 0);
}

/** Every way to extend `bound` to a resource for each part. */
function bindingsFor(parts, bound) {
  if (bound.length === parts.length) return [bound];
  const { parent, type } = parts[bound.length];
  const isTaken = (resource) => bound.some((other, index) => other === resource && parts[index].parent === parent);
  return bound[parent].parts
    .filter((resource) => resource.type === type && !resource.offline && !isTaken(resource))
    .flatMap((resource) => bindingsFor(parts, [...bound, resource]));
}

/** One binding for each distinct set of provided values under which all clauses hold. */
function outcomes(request, { providing, requiring }, bindings, instances) {
  const distinct = new Map();
  for (const bound of bindings) {
    const read = ({ kind, name, part, instance, property }) => {
      if (kind === "meta") return request.meta.get(name) ?? NaN;
      if (kind === "part") return bound[part].values.get(property) ?? NaN;
      if (kind === "instance") return instances.get(instance).get(property) ?? NaN;
      return providing.has(property) ? evaluate(providing.get(property).value, read) : NaN;
    };
    if (!allHold(requiring, read)) continue;
    const provided = new Map([...providing].map(([property, { value }]) => [property, evaluate(value, read)]));
    distinct.set([...provided.values()].join(), { bound, provided });
  }
  return distinct.values();
}

const allHold = (clauses, read) =>
  clauses.every(({ left, comparator, right }) => holds(read(left), comparator, evaluate(right, read)));

const valueFor = (request, provided, { kind, name, property }) =>
  (kind === "meta" ? request.meta.get(name) : provided.get(property)) ?? NaN;

const isSame = (running, place, host) =>
  running.request === place.request &&
  running.path.join(".") === place.path.join(".") &&
  (running.component ?? place.component) === place.component &&
  running.implementation === place.implementation &&
  (running.resourcePath ? running.resourcePath === host.path : [host.name, host.path].includes(running.resource));

function assign(place, { parts }, host, bound, provided) {
  const below = (parent) =>
    parts.flatMap((part, index) =>
      part.parent === parent ? { instance: part.name, resource: bound[index].name, parts: below(index) } : [],
    );
  const provides = Object.fromEntries([...provided].filter(([, value]) => Number.isFinite(value)));
  return {
    ...place,
    resource: host.name,
    resourcePath: host.path,
    hostInstance: parts[0].name,
    parts: below(0),
    provides,
  };
}

function hostsOf(resources) {
  const flatten = (resource, path, offline) => [
    { resource, path, offline },
    ...resource.parts.flatMap((part) => flatten(part, `${path}.${part.name}`, offline || part.offline)),
  ];
  const all = [...resources.values()].flatMap((resource) => flatten(resource, resource.name, resource.offline));
  const isUnique = ({ name }) => all.filter(({ resource }) => resource.name === name).length === 1;
  return all
    .filter(({ resource, offline }) => resource.type.container && resource.capacity > 0 && !offline)
    .map(({ resource, path }, index) => ({ resource, path, index, name: isUnique(resource) ? resource.name : path }));
}
