import fc from "fast-check";
import { additionsFor } from "./arbitrary-additions.js";
import { COMPARATORS, dice, LEVELS, LIMITS, NEAR_ONE, PRIORITIES } from "./dice.js";

export { ADDITIONS } from "./arbitrary-additions.js";
export { randomEvent } from "./random-events.js";

/** What a model may use beyond the contest's restrictions. */
export const FEATURES = [
  "comparators",
  "several properties",
  "provisions read hardware",
  "demands read hardware",
  "costs that do not split",
  "several instances",
  "diamonds",
  "renamed instances",
  "several parts",
  "nested parts",
  "nested containers",
  "capacity",
  "offline",
  "missing values",
  "negative costs",
  "objectives",
  "priorities",
  "wide coefficients",
  "near ties",
  "overload",
];

/** Texts of models that brute force solves in milliseconds. A failing one shrinks to fewer features. Each of the
 * `additions` is on in about half of them, and what is in `always` is on in all. */
export function arbitraryModel({ without = [], additions = [], always = [] } = {}) {
  const features = [...FEATURES, ...additions].filter((feature) => !without.includes(feature));
  const switches = fc.tuple(...features.map(() => fc.boolean()));
  return fc
    .noBias(fc.tuple(fc.noShrink(fc.integer()), switches))
    .map(([seed, isOn]) => randomModel(seed, [...always, ...features.filter((_, index) => isOn[index])]));
}

export function randomModel(seed, features = FEATURES) {
  const { pick, chance } = dice(seed);
  const uses = (feature, probability = 1) => chance(probability) && features.includes(feature);
  const nudge = (value) => value * (uses("near ties", 0.3) ? pick(NEAR_ONE) : 1);
  const more = additionsFor(seed, features);
  const draw = { more, pick, chance, uses, nudge, level: () => nudge(pick(LEVELS)) };

  const components = [];
  for (const name of ["C", "B", "A"].slice(pick([0, 0, 0, 1, 1, 2])))
    components.push(component(draw, name, components));

  const requests = [];
  let needed = 0;
  for (const name of ["r0", "r1", "r2"].slice(0, pick([1, 2, 2, 3, 3]))) {
    const target = needed === 0 ? components.at(-1) : pick(components);
    if (needed + target.size > MOST_DEPLOYMENTS) continue;
    needed += target.size;
    requests.push(request(draw, name, target));
  }

  const hosts = uses("overload", 0.3) ? Math.max(1, needed - pick([1, 2])) : Math.min(6, needed + pick([1, 1, 2]));
  const objective = uses("objectives", 0.9) ? pick(["minimize maximum", "maximize sum"]) : "minimize sum";
  return [
    more.typeCapacity ? HEADER.replace("type Node {", `$& ${more.typeCapacity}`) : HEADER,
    ...more.declarations,
    ...fleet(draw, more.hosts(hosts)),
    ...components.map(({ text }) => text),
    ...requests,
    `${objective}(energy)\n`,
  ].join("\n");
}

const MOST_DEPLOYMENTS = 5;

const HEADER = `resource type Rack { }
container resource type Node {
  using property watts  using property heat
  resource type CPU { property speed  resource type Cache { property bytes } }
}
container resource type Board { using property watts  using property heat }
property watts  property heat  property quality  property delay  property energy
meta size  meta rate`;

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const block = (head, lines) =>
  [`${head} {`, ...lines.filter(Boolean).map((line) => line.replace(/^/gm, "  ")), "}"].join("\n");

function fleet({ more, pick, uses, level }, hosts) {
  const value = (property) =>
    !uses("missing values", 0.06) && `${property} = ${uses("missing values", 0.03) ? 0 : level()}`;
  const resource = (name, type, ...items) =>
    `resource ${more.name(name)}:${type} { ${[uses("offline", 0.06) && "offline", ...more.resource(type), ...items].filter(Boolean).join(" ")} }`;
  const host = (name, type, ...parts) => {
    const capacity = uses("capacity", 0.4) && `capacity ${pick([0, 2, 2, 2, 3])}`;
    return resource(name, type, capacity || more.capacity(), value("watts"), value("heat"), ...parts);
  };
  const cache = (k) => resource(`l${k}`, "Cache", value("bytes"));
  const cpu = (k) =>
    resource(`cpu${k}`, "CPU", value("speed"), ...times(uses("nested parts") ? pick([1, 1, 2]) : 0, cache));

  const nodes = [];
  for (let k = 0; k < hosts; k++) {
    const cpus = times(uses("several parts") ? pick([2, 2, 3]) : 1, cpu);
    const inner = uses("nested containers", 0.2) && nodes.pop();
    const board = k < 2 && uses("nested containers", 0.8) && host("board", "Board");
    const node = host(`n${k}`, "Node", ...cpus, inner, board);
    const isInRack = more.isInRack();
    const neighbour = isInRack && k % 2 === 1 && nodes.pop();
    nodes.push(uses("nested containers", 0.2) || isInRack ? resource(`rack${k}`, "Rack", neighbour, node) : node);
  }
  return nodes;
}

/** `size` is the most deployments that one instance of it can need. */
function component(draw, name, lower) {
  const contracts = times(draw.pick([1, 2, 2, 3]), (k) => contract(draw, `v${k}`, instances(draw, lower)));
  const size = Math.max(...contracts.map(({ size }) => size));
  return {
    name,
    size,
    text: block(
      `component ${name}`,
      contracts.map(({ text }) => text),
    ),
  };
}

