import { joinPath, shortName } from "../../src/language/addresses.js";
import { evaluate, holds, referencesOf } from "../../src/language/expression.js";
import { addHarm, harmRules, NO_HARM } from "./harm.js";

/**
 * The best plan by trying them all, or null where none is valid. It ranks by pins, `preempt`, priority served (with
 * `shed`), then by the objective worsened by `moveCost` for each move, then by the sum, and last by stops, moves and host
 * changes. A move is a `running` deployment of one of the model's requests that does not keep its implementation, its
 * host and the parts that it consumes of. Only what is kept may be on a cordoned resource. Overheads count in `sum`.
 */
export function bruteForce(declarations, options = {}) {
  const { shed = false, moveCost = 0, running = { assignments: [] } } = options;
  const { objective } = declarations.catalogue;
  const hosts = hostsOf(declarations.resources);
  const before = running.assignments.filter(({ request }) => declarations.requests.has(request));
  const search = { objective, hosts, before, sign: objective.sense === "maximize" ? -1 : 1 };

  const ways = [...declarations.requests.values()].map((request) => {
    const served = treesFor(search, request, request.target, [])
      .filter(() => labelsHold(request.labelClauses, request, []))
      .filter(({ provided }) => allHold(request.requiring, (reference) => valueFor(request, provided, reference)))
      .map(({ plan }) => ({ ...plan, priority: decimal(request.priority) }));
    const size = before.filter((one) => one.request === request.name).length;
    const asItIs = served.find(({ kept, deployments }) => kept === size && deployments.length === size);
    return { request, served, size, asItIs };
  });
  const rules = harmRules(ways, options, decimal);

  let plans = [EMPTY];
  for (const { request, served } of ways) {
    const judged = (shed ? [...served, EMPTY] : served).map((plan) => ({
      ...plan,
      harm: rules.harmOf(request.name, { ...plan, isShed: plan === EMPTY }),
    }));
    const options = undominated(search, judged);
    plans = undominated(
      search,
      plans.flatMap((plan) => options.flatMap((option) => join(plan, option) ?? [])),
    );
  }

  const allowed = plans.filter(({ harm }) => rules.allows(harm));
  const results = allowed.map(({ priority, sum: costs, maximum, kept, hostChanges, harm, deployments }) => {
    const sum = inUse(deployments).reduce((total, { resource }) => total + search.sign * resource.overhead, costs);
    const value = objective.aggregate === "maximum" && deployments.length > 0 ? maximum : sum;
    const moves = before.length - kept;
    return { priority, value, sum, moves, hostChanges, harm, deployments };
  });
  // Differences, so that a huge move cost does not swallow the objective.
  const worse = (a, b) => search.sign * (a.value - b.value) + moveCost * (a.moves - b.moves);
  const [best] = results.sort(
    (a, b) =>
      a.harm.pin - b.harm.pin ||
      Number(a.harm.preempted - b.harm.preempted) ||
      Number(b.priority - a.priority) ||
      a.harm.brokenPin - b.harm.brokenPin ||
      worse(a, b) ||
      search.sign * (a.sum - b.sum) ||
      a.harm.stops - b.harm.stops ||
      a.moves - b.moves ||
      a.hostChanges - b.hostChanges,
  );
  if (!best) return null;
  return {
    objective: best.value + 0,
    sum: best.sum,
    priorityServed: Number(`${best.priority}e-${DECIMALS}`),
    moves: best.moves,
    hostChanges: best.hostChanges,
    harm: best.harm,
    rules,
    assignments: best.deployments.map(({ assignment }) => assignment),
  };
}

const EMPTY = { priority: 0n, sum: 0, maximum: -Infinity, kept: 0, hostChanges: 0, harm: NO_HARM, deployments: [] };

/** Enough for the shortest spelling of any double. */
const DECIMALS = 340;

/** Exact, so that 0.1 + 0.2 ties with 0.3, and 1e-9 still counts beside 1e9. */
function decimal(number) {
  const [mantissa, exponent] = number.toExponential().split("e");
  const digits = mantissa.replace(".", "");
  return BigInt(digits) * 10n ** BigInt(DECIMALS + Number(exponent) - (digits.length - 1));
}

/** Both partial plans together, or undefined where that overfills a host or overdraws a value. */
function join(a, b) {
  const deployments = [...a.deployments, ...b.deployments];
  const load = (host) => deployments.reduce((count, other) => count + (other.host === host ? 1 : 0), 0);
  if (b.deployments.some(({ host }) => load(host) > host.resource.capacity)) return undefined;
  if (b.deployments.some(({ amounts }) => amounts.length > 0) && isOverdrawn(deployments)) return undefined;
  const maximum = Math.max(a.maximum, b.maximum);
  const counts = { kept: a.kept + b.kept, hostChanges: a.hostChanges + b.hostChanges, harm: addHarm(a.harm, b.harm) };
  return { priority: a.priority + b.priority, sum: a.sum + b.sum, maximum, ...counts, deployments };
}

