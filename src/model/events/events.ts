import * as v from "valibot";
import { LIMITS } from "../../input/limits.js";
import {
  count,
  definition,
  entriesOf,
  fields,
  finite,
  flag,
  listOf,
  mustBe,
  nested,
  numberThat,
  oneOf,
  someFields,
  text,
  validate,
  withJsonSchema,
} from "../../input/validation.js";
import { faultOfName } from "../../language/names.js";

/** A change to a model, as plain data. A resource is addressed by its dotted path, or by a bare name that is unique. */
export type ModelEvent =
  | ResourceSetEvent
  | ResourceAddEvent
  | ResourceRemoveEvent
  | RequestAddEvent
  | RequestSetEvent
  | RequestRemoveEvent
  | ModelUpdateEvent;

interface ResourceSetEvent extends ResourceFields {
  readonly type: "resource.set";
  readonly resource: string;
}

interface ResourceAddEvent extends ResourceData {
  readonly type: "resource.add";
  /** The resource that holds it; none for the top level. */
  readonly parent?: string;
}

/** A resource with all that is inside it. */
export interface ResourceData extends ResourceFields {
  readonly name: string;
  readonly resourceType: string;
  readonly parts?: readonly ResourceData[];
}

interface ResourceFields {
  /** True for a new resource unless stated. */
  readonly available?: boolean;
  /** For a new resource that of its type, or else 1, unless stated. */
  readonly capacity?: number | "unlimited";
  /** Counts once if the resource, or one inside it, is in use. 0 or more; 0 for a new resource unless stated. */
  readonly overhead?: number;
  /** It keeps what runs there and takes nothing new, and so does all that is inside it. */
  readonly cordoned?: boolean;
  /** Merged into the values that it has. */
  readonly values?: Readonly<Record<string, number>>;
  readonly labels?: LabelChanges;
}

/** Texts by label, merged into those that it has. Null removes one. */
export type LabelChanges = Readonly<Record<string, string | null>>;

interface ResourceRemoveEvent {
  readonly type: "resource.remove";
  /** Goes with all that is inside it. */
  readonly resource: string;
}

interface RequestAddEvent extends RequestData {
  readonly type: "request.add";
}

export interface RequestData extends RequestFields {
  readonly name: string;
  /** The component that it asks for. */
  readonly target: string;
}

interface RequestSetEvent extends RequestFields {
  readonly type: "request.set";
  readonly request: string;
}

interface RequestFields {
  /** Merged into the meta-parameters that it has. */
  readonly meta?: Readonly<Record<string, number>>;
  readonly labels?: LabelChanges;
  /** Clauses such as `"quality >= 80"`. They replace those that it has. */
  readonly requiring?: readonly string[];
  /** Greater than 0; 1 for a new request unless stated. */
  readonly priority?: number;
  /** Keeps its deployments where they are for as long as that is valid. */
  readonly pinned?: boolean;
}

interface RequestRemoveEvent {
  readonly type: "request.remove";
  readonly request: string;
}

/** A whole model as plain data. */
export interface ModelData {
  /** Model text without resources and requests. */
  readonly catalogue: string;
  readonly resources?: readonly ResourceData[];
  readonly requests?: readonly RequestData[];
}

/** Each key that is given is the whole truth. `text` is a whole model, and stands alone. */
interface ModelUpdateEvent extends Partial<ModelData> {
  readonly type: "model.update";
  readonly text?: string;
}

/** Model text is read in the composed form too, so that an accent matches however it was typed. */
const name = v.pipe(text, v.normalize("NFC"));
const newName = v.pipe(
  withJsonSchema(text, { type: "string", minLength: 1 }),
  v.check(
    (input) => faultOfName(input) === undefined,
    ({ input }) => faultOfName(input) ?? "",
  ),
  v.normalize("NFC"),
);
const labelText = v.pipe(
  v.string(mustBe("a string, or null to remove the label")),
  v.maxLength(LIMITS.textLength, `is longer than the limit of ${LIMITS.textLength} characters`),
  v.normalize("NFC"),
);
const labels = v.optional(entriesOf(name, v.nullable(labelText)));
// Adding 0 turns -0 into 0, which it equals: else one of them could be stored or not, by the order of events.
const value = v.pipe(
  finite,
  v.transform((number) => number + 0),
);
const numbers = v.optional(entriesOf(name, value));

