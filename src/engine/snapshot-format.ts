import * as v from "valibot";
import { count, fields, finite, isRecord, listOf, mustBe, oneOf, someFields, text } from "../input/validation.js";
import { deploymentFields } from "../language/solution.js";
import { amountsSchema, runningSchema } from "../plan/seed.js";
import { settingFields } from "./options.js";

export const FORMAT = "remapper-snapshot";
/** Rises when an older reader would misread a snapshot. Every earlier version stays readable. */
export const FORMAT_VERSION = 2;

/**
 * What superjson writes, with the two fields that every version has. Its notes on shared objects are dropped: the data
 * is whole without them, and damaged ones could tie it into a knot.
 */
export const envelopeSchema = someFields({
  json: v.looseObject({ format: oneOf([FORMAT]), version: count }, "is missing or not an object"),
  meta: v.optional(someFields({ values: v.optional(v.unknown()), v: v.optional(count) })),
});

/** Version 1 had no paths and parts here. Its name for a host is a path wherever the bare name would not do. */
const placement = v.optional(
  v.pipe(
    someFields({
      implementation: text,
      resource: text,
      resourcePath: v.optional(text),
      parts: v.optional(deploymentFields.parts, []),
    }),
    v.transform((place) => ({ ...place, resourcePath: place.resourcePath ?? place.resource })),
  ),
);

/** Stored as a Map, since superjson refuses keys such as `constructor`. */
const provides = v.pipe(
  v.map(text, finite, mustBe("a Map")),
  v.transform((values) => Object.fromEntries(values)),
);

// What version 1 lacked has a default.
export const planSchema = someFields({
  version: count,
  status: oneOf(["optimal", "feasible", "infeasible", "timeout"]),
  objective: v.nullable(finite),
  gap: v.nullable(finite),
  assignments: listOf(
    someFields({
      ...deploymentFields,
      component: text,
      resourcePath: text,
      provides,
      consumes: v.optional(amountsSchema, []),
    }),
  ),
  usage: v.optional(listOf(someFields({ resourcePath: text, property: text, used: finite, total: finite })), []),
  unserved: listOf(someFields({ request: text, reason: text })),
  changes: listOf(
    someFields({
      kind: oneOf(["start", "stop", "move"]),
      request: text,
      path: listOf(text),
      from: placement,
      to: placement,
    }),
  ),
  stats: someFields({
    recomputed: someFields({ requests: listOf(text), resources: listOf(text) }),
    evaluations: count,
    columns: count,
    rows: count,
    solverRestarts: v.optional(count, 0),
    milliseconds: someFields({ formulate: finite, solve: finite, total: finite }),
  }),
});

export const contentSchema = fields({
  format: text,
  version: v.literal(FORMAT_VERSION, mustBe(`${FORMAT_VERSION}`)),
  /** In the model language. */
  model: text,
  modelVersion: count,
  /** Only in version 1, whose language had no word for it. */
  pinned: v.optional(listOf(text), []),
  options: fields({ ...settingFields, timeLimit: v.optional(settingFields.timeLimit) }),
  /** The last plan that was emitted, or else what runs: the option `from`, or an observation. */
  plan: v.nullable(planSchema),
  from: v.nullable(runningSchema),
});

/** The content of a snapshot of any version, as the current version would hold it. What is damaged stays so. */
export function migrated(content: unknown): unknown {
  if (!isRecord(content) || content.version !== 1 || !isRecord(content.options)) return content;
  // Version 1 stored a time limit that was not given as Infinity.
  const { timeLimit } = content.options;
  const added = { timeLimit: timeLimit === Infinity ? undefined : timeLimit, preempt: true, maxMoves: Infinity };
  return { ...content, version: 2, options: { ...content.options, ...added } };
}
