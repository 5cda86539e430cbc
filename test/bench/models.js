import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { JavaRandom } from "../../dist/scenario/java-random.js";
import { generateScenario, parseModel, printModel } from "./library.js";
import { range } from "./scenarios.js";

/** The text of a model: generated from `parameters`, or `copies` of the fleet in a `file`; then changed by a `twist`. */
export function textOf({ parameters, file, copies, twist }) {
  const text = file ? multiplied(readFileSync(file), copies) : generateScenario(parameters);
  return twist ? TWISTS[twist](text, parameters) : text;
}

function edited(text, eventsFor) {
  const model = parseModel(text);
  model.apply(eventsFor(model));
  return printModel(model);
}

/** Each copy's watts differ by up to a tenth and its frame rates by up to a fifth, as in a real fleet few are equal. */
function multiplied(text, copies) {
  const random = new JavaRandom(1);
  const varied = (values, key, spread, digits) =>
    key in values
      ? { ...values, [key]: Number((values[key] * (1 + spread * (2 * random.nextDouble() - 1))).toFixed(digits)) }
      : values;
  const copyOf = ({ name, type, capacity, values, parts }) => ({
    name,
    resourceType: type,
    capacity,
    values: varied(values, "watts", 0.1, 2),
    parts: parts.map(copyOf),
  });
  return edited(text, ({ resources, requests }) =>
    range(2, copies).flatMap((copy) => [
      ...resources.map((one) => ({ type: "resource.add", ...copyOf(one), name: `${one.name}_${copy}` })),
      ...requests.map(({ name, target, meta, requiring, priority }) => ({
        type: "request.add",
        name: `${name}_${copy}`,
        target,
        meta: varied(meta, "fps", 0.2, 0),
        requiring,
        priority,
      })),
    ]),
  );
}

const TWISTS = {
  /** Leaves four fifths of the hosts that the requests need. */
  overload: (text, { resources }) =>
    edited(text, ({ hosts }) =>
      hosts
        .slice(Math.floor((0.8 * hosts.length) / resources))
        .map(({ path }) => ({ type: "resource.remove", resource: path })),
    ),

  /** Each host holds one deployment. */
  cramped: (text) =>
    edited(text, ({ hosts }) => hosts.map(({ path }) => ({ type: "resource.set", resource: path, capacity: 1 }))),

  unsplit(text) {
    const energy = /\(\(([\d.]+)\*\(size\^2\.0\)\)\+\(([\d.]+)\*cpu_0\.frequency\)\)/g;
    assert.equal(text.match(energy)?.length, text.match(/providing energy/g).length, "an energy has another form");
    return text.replace(energy, "$1 * size^2 * cpu_0.frequency / 1500 + $2 * size * 1e5 / cpu_0.frequency");
  },
};
