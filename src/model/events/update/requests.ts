import { sameItems } from "../../../common/collections.js";
import { merged } from "../../../common/merged.js";
import { quote } from "../../../common/wording.js";
import { ModelError } from "../../../input/errors.js";
import { LIMITS } from "../../../input/limits.js";
import { isRecord, validate } from "../../../input/validation.js";
import type { Catalogue, RequestDeclaration, Requests } from "../../../language/declarations.js";
import { printDemands } from "../../../language/print/clause.js";
import { requestItemSchema } from "../events.js";
import { declareRequest, findTarget } from "../requests.js";
import { shareRequest } from "../sharing.js";
import { about, byUniqueName, hasOnlyKeys, nameIn, namesakeOf, repeatsEntries } from "./items.js";

/** The requests that a list describes. Each keeps the identity of its namesake in `old`, and is that if nothing differs. */
export function readRequests(catalogue: Catalogue, list: readonly unknown[], old: Requests): Requests {
  if (list.length > LIMITS.requests)
    throw new ModelError(`there are more requests than the limit of ${LIMITS.requests}`);
  const before = [...old.values()];
  const find = (name: string): RequestDeclaration | undefined => old.get(name);
  const requests = [...list].map((item, index) => {
    const known = namesakeOf(item, before[index], find);
    return known && repeats(catalogue, item, known) ? known : readRequest(catalogue, item, index, old);
  });
  return sameItems(requests, before) ? old : byUniqueName(requests, subjectOf);
}

const subjectOf = (name: string): string => `the request ${quote(name)}`;

function readRequest(catalogue: Catalogue, item: unknown, index: number, all: Requests): RequestDeclaration {
  const subject = nameIn(item) ? subjectOf(nameIn(item)) : `item ${index + 1} of "requests"`;
  const data = validate(requestItemSchema, item, subject);
  const old = all.get(data.name);
  about(`${subject}, in "target"`, () => findTarget(catalogue, data.target));
  const fresh = about(subject, () => declareRequest(catalogue, merged(data, { pinned: data.pinned ?? old?.pinned })));
  const request = old ? shareRequest({ ...fresh, identity: old.identity }, old) : fresh;
  spellings.set(request.requiring, data.requiring ?? []);
  return request;
}

/** How the clauses of a request were last spelt. Its `labelClauses` never change without its `requiring`. */
const spellings = new WeakMap<RequestDeclaration["requiring"], readonly unknown[]>();

function spellingOf(request: RequestDeclaration): readonly unknown[] {
  let spelling = spellings.get(request.requiring);
  if (!spelling) {
    spelling = printDemands(request);
    spellings.set(request.requiring, spelling);
  }
  return spelling;
}

const KEYS = new Set(["name", "target", "meta", "labels", "requiring", "priority", "pinned"]);
const NO_CLAUSES: readonly string[] = [];

/** Whether an item says just what the model has. */
function repeats(catalogue: Catalogue, item: unknown, old: RequestDeclaration): boolean {
  if (!isRecord(item) || !hasOnlyKeys(item, KEYS)) return false;
  const { target, requiring = NO_CLAUSES, priority = 1, pinned = old.pinned } = item;
  return (
    target === old.target.name &&
    catalogue.components.get(target) === old.target &&
    priority === old.priority &&
    pinned === old.pinned &&
    repeatsEntries(item.meta, old.meta) &&
    repeatsEntries(item.labels, old.labels) &&
    Array.isArray(requiring) &&
    sameItems(spellingOf(old), requiring)
  );
}
