import * as v from "valibot";
import { LIMITS } from "../input/limits.js";
import { definition, listOf, nested, someFields, text, withJsonSchema } from "../input/validation.js";

/** Which implementation runs where. Every `Plan` is one. */
export interface Solution {
  /** Parents come before the instances that they require. */
  readonly assignments: readonly Deployment[];
}

/** One implementation on one resource. */
export interface Deployment {
  readonly request: string;
  /** Instance names from the root down; empty for the root. */
  readonly path: readonly string[];
  readonly implementation: string;
  /** The host: its bare name where that is unique in the model, else its dotted path. */
  readonly resource: string;
  /** What the contract calls its host. */
  readonly hostInstance: string;
  readonly parts: readonly Binding[];
}

/** A part that a contract names, and the resource that it is bound to. */
export interface Binding {
  readonly instance: string;
  /** A direct sub-resource of the resource that is bound one level up. */
  readonly resource: string;
  readonly parts: readonly Binding[];
}

export const binding = nested<Binding>(LIMITS.nesting, (part) =>
  someFields({ instance: text, resource: text, parts: listOf(withJsonSchema(part, definition("binding"))) }),
);

export const deploymentFields = {
  request: text,
  path: v.pipe(listOf(text), v.maxLength(LIMITS.solutionDepth, `is longer than the limit of ${LIMITS.solutionDepth}`)),
  implementation: text,
  resource: text,
  hostInstance: text,
  parts: listOf(withJsonSchema(binding, definition("binding"))),
};

/** Takes a plan too, and keeps the whole paths of its hosts. */
export const solutionSchema: v.GenericSchema<unknown, Solution> = someFields({
  assignments: listOf<Deployment>(someFields({ ...deploymentFields, resourcePath: v.optional(text) })),
});