/** The totals that are consumed, as `{ used, total }` by resource and property. */
function usageOf(deployments) {
  const usage = new Map();
  for (const { key, amount, total } of deployments.flatMap(({ amounts }) => amounts)) {
    usage.set(key, { used: (usage.get(key)?.used ?? 0) + amount, total });
  }
  return usage;
}

const isOverdrawn = (deployments) =>
  [...usageOf(deployments).values()].some(({ used, total }) => used - total > 1e-12 * Math.abs(total));

/** The resources whose overhead counts. */
const inUse = (deployments) => [...new Set(deployments.flatMap(({ charged }) => charged))];

/** Of partial plans that look alike to the rest of a plan, only the best can be part of the optimum. */
function undominated({ objective, sign }, plans) {
  const best = new Map();
  for (const plan of plans) {
    const hosts = plan.deployments.map(({ host }) => host.index).sort();
    const usage = [...usageOf(plan.deployments)].map(([key, { used }]) => `${key}=${used}`).sort();
    const charged = inUse(plan.deployments)
      .map(({ index }) => index)
      .sort();
    const key = `${hosts} ${usage} ${charged} ${plan.kept} ${plan.hostChanges} ${Object.values(plan.harm)} ${objective.aggregate === "maximum" ? plan.maximum : ""}`;
    const other = best.get(key);
    if (!other || (Number(plan.priority - other.priority) || sign * (other.sum - plan.sum)) > 0) best.set(key, plan);
  }
  return [...best.values()];
}

/** Every valid way to deploy a component with all that it requires, as `{ provided, host, plan }`. */
function treesFor(search, request, component, path) {
  const trees = [];
  for (const implementation of component.implementations) {
    const supplies = suppliesFor(search, request, implementation, path);
    for (const host of search.hosts.filter(({ resource }) => resource.type === implementation.parts[0].type)) {
      const bindings = bindingsFor(implementation.parts, [host]);
      const place = { request: request.name, path, component: component.name, implementation: implementation.name };
      const running = search.before.find((one) => isSame(one, place, host));
      const hostChanges = Number(search.before.some((one) => isSameSlot(one, place) && !isOn(one, host)));
      for (const { instances, hosts, plans } of supplies) {
        if (!implementation.placing.every((line) => isPlaced(line, [host, ...hosts]))) continue;
        for (const outcome of outcomes(request, implementation, bindings, instances, running)) {
          const { bound, provided, amounts, charged, kept } = outcome;
          const cost = provided.get(search.objective.property) ?? 0;
          if (!Number.isFinite(cost)) continue;
          const deployments = [
            { host, amounts, charged, assignment: assign(place, implementation, host, bound, provided) },
          ];
          if (isOverdrawn(deployments)) continue;
          const own = { priority: 0n, sum: cost, maximum: cost, kept, hostChanges, harm: NO_HARM, deployments };
          for (const plan of plans.flatMap((below) => join(own, below) ?? [])) trees.push({ provided, host, plan });
        }
      }
    }
  }
  return trees;
}

