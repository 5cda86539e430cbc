import { quote } from "../common/wording.js";
import { decodeText } from "../input/decode.js";
import { ModelError } from "../input/errors.js";
import { LIMITS } from "../input/limits.js";
import { Source } from "../input/source.js";
import { didYouMean } from "../input/spelling.js";
import type { Catalogue, LabelClause, RequestDeclaration, Requests } from "./declarations.js";
import type { Clause } from "./expression.js";
import { metaReadersOf, metasReadBy } from "./reads.js";
import { isMeta, resolveBareName, resolveClause } from "./resolve/clauses.js";
import { comparesLabels, resolveLabelClause } from "./resolve/labels.js";
import { slotsOf } from "./slots.js";
import { parseSyntax } from "./syntax/parse.js";
import { type ClauseNode, dotted, type Name } from "./syntax/tree.js";

/** What a request requires, of numbers and of its labels. */
export type Demands = Pick<RequestDeclaration, "requiring" | "labelClauses">;

export function demandsAmong(clauses: readonly (Clause | LabelClause)[]): Demands {
  return {
    requiring: clauses.filter((clause) => "comparator" in clause),
    labelClauses: clauses.filter((clause) => "negated" in clause),
  };
}

/** Reads a clause such as "quality >= 80". It stands in no file, so it has no position, and errors quote it. */
export function parseRequestClause(text: string, catalogue: Catalogue): Clause | LabelClause {
  try {
    const source = new Source(decodeText(text));
    const { at: _, ...clause } = resolveRequestClause(source, catalogue, parseSyntax(source, "Demand"));
    return clause;
  } catch (error) {
    if (!(error instanceof ModelError) || typeof text !== "string") throw error;
    throw new ModelError(`in the clause ${quote(text)}: ${error.reason}`);
  }
}

export function resolveRequestClause(source: Source, catalogue: Catalogue, node: ClauseNode): Clause | LabelClause {
  const refuse = (what: string, path: readonly Name[]): never => {
    throw source.error(`a request reads only ${what}, not "${dotted(path)}"`, path[0].offset);
  };
  if (comparesLabels(source, catalogue, node)) {
    return resolveLabelClause(source, catalogue, node, (path) => refuse("its own labels", path));
  }
  return resolveClause(source, node, (path) =>
    path.length === 1
      ? resolveBareName(source, catalogue, path[0])
      : refuse("meta-parameters and what its root provides", path),
  );
}

export function findRequest(requests: Requests, name: string): RequestDeclaration {
  const request = requests.get(name);
  if (!request) throw new ModelError(`unknown request ${quote(name)}${didYouMean(name, requests.keys())}`);
  return request;
}

/** Checks what a request's type cannot: its meta-parameters, its priority and the size of its tree. */
export function validateRequest(request: RequestDeclaration, catalogue: Catalogue): void {
  const { name, target, meta } = request;
  for (const [key, value] of meta) {
    requireMeta(catalogue, key);
    if (!Number.isFinite(value)) throw new ModelError(`"${key}" must be a finite number, but is ${value}`);
  }
  requirePriority(request.priority);
  if (slotsOf(target) > LIMITS.slots) {
    const limit = `the limit of ${LIMITS.slots} slots, one for each instance that "${target.name}" can come to require`;
    throw new ModelError(`the request ${quote(name)} unfolds into more than ${limit}`);
  }

  const requireValue = (key: string, reader: string): void => {
    if (meta.has(key)) return;
    throw new ModelError(`the request ${quote(name)} lacks the meta-parameter "${key}", which ${reader} reads`);
  };
  for (const [key, contract] of metaReadersOf(target)) requireValue(key, `the contract "${contract}"`);
  for (const key of metasReadBy(request.requiring)) {
    if (target.implementations.some(({ providing }) => providing.has(key))) {
      const reason = `"${key}" is ambiguous: it is a meta-parameter, and "${target.name}" provides it`;
      throw new ModelError(`${reason}; rename one of them`);
    }
    requireValue(key, "one of its clauses");
  }
}

export function requireMeta(catalogue: Catalogue, name: string): void {
  if (isMeta(catalogue, name)) return;
  throw new ModelError(`unknown meta-parameter ${quote(name)}${didYouMean(name, catalogue.metas)}`);
}

export function requirePriority(priority: number): void {
  if (Number.isFinite(priority) && priority > 0) return;
  throw new ModelError(`a priority is a finite number greater than 0, but this is ${priority}`);
}
