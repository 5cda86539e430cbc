import { forEachResource, shortName } from "../../src/language/addresses.js";
import { COMPARATORS, dice, LEVELS, LIMITS, NEAR_ONE, OVERHEADS, PRIORITIES, RENAMINGS, TEXTS } from "./dice.js";

const MOST_HOSTS = 8;
const MOST_PARTS = 4;
const MOST_DEPLOYMENTS = 6;

/** A valid event that keeps a small model small. Only with `pins` or the addition "cordoned" can the optimum come to depend on the running plan. */
export function randomEvent({ catalogue, resources, requests }, seed, { pins = false, additions = [] } = {}) {
  const { pick, chance } = dice(seed);
  const maybe = (probability, fields) => (chance(probability) ? fields : {});
  const level = () => pick(LEVELS) * (chance(0.1) ? pick(NEAR_ONE) : 1);
  const levels = (names, probability) =>
    Object.fromEntries(names.filter(() => chance(probability)).map((name) => [name, level()]));
  // Few names, so that one that has left comes back, and one that was unique gets a twin.
  const freshName = (prefix, taken) => {
    const rename = additions.includes("any names") && chance(0.5) ? pick(RENAMINGS) : (name) => name;
    const names = Array.from({ length: taken.length + 2 }, (_, k) => rename(prefix + k));
    return pick(names.filter((name) => !taken.some((other) => other.name === name)));
  };

  const all = [];
  forEachResource(resources.values(), (resource, path) => all.push({ ...resource, path }));
  const address = ({ path }) => (chance(0.5) ? path : shortName(resources, path));
  const hosts = all.filter(({ type }) => type.container);
  const offline = all.filter((resource) => resource.offline);
  const measured = all.filter(({ type }) => type.properties.length > 0);
  const extensible = all.filter(
    ({ type, parts }) => parts.length < MOST_PARTS && type.types.some(({ container }) => !container),
  );
  const hostTypes = [
    ...new Set(
      [...catalogue.components.values()].flatMap(({ implementations }) =>
        implementations.map(({ parts }) => parts[0].type),
      ),
    ),
  ];
  const current = [...requests.values()];
  const needed = current.reduce((total, { target }) => total + sizeOf(target), 0);
  const targets = [...catalogue.components.values()].filter(
    (component) => needed + sizeOf(component) <= MOST_DEPLOYMENTS,
  );

  const given = (addition, candidates) => (additions.includes(addition) ? candidates : []);
  const labels = (probability) =>
    catalogue.labels.length > 0 && {
      labels: Object.fromEntries(
        catalogue.labels.map((label) => [label, chance(probability) ? pick(TEXTS[label] ?? ["a"]) : null]),
      ),
    };
  const newResource = (type, name) => ({
    name,
    resourceType: type.name,
    values: levels(type.properties, 0.95),
    ...labels(type.container ? 0.9 : 0.1),
    ...(additions.includes("overhead") && maybe(0.5, { overhead: pick(OVERHEADS) })),
    parts: partTypes(type).flatMap((part) =>
      pick([[0], [0, 1]]).map((k) => newResource(part, part.name.toLowerCase() + k)),
    ),
  });
  const demands = (target) => {
    const comparator = pick(COMPARATORS);
    const hasQuality = target.implementations.some(({ providing }) => providing.has("quality"));
    return {
      ...maybe(0.5, {
        requiring: hasQuality && chance(0.7) ? [`quality ${comparator} ${pick(LIMITS[comparator])}`] : [],
      }),
      ...maybe(0.3, { priority: pick(PRIORITIES) }),
    };
  };

  /** Each kind of event, with what it can be aimed at. */
  const kinds = [
    [hosts, (host) => ({ type: "resource.set", resource: address(host), available: chance(0.2) })],
    [all, (resource) => ({ type: "resource.set", resource: address(resource), available: chance(0.4) })],
    [offline, (resource) => ({ type: "resource.set", resource: address(resource), available: true })],
    [hosts, (host) => ({ type: "resource.set", resource: address(host), capacity: pick([0, 1, 2, 2, 3]) })],
    [
      measured,
      (resource) => ({
        type: "resource.set",
        resource: address(resource),
        values: levels(resource.type.properties, 0.8),
      }),
    ],
    [
      hosts.length < MOST_HOSTS ? hostTypes : [],
      (type) => {
        const parent = hosts.length > 0 && chance(0.2) ? pick(hosts) : undefined;
        const name = freshName("n", parent?.parts ?? [...resources.values()]);
        return { type: "resource.add", ...newResource(type, name), ...(parent && { parent: address(parent) }) };
      },
    ],
    [
      chance(0.5) ? extensible : [],
      (parent) => ({
        type: "resource.add",
        parent: address(parent),
        ...newResource(pick(partTypes(parent.type)), freshName("part", parent.parts)),
      }),
    ],
    [
      hosts.length > 2 ? pick([hosts, all]) : [],
      (resource) => ({ type: "resource.remove", resource: address(resource) }),
    ],
    [
      targets,
      (target) => ({
        type: "request.add",
        name: freshName("r", current),
        target: target.name,
        meta: levels(catalogue.metas, 1),
        ...labels(0.9),
        ...demands(target),
      }),
    ],
    [current, ({ name }) => ({ type: "request.set", request: name, meta: levels(catalogue.metas, 0.7) })],
    [current, ({ name, target }) => ({ type: "request.set", request: name, ...demands(target) })],
    [pins ? current : [], ({ name }) => ({ type: "request.set", request: name, pinned: chance(0.7) })],
    [current.length > 1 || chance(0.2) ? current : [], ({ name }) => ({ type: "request.remove", request: name })],
    ...[
      [given("unlimited capacity", hosts), () => ({ capacity: "unlimited" })],
      [given("overhead", all), () => ({ overhead: pick([0, ...OVERHEADS]) })],
      [given("cordoned", hosts), () => ({ cordoned: true })],
      [given("cordoned", all), ({ cordoned }) => ({ cordoned: !cordoned })],
      [catalogue.labels.length > 0 ? hosts : [], () => labels(0.8)],
      [catalogue.labels.length > 0 ? all : [], () => labels(0.6)],
    ].map(([candidates, fields]) => [
      candidates,
      (resource) => ({ type: "resource.set", resource: address(resource), ...fields(resource) }),
    ]),
    [
      catalogue.labels.length > 0 ? current : [],
      ({ name }) => ({ type: "request.set", request: name, ...labels(0.9) }),
    ],
  ];
  const [candidates, make] = pick(kinds.filter(([candidates]) => candidates.length > 0));
  return make(pick(candidates));
}

const partTypes = (type) => type.types.filter(({ container }) => !container);

/** The most deployments that one instance of the component can need. */
const sizeOf = ({ implementations }) =>
  Math.max(
    1,
    ...implementations.map(({ instances }) => instances.reduce((total, { component }) => total + sizeOf(component), 1)),
  );
