import { quote } from "../../common/wording.js";
import { ModelError } from "../../input/errors.js";
import { didYouMean } from "../../input/spelling.js";
import { type Catalogue, type Component, NO_LABELS, type RequestDeclaration } from "../../language/declarations.js";
import { demandsAmong, parseRequestClause, validateRequest } from "../../language/requests.js";
import type { CheckedRequest, CheckedRequestFields } from "./events.js";
import { mergeLabels } from "./labels.js";

export function findTarget({ components }: Catalogue, name: string): Component {
  const target = components.get(name);
  if (!target) throw new ModelError(`unknown component ${quote(name)}${didYouMean(name, components.keys())}`);
  return target;
}

export function declareRequest(catalogue: Catalogue, data: CheckedRequest): RequestDeclaration {
  const plain = {
    name: data.name,
    identity: {},
    target: findTarget(catalogue, data.target),
    meta: new Map(),
    labels: NO_LABELS,
    requiring: [],
    labelClauses: [],
    priority: 1,
    pinned: false,
  };
  return reviseRequest(catalogue, plain, data);
}

export function reviseRequest(
  catalogue: Catalogue,
  request: RequestDeclaration,
  { meta, labels, requiring, priority, pinned }: CheckedRequestFields,
): RequestDeclaration {
  const revised: RequestDeclaration = {
    ...request,
    meta: meta ? new Map([...request.meta, ...meta]) : request.meta,
    labels: mergeLabels(catalogue, request.labels, labels),
    ...(requiring && demandsAmong(requiring.map((text) => parseRequestClause(text, catalogue)))),
    priority: priority ?? request.priority,
    pinned: pinned ?? request.pinned,
  };
  validateRequest(revised, catalogue);
  return revised;
}