const capacity = v.pipe(
  withJsonSchema(
    v.custom<number | "unlimited">(
      (input) => input === "unlimited" || input === Infinity || v.is(count, input),
      (issue) => `${mustBe("a whole number, 0 or more")(issue)}; for no limit, give "unlimited"`,
    ),
    { anyOf: [{ type: "integer", minimum: 0 }, { const: "unlimited" }] },
  ),
  v.transform((input) => (input === "unlimited" ? Infinity : input + 0)),
);
const overhead = v.pipe(value, v.minValue(0, mustBe("0 or more")));

const resourceFields = {
  available: v.optional(flag),
  capacity: v.optional(capacity),
  overhead: v.optional(overhead),
  cordoned: v.optional(flag),
  values: numbers,
  labels,
};
const requestFields = {
  meta: numbers,
  labels,
  requiring: v.optional(listOf(text)),
  priority: v.optional(
    numberThat((number) => Number.isFinite(number) && number > 0, "a finite number greater than 0", {
      exclusiveMinimum: 0,
    }),
  ),
  pinned: v.optional(flag),
};

export type CheckedResourceFields = v.InferOutput<v.ObjectSchema<typeof resourceFields, undefined>>;
export type CheckedRequestFields = v.InferOutput<v.ObjectSchema<typeof requestFields, undefined>>;

export interface CheckedRequest extends CheckedRequestFields {
  readonly name: string;
  readonly target: string;
}

export interface CheckedResource extends CheckedResourceFields {
  readonly name: string;
  readonly resourceType: string;
  readonly parts?: readonly CheckedResource[];
}

const newResourceFields = { name: newName, resourceType: name, ...resourceFields };
const newPart = nested<CheckedResource>(LIMITS.nesting, (part) =>
  fields({ ...newResourceFields, parts: v.optional(listOf(part)) }),
);

/** The items of a list are checked one by one, and only those that differ from what the model has. */
const uncheckedListOf = (
  item: "resource" | "request",
): v.OptionalSchema<v.GenericSchema<unknown, readonly unknown[]>, undefined> =>
  v.optional(
    withJsonSchema(v.custom<readonly unknown[]>(Array.isArray, mustBe("an array")), {
      type: "array",
      items: definition(item),
    }),
  );
/** `$schema` is for editors. */
const dataFields = {
  resources: uncheckedListOf("resource"),
  requests: uncheckedListOf("request"),
  $schema: v.optional(text),
};

export const resourceItemSchema = fields({ ...newResourceFields, parts: uncheckedListOf("resource") });
export const requestItemSchema = fields({ name: newName, target: name, ...requestFields });
export const modelDataSchema = fields({ catalogue: text, ...dataFields });
export const updateSchema = fields({ catalogue: v.optional(text), ...dataFields });

export type CheckedUpdate = v.InferOutput<typeof updateSchema>;

export const eventSchemas = {
  "resource.set": fields({ type: v.literal("resource.set"), resource: text, ...resourceFields }),
  "resource.add": fields({
    type: v.literal("resource.add"),
    ...newResourceFields,
    parts: v.optional(listOf(withJsonSchema(newPart, definition("resource")))),
    parent: v.optional(text),
  }),
  "resource.remove": fields({ type: v.literal("resource.remove"), resource: text }),
  "request.add": fields({ type: v.literal("request.add"), name: newName, target: name, ...requestFields }),
  "request.set": fields({ type: v.literal("request.set"), request: name, ...requestFields }),
  "request.remove": fields({ type: v.literal("request.remove"), request: name }),
  "model.update": fields({
    type: v.literal("model.update"),
    text: v.optional(text),
    catalogue: v.optional(text),
    ...dataFields,
  }),
};

const typed = someFields({ type: oneOf(Object.keys(eventSchemas) as ModelEvent["type"][]) });

/** An event of the right shape. Whether its names exist is still open. */
export type CheckedEvent<Type extends ModelEvent["type"] = ModelEvent["type"]> = v.InferOutput<
  (typeof eventSchemas)[Type]
>;

export function checkEvent(event: unknown): CheckedEvent {
  const { type } = validate(typed, event, "the event");
  return validate(eventSchemas[type], event, type);
}
