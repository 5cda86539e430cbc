import { AMOUNTS, dice, OVERHEADS, RENAMINGS, TEXTS } from "./dice.js";

/** What a model uses only if it is asked to. */
export const ADDITIONS = [
  "consuming",
  "consuming parts",
  "unlimited capacity",
  "overhead",
  "calls",
  "end-to-end",
  "labels",
  "placing",
  "cordoned",
  "any names",
];

/**
 * The lines that these features add to a random model, with false for each that is left out. They have dice of their
 * own, so a seed gives the same model around them.
 */
export function additionsFor(seed, features) {
  const { pick, chance } = dice(~seed);
  const uses = (feature, probability = 1) => features.includes(feature) && chance(probability);
  const hasLabels = uses("labels") || uses("placing");
  const isPacked = uses("consuming") || uses("consuming parts");
  const typeCapacity = uses("unlimited capacity", 0.7) && `capacity ${pick(["unlimited", "unlimited", 2])}`;
  const text = (label) => JSON.stringify(pick(TEXTS[label]));
  const label = (name, probability) => hasLabels && chance(probability) && `label ${name} = ${text(name)}`;

  const amount = (instances) =>
    instances.length > 0 && uses("end-to-end", 0.15)
      ? `${pick(instances)}.quality / 4`
      : pick([pick(AMOUNTS), pick(AMOUNTS), "size / 2", "rate", "size / 2", "quality / 4", "n.heat / 2", "rate - 1.5"]);

  function labelClause(holder) {
    const name = pick(["zone", "arch"]);
    const others = [`= ${text(name)}`, `!= ${text(name)}`, `!= ${text(name)}`, `in (${text(name)}, ${text(name)})`];
    return holder
      ? `requiring ${holder}.${pick([`${name} ${pick(others)}`, "zone = zone", "zone != zone"])}`
      : `requiring zone ${pick(['!= "c"', 'in ("a", "b")'])}`;
  }

  function placing(instances) {
    const names = ["n", ...instances];
    while (names.length > 2 && chance(0.5)) names.splice(names.indexOf(pick(names)), 1);
    return `placing ${names.join(", ")} ${pick(["apart", "apart", "together"])}${pick(["", "", " by zone", " by zone", " by Rack", " by Node"])}`;
  }

  /** A value that grows from those of the instances, or `own` as it is. */
  function endToEnd(own, property, instances) {
    if (instances.length === 0 || !uses("end-to-end", 0.7)) return own;
    const reads = instances.map((name) => `${name}.${property}`);
    return pick([
      `(${own} + ${reads.join(" + ")}) / 2`,
      `${own} / 2 + ${pick(reads)}`,
      `0.5 * (${own}) * ${pick(reads)}`,
      `min(${own}, ${reads.join(", ")})`,
      `0.1 * (${own}) + max(${reads.join(", ")})`,
      `abs(${own} - ${pick(reads)}) + 1`,
    ]);
  }

  return {
    typeCapacity,
    declarations: hasLabels ? ["label zone  label arch"] : [],
    /** Where deployments can share hosts, fewer hosts make them compete. */
    hosts: (count) => (isPacked || typeCapacity ? Math.min(count, pick([2, 3, 3, 4])) : count),
    isInRack: () => uses("placing", 0.5) || uses("overhead", 0.3),
    name: (plain) => (uses("any names", 0.5) ? JSON.stringify(pick(RENAMINGS)(plain)) : plain),
    capacity: () =>
      uses("unlimited capacity", 0.3) ? "capacity unlimited" : isPacked && !typeCapacity && "capacity 3",
    resource: (type) => [
      uses("overhead", type === "CPU" || type === "Cache" ? 0.2 : 0.7) && `overhead ${pick(OVERHEADS)}`,
      uses("cordoned", 0.04) && "cordoned",
      label("zone", { Rack: 0.9, Node: 0.8 }[type] ?? 0.1),
      label("arch", type === "Node" ? 0.9 : 0.2),
    ],
    value: (own) =>
      uses("calls", 0.3)
        ? pick([
            `ceil((${own}) / 2)`,
            `floor(${own} + 0.5)`,
            `abs(2 - (${own})) + 1`,
            `max(${own}, rate)`,
            `min(${own}, n.watts, 3)`,
          ])
        : own,
    endToEnd,
    cost: (own, instances) =>
      instances.length > 0 && uses("end-to-end", 0.25)
        ? `${own} + ${pick([0.5, 2, -1])} * ${pick(instances)}.${pick(["quality", "energy"])}`
        : own,
    /** `readings` are the paths of the values that the contract can read. */
    contract: (instances, readings) => [
      uses("consuming", 0.8) && `consuming n.watts = ${amount(instances)}`,
      uses("consuming", 0.25) && `consuming n.heat = ${amount(instances)}`,
      ...["p.speed", "q.speed", "c.bytes"].map(
        (path) => readings.includes(path) && uses("consuming parts", 0.6) && `consuming ${path} = ${amount(instances)}`,
      ),
      uses("labels", 0.4) && labelClause(readings.includes("p.speed") && chance(0.3) ? "p" : "n"),
      instances.length > 0 && uses("placing", 0.7) && placing(instances),
      instances.length > 0 && uses("placing", 0.15) && placing(instances),
      instances.length > 1 &&
        uses("end-to-end", 0.4) &&
        `requiring ${instances[0]}.quality ${pick([">=", "<=", "!=", "<"])} ${instances[1]}.quality`,
    ],
    request: () => [label("zone", 0.9), uses("labels", 0.1) && labelClause()],
  };
}
