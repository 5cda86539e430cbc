// Writes the JSON Schemas of the package, from the validators in dist/ that check the same data at run time.
import { mkdirSync, writeFileSync } from "node:fs";
import { changeableFields } from "../dist/engine/options.js";
import { planSchema } from "../dist/engine/snapshot-format.js";
import { binding } from "../dist/language/solution.js";
import { eventSchemas, modelDataSchema, requestItemSchema, resourceItemSchema } from "../dist/model/events/events.js";
import { runningSchema } from "../dist/plan/seed.js";

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

/** A pipe first tests that it has an object at all, so its last schema is the one that says most. */
function convert(validator) {
  const steps = stepsOf(validator);
  const schema = steps.findLast(({ kind }) => kind === "schema");
  const limitOf = (action) => steps.find(({ type }) => type === action)?.requirement;
  if (schema.jsonSchema) return { minimum: limitOf("min_value"), ...schema.jsonSchema };
  switch (schema.type) {
    case "string":
      return { type: "string", maxLength: limitOf("max_length") };
    case "boolean":
      return { type: "boolean" };
    case "literal":
      return { const: schema.literal };
    case "picklist":
      return { enum: schema.options };
    case "optional":
      return convert(schema.wrapped);
    case "nullable":
      return { anyOf: [convert(schema.wrapped), { type: "null" }] };
    case "lazy":
      return convert(schema.getter());
    case "array":
      return { type: "array", items: convert(schema.item), maxItems: limitOf("max_length") };
    case "map":
      return { type: "object", additionalProperties: convert(schema.value) };
    case "object":
      // `fields` has a check for unknown keys, and `someFields` has none.
      return objectOf(schema.entries, limitOf("check") !== undefined);
    default:
      throw new Error(`a validator of type "${schema.type}" needs withJsonSchema`);
  }
}

const stepsOf = (validator) => validator.pipe?.flatMap(stepsOf) ?? [validator];

/** A key with a default is always in what the package writes. */
function objectOf(entries, isClosed) {
  const isRequired = (key) => entries[key].type !== "optional" || entries[key].default !== undefined;
  return {
    type: "object",
    properties: mapValues(entries, convert),
    required: Object.keys(entries).filter(isRequired),
    ...(isClosed && { additionalProperties: false }),
  };
}

/** A line of `watch` that is no event. */
const lineOf = (type, { properties, required = [], ...rest }) => ({
  type: "object",
  properties: { type: { const: type }, ...properties },
  required: ["type", ...required],
  ...rest,
});

/** In `configure`, null restores a default, and "unlimited" lifts a limit. */
const optionOf = (validator, key) => ({
  anyOf: [convert(validator), { enum: key === "timeLimit" || key === "maxMoves" ? [null, "unlimited"] : [null] }],
});

const reference = (name) => ({ $ref: `#/$defs/${name}` });
const nodes = { resource: convert(resourceItemSchema), request: convert(requestItemSchema) };

const schemas = {
  model: {
    title: "ModelData",
    description: "A whole model, as model.toJSON() gives it and as every command reads it.",
    ...convert(modelDataSchema),
    $defs: nodes,
  },
  event: {
    title: "WatchLine",
    description: "One line for remapper watch: an event, an array of events, observe or configure.",
    anyOf: [
      reference("event"),
      { type: "array", items: reference("event") },
      reference("observe"),
      reference("configure"),
    ],
    $defs: {
      event: { oneOf: Object.keys(eventSchemas).map(reference) },
      ...mapValues(eventSchemas, convert),
      observe: lineOf("observe", convert(runningSchema)),
      configure: lineOf("configure", {
        properties: mapValues(changeableFields, optionOf),
        additionalProperties: false,
      }),
      ...nodes,
      binding: convert(binding),
    },
  },
  plan: {
    title: "Plan",
    description: "A plan, as remapper watch and remapper solve --json print it.",
    ...convert(planSchema),
    $defs: { binding: convert(binding) },
  },
};

const folder = new URL("../dist/schemas/", import.meta.url);
mkdirSync(folder, { recursive: true });
for (const [name, schema] of Object.entries(schemas)) {
  const document = { $schema: "http://json-schema.org/draft-07/schema#", ...schema };
  writeFileSync(new URL(`${name}.schema.json`, folder), `${JSON.stringify(document, null, 2)}\n`);
}
