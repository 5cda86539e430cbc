import { decodeText } from "../input/decode.js";
import { didYouMean, ModelError } from "../input/errors.js";
import { LIMITS } from "../input/limits.js";
import { Source } from "../input/source.js";
import type { Catalogue, Component, Position, RequestDeclaration } from "./declarations.js";
import type { Clause, Expression } from "./expression.js";
import { isMeta, resolveBareName, resolveClause } from "./resolve/clauses.js";
import { parseSyntax } from "./syntax/parse.js";
import type { ClauseNode } from "./syntax/tree.js";

/** Reads a clause such as "quality >= 80". It stands in no file, so it has no position, and errors quote it. */
export function parseRequestClause(text: string, catalogue: Catalogue): Clause {
  try {
    const source = new Source(decodeText(text));
    const { left, comparator, right } = resolveRequestClause(source, catalogue, parseSyntax(source, "Demand"));
    return { left, comparator, right };
  } catch (error) {
    if (!(error instanceof ModelError) || typeof text !== "string") throw error;
    const excerpt = text.length > 80 ? `${text.slice(0, 80)}…` : text;
    throw new ModelError(`in the clause ${JSON.stringify(excerpt)}: ${error.reason}`);
  }
}

export function resolveRequestClause(source: Source, catalogue: Catalogue, node: ClauseNode): Clause {
  return resolveClause(source, node, (path) => {
    if (path.length === 1) return resolveBareName(source, catalogue, path[0]);
    const reason = "a request reads only meta-parameters and what its root provides";
    throw source.error(`${reason}, not "${path.map(({ text }) => text).join(".")}"`, path[0].offset);
  });
}

/** Checks what a request's type cannot: its meta-parameters, its priority and the size of its tree. */
export function validateRequest(request: RequestDeclaration, catalogue: Catalogue, at?: Position): void {
  const { name, target, meta } = request;
  for (const [key, value] of meta) {
    requireMeta(catalogue, key, at);
    if (!Number.isFinite(value)) throw new ModelError(`"${key}" must be a finite number, but is ${value}`, at);
  }
  requirePriority(request.priority, at);
  if (slotsOf(target) > LIMITS.slots) {
    const limit = `the limit of ${LIMITS.slots} slots, one for each instance that "${target.name}" can come to require`;
    throw new ModelError(`the request "${name}" unfolds into more than ${limit}`, at);
  }

  const requireValue = (key: string, reader: string): void => {
    if (meta.has(key)) return;
    throw new ModelError(`the request "${name}" lacks the meta-parameter "${key}", which ${reader} reads`, at);
  };
  for (const [key, contract] of metaReadersOf(target)) requireValue(key, `the contract "${contract}"`);
  forEachMetaInClauses(request.requiring, (key) => {
    if (target.implementations.some(({ providing }) => providing.has(key))) {
      const reason = `"${key}" is ambiguous: it is a meta-parameter, and "${target.name}" provides it`;
      throw new ModelError(`${reason}; rename one of them`, at);
    }
    requireValue(key, "one of its clauses");
  });
}

export function requireMeta(catalogue: Catalogue, name: string, at?: Position): void {
  if (isMeta(catalogue, name)) return;
  throw new ModelError(`unknown meta-parameter "${name}"${didYouMean(name, catalogue.metas)}`, at);
}

export function requirePriority(priority: number, at?: Position): void {
  if (Number.isFinite(priority) && priority > 0) return;
  throw new ModelError(`a priority is a finite number greater than 0, but this is ${priority}`, at);
}

/** Alternative implementations share the slot for the k-th instance of a component. */
const slotsOf = memoized((component: Component): number => {
  const most = new Map<Component, number>();
  for (const { instances } of component.implementations) {
    const counts = new Map<Component, number>();
    for (const { component } of instances) counts.set(component, (counts.get(component) ?? 0) + 1);
    for (const [required, count] of counts) most.set(required, Math.max(count, most.get(required) ?? 0));
  }
  let slots = 1;
  for (const [required, count] of most) slots += count * slotsOf(required);
  return slots;
});

/** Every meta-parameter that a request for the target needs, with the name of a contract that reads it. */
const metaReadersOf = memoized((target: Component): ReadonlyMap<string, string> => {
  const readers = new Map<string, string>();
  const reached = new Set([target]);
  for (const component of reached) {
    for (const { name, instances, requiring, providing } of component.implementations) {
      const note = (key: string): void => {
        if (!readers.has(key)) readers.set(key, name);
      };
      forEachMetaInClauses(requiring, note);
      for (const { value } of providing.values()) forEachMeta(value, note);
      for (const instance of instances) reached.add(instance.component);
    }
  }
  return readers;
});

function forEachMeta(expression: Expression, visit: (name: string) => void): void {
  if (expression.kind === "meta") visit(expression.name);
  else if (expression.kind === "negate") forEachMeta(expression.operand, visit);
  else if (expression.kind === "binary") {
    forEachMeta(expression.left, visit);
    forEachMeta(expression.right, visit);
  }
}

function forEachMetaInClauses(clauses: readonly Clause[], visit: (name: string) => void): void {
  for (const { left, right } of clauses) {
    forEachMeta(left, visit);
    forEachMeta(right, visit);
  }
}

function memoized<Value>(compute: (component: Component) => Value): (component: Component) => Value {
  const values = new WeakMap<Component, Value>();
  return (component) => {
    const value = values.get(component) ?? compute(component);
    values.set(component, value);
    return value;
  };
}
