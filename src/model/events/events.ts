import * as v from "valibot";
import { LIMITS } from "../../input/limits.js";
import {
  count,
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
} from "../../input/validation.js";
import { isName } from "../../language/names.js";

/** A change to a model, as plain data. A resource is addressed by its dotted path, or by a bare name that is unique. */
export type ModelEvent =
  ResourceSetEvent | ResourceAddEvent | ResourceRemoveEvent | RequestAddEvent | RequestSetEvent | RequestRemoveEvent;

interface ResourceSetEvent {
  readonly type: "resource.set";
  readonly resource: string;
  readonly available?: boolean;
  readonly capacity?: number;
  /** Merged into the values that it has. */
  readonly values?: Readonly<Record<string, number>>;
}

interface ResourceAddEvent extends NewResource {
  readonly type: "resource.add";
  /** The resource that holds it; none for the top level. */
  readonly parent?: string;
}

interface NewResource {
  readonly name: string;
  readonly resourceType: string;
  /** True unless stated. */
  readonly available?: boolean;
  /** 1 unless stated. */
  readonly capacity?: number;
  readonly values?: Readonly<Record<string, number>>;
  readonly parts?: readonly NewResource[];
}

interface ResourceRemoveEvent {
  readonly type: "resource.remove";
  /** Goes with all that is inside it. */
  readonly resource: string;
}

interface RequestAddEvent extends RequestFields {
  readonly type: "request.add";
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

/** Model text is read in the composed form too, so that an accent matches however it was typed. */
const name = v.pipe(text, v.normalize("NFC"));
const newName = v.pipe(name, v.check(isName, mustBe("a name: a letter or _, then letters, digits or _")));
// Adding 0 turns -0 into 0, which it equals: else one of them could be stored or not, by the order of events.
const value = v.pipe(
  finite,
  v.transform((number) => number + 0),
);
const numbers = v.optional(entriesOf(name, value));

const resourceFields = { available: v.optional(flag), capacity: v.optional(count), values: numbers };
const requestFields = {
  meta: numbers,
  requiring: v.optional(listOf(text)),
  priority: v.optional(numberThat((number) => Number.isFinite(number) && number > 0, "a finite number greater than 0")),
  pinned: v.optional(flag),
};

export interface CheckedResource extends Omit<NewResource, "values" | "parts"> {
  readonly values?: ReadonlyMap<string, number>;
  readonly parts?: readonly CheckedResource[];
}

const newResourceFields = { name: newName, resourceType: name, ...resourceFields };
const newPart = nested<CheckedResource>(LIMITS.nesting, (part) =>
  fields({ ...newResourceFields, parts: v.optional(listOf(part)) }),
);

const schemas = {
  "resource.set": fields({ type: v.literal("resource.set"), resource: name, ...resourceFields }),
  "resource.add": fields({
    type: v.literal("resource.add"),
    ...newResourceFields,
    parts: v.optional(listOf(newPart)),
    parent: v.optional(name),
  }),
  "resource.remove": fields({ type: v.literal("resource.remove"), resource: name }),
  "request.add": fields({ type: v.literal("request.add"), name: newName, target: name, ...requestFields }),
  "request.set": fields({ type: v.literal("request.set"), request: name, ...requestFields }),
  "request.remove": fields({ type: v.literal("request.remove"), request: name }),
};

const typed = someFields({ type: oneOf(Object.keys(schemas) as ModelEvent["type"][]) });

/** An event of the right shape. Whether its names exist is still open. */
export type CheckedEvent<Type extends ModelEvent["type"] = ModelEvent["type"]> = v.InferOutput<(typeof schemas)[Type]>;

export function checkEvent(event: unknown): CheckedEvent {
  const { type } = validate(typed, event, "the event");
  return validate(schemas[type], event, type);
}