function instances({ pick, chance, uses }, lower) {
  const required = lower.length > 0 && chance(0.85) ? [lower.at(-1)] : [];
  if (lower.length > 1 && uses("diamonds", 0.7)) required.push(lower[0]);
  if (required.length > 0 && uses("several instances", 0.6)) required.push(pick(required));
  while (sizeOf(required) > 4) required.pop();
  // With these names, alternatives differ on what they call a component, and on which component a name stands for.
  const names = uses("renamed instances") && pick(["xyz", "yxz", "zxy"]);
  return required.map((component, k) => ({
    name: names ? names[k] : `${component.name.toLowerCase()}${k}`,
    component,
  }));
}

const sizeOf = (required) => required.reduce((total, { size }) => total + size, 1);

function contract(draw, name, required) {
  const { more, pick, chance, uses, level, nudge } = draw;
  const names = required.map(({ name }) => name);
  const { host, readings, joint } = hardware(draw);
  const reading = () => pick(readings);
  const provision = () =>
    uses("provisions read hardware", 0.6)
      ? pick([reading(), `5 - ${reading()}`, `${reading()} * size / 2`])
      : pick([level(), level(), level(), "rate + 1"]);
  const demand = (path) => {
    if (!uses("demands read hardware", 0.5)) return clause(draw, path);
    const comparator = uses("comparators") ? pick(COMPARATORS) : ">=";
    const slack = comparator.startsWith(">") ? -pick([0, 1, 1]) : comparator.startsWith("<") ? pick([0, 1, 1]) : 0;
    return `requiring ${path} ${comparator} ${nudge(1)} * ${reading()} + ${slack}`;
  };
  const hasDelay = uses("several properties") && !uses("missing values", 0.1);

  const text = block(`contract ${name}`, [
    ...required.map(({ name, component }) => `requires component ${name} of type ${component.name}`),
    `requires resource ${host}`,
    chance(0.5) && clause(draw, reading()),
    joint && chance(0.7) && `requiring ${pick(joint)}`,
    ...required.flatMap(({ name }) => [
      chance(0.75) && demand(`${name}.quality`),
      uses("several properties", 0.35) && demand(`${name}.delay`),
    ]),
    chance(0.1) && clause(draw, "quality"),
    ...more.contract(names, readings),
    `providing quality = ${more.endToEnd(more.value(provision()), "quality", names)}`,
    hasDelay && `providing delay = ${more.endToEnd(chance(0.2) ? "5 - quality" : provision(), "delay", names)}`,
    !uses("missing values", 0.1) && `providing energy = ${more.cost(more.value(cost(draw, reading)), names)}`,
  ]);
  return { text, size: sizeOf(required.map(({ component }) => component)) };
}

/** A host requirement, the paths that it lets a contract read, and clauses that tie its parts together. */
function hardware({ chance, uses }) {
  const readings = ["n.watts", "n.heat"];
  if (uses("nested containers", 0.15)) return { host: "n of type Board", readings };
  if (chance(0.2)) return { host: "n of type Node", readings };
  const [isNested, isPair] = [uses("nested parts", 0.6), uses("several parts", 0.6)];
  const parts = `p of type CPU${isNested ? " with { c of type Cache }" : ""}${isPair ? " q of type CPU" : ""}`;
  const joint = [
    ...(isPair
      ? ["p.speed >= q.speed", "p.speed != q.speed", "q.speed <= 6 - p.speed", "q.speed >= n.heat / p.speed"]
      : []),
    ...(isNested ? ["c.bytes >= p.speed - 1", "n.p.c.bytes < 2 * n.watts"] : []),
  ];
  readings.push("p.speed", "n.p.speed", ...(isPair ? ["q.speed", "q.speed"] : []), ...(isNested ? ["c.bytes"] : []));
  return { host: `n of type Node with { ${parts} }`, readings, joint: joint.length > 0 && joint };
}

function clause({ pick, chance, uses, nudge }, path) {
  const comparator = uses("comparators") ? pick(COMPARATORS) : ">=";
  const limit = nudge(pick(LIMITS[comparator]));
  if (chance(0.2)) return `requiring ${path} ${comparator} ${limit} * size / 2`;
  const scale = uses("wide coefficients", 0.3) && pick([1e-6, 1e9]);
  return `requiring ${path} ${comparator} ${scale ? `${limit * scale} / ${scale}` : limit}`;
}

function cost({ pick, chance, uses }, reading) {
  const factor = () =>
    pick(uses("wide coefficients", 0.5) ? [1e-6, 3e-6, 2e-3, 7e3, 1e6, 3e8, 1e9] : [0.1, 0.5, 1, 2, 3, 7]) *
    (uses("negative costs", 0.35) ? -1 : 1);
  const terms = [
    pick(["size ^ 2", "size", "rate", "1"]),
    chance(0.85) && reading(),
    chance(0.25) && pick([reading(), "quality"]),
  ];
  if (uses("costs that do not split", 0.7)) {
    terms.push(
      pick([`size / ${reading()}`, `size * ${reading()}`, `${reading()} * ${reading()}`, `(${reading()} - size) ^ 2`]),
    );
  }
  return terms
    .filter(Boolean)
    .map((term) => `${factor()} * ${term}`)
    .join(" + ");
}

function request(draw, name, target) {
  const { more, pick, chance, uses } = draw;
  return block(`request ${more.name(name)} for ${target.name}`, [
    `meta size = ${pick([1, 2, 2, 3])}  meta rate = ${pick([1, 2])}`,
    uses("priorities", 0.8) && `priority ${pick(PRIORITIES)}`,
    chance(0.45) && clause(draw, "quality"),
    uses("several properties", 0.15) && clause(draw, "delay"),
    ...more.request(),
  ]);
}
