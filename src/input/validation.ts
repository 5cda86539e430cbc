import * as v from "valibot";
import { quote } from "../common/wording.js";
import { ModelError } from "./errors.js";
import { didYouMean } from "./spelling.js";

/** Checks data from outside. `subject` names the whole in messages; a schema's own message follows the field's name. */
export function validate<Schema extends v.GenericSchema>(
  schema: Schema,
  input: unknown,
  subject: string,
): v.InferOutput<Schema> {
  const result = v.safeParse(schema, input, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const field = v.getDotPath(issue);
  const problem = issue.type === "object" ? "is missing" : issue.message;
  throw new ModelError(field === null ? `${subject} ${problem}` : `${subject}: ${quote(field)} ${problem}`);
}

/** The message for a value that is not what it should be. */
export function mustBe(expected: string): (issue: { readonly input: unknown }) => string {
  return ({ input }) => `must be ${expected}, not ${describe(input)}`;
}

export function isRecord(input: unknown): input is Record<string, unknown> {
  return Object.prototype.toString.call(input) === "[object Object]";
}

/** JSON Schema's words for a validator whose test is a function, which no generator can read. */
export function withJsonSchema<Schema extends v.GenericSchema>(schema: Schema, jsonSchema: object): Schema {
  return { ...schema, jsonSchema };
}

/** Stands for a validator that holds itself, or that runs later. */
export const definition = (name: "binding" | "resource" | "request"): object => ({ $ref: `#/$defs/${name}` });

const record = v.custom<Record<string, unknown>>(isRecord, mustBe("an object"));
export const text = v.string(mustBe("a string"));
export const flag = v.boolean(mustBe("true or false"));

export function numberThat(
  holds: (value: number) => boolean,
  expected: string,
  jsonSchema?: object,
): v.GenericSchema<unknown, number> {
  const schema = v.custom<number>((input) => typeof input === "number" && holds(input), mustBe(expected));
  return withJsonSchema(schema, { type: "number", ...jsonSchema });
}

export const finite = numberThat(Number.isFinite, "a finite number");
export const count = numberThat((value) => Number.isInteger(value) && value >= 0, "a whole number, 0 or more", {
  type: "integer",
  minimum: 0,
});
export const notNegative = numberThat((value) => Number.isFinite(value) && value >= 0, "a finite number, 0 or more", {
  minimum: 0,
});

export function listOf<Item>(item: v.GenericSchema<unknown, Item>): v.GenericSchema<unknown, Item[]> {
  return v.array(item, mustBe("an array"));
}

export function oneOf<const Word extends string>(words: readonly Word[]): v.GenericSchema<unknown, Word> {
  const expected = mustBe(`one of ${words.map(quote).join(", ")}`);
  return v.picklist(words, (issue) => expected(issue) + suggest(issue.input, words));
}

type Fields<Entries extends v.ObjectEntries> = v.GenericSchema<
  unknown,
  v.InferOutput<v.ObjectSchema<Entries, undefined>>
>;

/** An object whose other keys are dropped. */
export function someFields<Entries extends v.ObjectEntries>(entries: Entries): Fields<Entries> {
  return v.pipe(record, v.object(entries)) as Fields<Entries>;
}

/** An object with no other keys. An unknown key is reported first, since it is often the missing one, misspelt. */
export function fields<Entries extends v.ObjectEntries>(entries: Entries): Fields<Entries> {
  const known = Object.keys(entries);
  const unknownKey = (input: object): string | undefined => Object.keys(input).find((key) => !known.includes(key));
  const complain = (key = ""): string =>
    `has an unknown key ${quote(key)}${suggest(key, known) || `; the keys are ${known.join(", ")}`}`;
  return v.pipe(
    record,
    v.check(
      (input) => unknownKey(input) === undefined,
      (issue) => complain(unknownKey(issue.input)),
    ),
    v.object(entries),
  ) as Fields<Entries>;
}

/** An object's entries as a Map, in which `__proto__` and `constructor` are ordinary keys; `v.record` drops them. */
export function entriesOf<Value>(
  key: v.GenericSchema<unknown, string>,
  value: v.GenericSchema<unknown, Value>,
): v.GenericSchema<unknown, Map<string, Value>> {
  return v.pipe(
    record,
    v.transform((input) => new Map<unknown, unknown>(Object.entries(input))),
    v.map(key, value),
  );
}

/** A schema that holds itself at most `limit` deep, so that endless or cyclic input is refused like any other. */
export function nested<Output>(
  limit: number,
  build: (inner: v.GenericSchema<unknown, Output>) => v.GenericSchema<unknown, Output>,
): v.GenericSchema<unknown, Output> {
  if (limit === 0) return v.custom<Output>(() => false, "is nested too deeply");
  let schema: v.GenericSchema<unknown, Output> | undefined;
  return v.lazy(() => {
    schema ??= build(nested(limit - 1, build));
    return schema;
  });
}

/** A name that a caller looks up, in the composed form in which the model holds it. */
export function nameToFind(input: unknown, kind: string): string {
  return validate(text, input, `the name of a ${kind}`).normalize("NFC");
}

function suggest(input: unknown, known: readonly string[]): string {
  return typeof input === "string" ? didYouMean(input, known) : "";
}

function describe(input: unknown): string {
  if (typeof input === "string") return quote(input);
  if (typeof input === "function") return "a function";
  if (typeof input === "bigint") return `${input}n`;
  if (typeof input !== "object" || input === null) return String(input);
  if (Array.isArray(input)) return "an array";
  return isRecord(input) ? "an object" : `a ${Object.prototype.toString.call(input).slice("[object ".length, -1)}`;
}
