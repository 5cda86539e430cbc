import * as v from "valibot";
import { ModelError } from "../input/errors.js";
import { didYouMean } from "../input/spelling.js";
import { fields, isRecord, numberThat, validate } from "../input/validation.js";

export interface ScenarioParameters {
  /** Implementations of each component. Default 2. */
  readonly variants?: number;
  /** Default 1. */
  readonly requests?: number;
  /** Levels of components. Default 2. */
  readonly depth?: number;
  /** Hosts, as a multiple (1 or more) of those that a plan needs. Default 1.5. */
  readonly resources?: number;
  /** Top-level components, which the requests target in turn. Default 1. */
  readonly roots?: number;
  /** Sub-components that all implementations of a component require. Default 2. */
  readonly shared?: number;
  /** Sub-components that each implementation has to itself. Default 0. */
  readonly own?: number;
  /** Default 0. */
  readonly seed?: number;
}

export type Settings = Required<ScenarioParameters>;

/** In the order of the contest's numbers. */
const contest: readonly (readonly [string, ScenarioParameters])[] = [
  ["trivial", { variants: 1, requests: 1, depth: 1, resources: 1 }],
  ["small", { variants: 2, requests: 1, depth: 2, resources: 1.5 }],
  ["small-many-hw", { variants: 2, requests: 1, depth: 2, resources: 5 }],
  ["small-complex-sw", { variants: 2, requests: 1, depth: 5, resources: 1.5 }],
  ["medium", { variants: 10, requests: 15, depth: 2, resources: 1.5 }],
  ["medium-many-hw", { variants: 10, requests: 15, depth: 2, resources: 5 }],
  ["medium-complex-sw", { variants: 5, requests: 10, depth: 5, resources: 1.5 }],
  ["large", { variants: 20, requests: 20, depth: 2, resources: 1.5 }],
  ["large-many-hw", { variants: 20, requests: 20, depth: 2, resources: 5 }],
  ["large-complex-sw", { variants: 10, requests: 20, depth: 5, resources: 1.5 }],
  ["huge", { variants: 50, requests: 50, depth: 2, resources: 1.5 }],
  ["huge-many-hw", { variants: 50, requests: 50, depth: 2, resources: 5 }],
  ["huge-complex-sw", { variants: 20, requests: 50, depth: 5, resources: 1.5 }],
];

const scenarios = new Map(contest).set("paper-example", { resources: 1, shared: 0, own: 2, seed: 9 });

/** The contest's 13 scenarios, each at the index of its number, then the paper's example. */
export const scenarioNames: readonly string[] = Object.freeze([...scenarios.keys()]);

/** Of implementations, and of hosts: 20 times the contest's largest scenario. */
const MOST = 50_000;

const whole = (least: number, greatest: number): v.GenericSchema<unknown, number> =>
  numberThat(
    (value) => Number.isInteger(value) && value >= least && value <= greatest,
    `a whole number from ${least} to ${greatest}`,
  );

const multiple = numberThat((value) => Number.isFinite(value) && value >= 1, "a number, 1 or more");

const schema = fields({
  variants: v.optional(whole(1, MOST), 2),
  requests: v.optional(whole(0, MOST), 1),
  depth: v.optional(whole(1, 50), 2),
  resources: v.optional(multiple, 1.5),
  roots: v.optional(whole(1, MOST), 1),
  shared: v.optional(whole(0, MOST), 2),
  own: v.optional(whole(0, MOST), 0),
  seed: v.optional(whole(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER), 0),
});

export function settingsFor(scenario: string | ScenarioParameters): Settings {
  const parameters = typeof scenario === "string" ? parametersNamed(scenario) : scenario;
  if (!isRecord(parameters)) {
    throw new ModelError('a scenario is a name such as "medium", or parameters such as { requests: 10 }');
  }
  const settings = validate(schema, parameters, "the scenario");
  const { variants, requests, depth, resources, roots, shared, own } = settings;
  if (roots * variants * treeSize(shared + own * variants, depth) > MOST) {
    throw tooLarge("implementations", "variants, depth, roots, shared or own");
  }
  if (Math.round(resources * (requests * treeSize(shared + own, depth))) > MOST) {
    throw tooLarge("hosts", "requests, resources, depth, shared or own");
  }
  return settings;
}

function parametersNamed(wanted: string): ScenarioParameters {
  const numbered = contest.find(([name], id) => wanted === `${id}` || wanted === `${id}_${name}`);
  const parameters = numbered?.[1] ?? scenarios.get(wanted);
  if (parameters) return parameters;
  const hint = didYouMean(wanted, scenarioNames) || `; the scenarios are ${scenarioNames.join(", ")}`;
  throw new ModelError(`unknown scenario "${wanted}"${hint}`);
}

const treeSize = (branches: number, depth: number): number =>
  depth === 1 ? 1 : 1 + branches * treeSize(branches, depth - 1);

const tooLarge = (what: string, parameters: string): ModelError =>
  new ModelError(`this scenario would have more than ${MOST} ${what}; lower ${parameters}`);
