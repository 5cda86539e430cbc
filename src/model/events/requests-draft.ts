import { sameEntries, sameItems } from "../../common/collections.js";
import { quote } from "../../common/wording.js";
import { ModelError } from "../../input/errors.js";
import { LIMITS } from "../../input/limits.js";
import { didYouMean } from "../../input/spelling.js";
import { type Catalogue, NO_LABELS, type RequestDeclaration, type Requests } from "../../language/declarations.js";
import type { Clause } from "../../language/expression.js";
import { printClause } from "../../language/print/clause.js";
import { findRequest, parseRequestClause, validateRequest } from "../../language/requests.js";
import type { CheckedEvent } from "./events.js";

/** The requests under a batch of events. It copies their map once, however many the events are. */
export class RequestsDraft {
  readonly #original: Requests;
  readonly #catalogue: Catalogue;
  #copy: Map<string, RequestDeclaration> | undefined;

  constructor(original: Requests, catalogue: Catalogue) {
    this.#original = original;
    this.#catalogue = catalogue;
  }

  add(event: CheckedEvent<"request.add">): void {
    const { name } = event;
    const { components } = this.#catalogue;
    if (this.#requests.has(name)) throw new ModelError(`there is already a request "${name}"; request.set changes it`);
    if (this.#requests.size >= LIMITS.requests) {
      throw new ModelError(`there would be more requests than the limit of ${LIMITS.requests}`);
    }
    const target = components.get(event.target);
    if (!target) {
      throw new ModelError(`unknown component ${quote(event.target)}${didYouMean(event.target, components.keys())}`);
    }
    this.#revise(
      { name, target, meta: new Map(), requiring: [], labels: NO_LABELS, labelClauses: [], priority: 1, pinned: false },
      event,
    );
  }

  set(event: CheckedEvent<"request.set">): void {
    this.#revise(findRequest(this.#requests, event.request), event);
  }

  remove(name: string): void {
    this.#requests.delete(findRequest(this.#requests, name).name);
  }

  /** Shares with the original all that is as it was. */
  finish(): Requests {
    return !this.#copy || sameItems(this.#copy.values(), this.#original.values()) ? this.#original : this.#copy;
  }

  get #requests(): Map<string, RequestDeclaration> {
    this.#copy ??= new Map(this.#original);
    return this.#copy;
  }

  #revise(request: RequestDeclaration, event: CheckedEvent<"request.add" | "request.set">): void {
    const { meta = new Map<string, number>(), requiring, priority = request.priority, pinned = request.pinned } = event;
    const revised: RequestDeclaration = {
      ...request,
      meta: new Map([...request.meta, ...meta]),
      requiring: requiring?.map((text) => parseRequestClause(text, this.#catalogue)) ?? request.requiring,
      priority,
      pinned,
    };
    validateRequest(revised, this.#catalogue);
    this.#requests.set(request.name, share(revised, this.#original.get(request.name)));
  }
}

function share(request: RequestDeclaration, original: RequestDeclaration | undefined): RequestDeclaration {
  if (request.target !== original?.target) return request;
  const meta = sameEntries(request.meta, original.meta) ? original.meta : request.meta;
  const requiring = sameClauses(request.requiring, original.requiring) ? original.requiring : request.requiring;
  const same =
    meta === original.meta &&
    requiring === original.requiring &&
    request.priority === original.priority &&
    request.pinned === original.pinned;
  return same ? original : { ...request, meta, requiring };
}

function sameClauses(first: readonly Clause[], second: readonly Clause[]): boolean {
  const print = (clause: Clause): string => printClause(clause);
  return first === second || sameItems(first.map(print), second.map(print));
}