/** The ways to deploy an implementation's instances, grouped by the values that it reads and the hosts that it places. */
function suppliesFor(search, request, implementation, path) {
  const references = [
    ...implementation.requiring.flatMap(({ left, right }) => [left, ...referencesOf([right])]),
    ...[...implementation.providing.values(), ...implementation.consuming].flatMap(({ value }) =>
      referencesOf([value]),
    ),
  ];
  let supplies = [{ instances: new Map(), hosts: [], plans: [EMPTY] }];
  for (const [index, { name, component }] of implementation.instances.entries()) {
    const isMember = implementation.placing.some(({ members }) => members.includes(index));
    const read = references.filter(({ instance }) => instance === name);
    const groups = new Map();
    for (const { provided, host, plan } of treesFor(search, request, component, [...path, name])) {
      const key = [isMember && host.index, ...read.map(({ property }) => provided.get(property))].join();
      if (!groups.has(key)) groups.set(key, { provided, host, plans: [] });
      groups.get(key).plans.push(plan);
    }
    supplies = [...groups.values()].flatMap((group) => {
      const options = undominated(search, group.plans);
      return supplies.map(({ instances, hosts, plans }) => ({
        hosts: [...hosts, group.host],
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
  return bound[parent].inside
    .filter((node) => node.resource.type === type && !node.resource.offline && !bound.includes(node))
    .flatMap((node) => bindingsFor(parts, [...bound, node]));
}

/** Of the bindings under which all clauses hold, one for each distinct effect on the rest of a plan. */
function outcomes(request, implementation, bindings, instances, running) {
  const { parts, providing, requiring, consuming, labelClauses } = implementation;
  const distinct = new Map();
  for (const bound of bindings) {
    const read = ({ kind, name, part, instance, property }) => {
      if (kind === "meta") return request.meta.get(name) ?? NaN;
      if (kind === "part") return bound[part].resource.values.get(property) ?? NaN;
      if (kind === "instance") return instances.get(instance).get(property) ?? NaN;
      return providing.has(property) ? evaluate(providing.get(property).value, read) : NaN;
    };
    if (!allHold(requiring, read) || !labelsHold(labelClauses, request, bound)) continue;
    const amounts = consuming.map(({ part, property, value }) => ({
      key: `${bound[part].index}.${property}`,
      amount: evaluate(value, read),
      total: bound[part].resource.values.get(property),
    }));
    if (amounts.some(({ amount, total }) => !(amount >= 0 && amount < Infinity) || total === undefined)) continue;
    const stays = (part) => runningAt(running, parts, bound, part) !== undefined;
    const kept = stays(0) && consuming.every(({ part }) => stays(part)) ? 1 : 0;
    if (bound.some((node, part) => isCordoned(node) && !(kept && stays(part)))) continue;
    const charged = [...new Set(bound.flatMap(chainOf))].filter(({ resource }) => resource.overhead > 0);
    const provided = new Map([...providing].map(([property, { value }]) => [property, evaluate(value, read)]));
    const effect = JSON.stringify([[...provided.values()].join(), amounts, charged.map(({ index }) => index), kept]);
    distinct.set(effect, { bound, provided, amounts, charged, kept });
  }
  return distinct.values();
}

/** The running deployment's binding of a part, if it is to the same resource. */
function runningAt(running, parts, bound, part) {
  if (part === 0) return running;
  return runningAt(running, parts, bound, parts[part].parent)?.parts?.find(
    ({ instance, resource }) => instance === parts[part].name && resource === bound[part].resource.name,
  );
}

/** From the resource itself outwards. */
const chainOf = (node) => (node ? [node, ...chainOf(node.around)] : []);
const isCordoned = (node) => chainOf(node).some(({ resource }) => resource.cordoned);
const textOf = (node, label) => node && (node.resource.labels.get(label) ?? textOf(node.around, label));

function labelsHold(clauses, request, bound) {
  const read = ({ kind, part, label }) => (kind === "request" ? request.labels.get(label) : textOf(bound[part], label));
  return clauses.every(({ left, negated, right }) => {
    const [text, ...others] = [read(left), ...(right.texts ?? [read(right)])];
    return text !== undefined && others[0] !== undefined && (negated ? text !== others[0] : others.includes(text));
  });
}

/** `hosts` holds the deployment's own, and then those of its instances. */
function isPlaced({ members, relation, by }, hosts) {
  const places = members.map((member) => {
    const host = hosts[member + 1];
    if (by?.kind === "label") return textOf(host, by.label);
    return by ? chainOf(host).find(({ resource }) => resource.type === by.type) : host;
  });
  return !places.includes(undefined) && new Set(places).size === (relation === "apart" ? places.length : 1);
}

const allHold = (clauses, read) =>
  clauses.every(({ left, comparator, right }) => holds(read(left), comparator, evaluate(right, read)));

const valueFor = (request, provided, { kind, name, property }) =>
  (kind === "meta" ? request.meta.get(name) : provided.get(property)) ?? NaN;

const isSameSlot = (running, place) =>
  running.request === place.request &&
  running.path.join(".") === place.path.join(".") &&
  (running.component ?? place.component) === place.component;

const isOn = (running, host) =>
  running.resourcePath ? running.resourcePath === host.path : [host.name, host.path].includes(running.resource);

const isSame = (running, place, host) =>
  isSameSlot(running, place) && running.implementation === place.implementation && isOn(running, host);

function assign(place, { parts }, host, bound, provided) {
  const below = (parent) =>
    parts.flatMap((part, index) =>
      part.parent === parent ? { instance: part.name, resource: bound[index].resource.name, parts: below(index) } : [],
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

/** Each resource becomes a node that knows those `around` and `inside` it. */
function hostsOf(resources) {
  const all = [];
  const add = (resource, around) => {
    const node = { resource, around, path: joinPath(around?.path ?? "", resource.name), index: all.length };
    all.push(node);
    return Object.assign(node, { inside: resource.parts.map((part) => add(part, node)) });
  };
  for (const resource of resources.values()) add(resource);
  const isOnline = (node) => !chainOf(node).some(({ resource }) => resource.offline);
  const hosts = all.filter((node) => node.resource.type.container && node.resource.capacity > 0 && isOnline(node));
  return hosts.map((host) => Object.assign(host, { name: shortName(resources, host.path) }));
}
