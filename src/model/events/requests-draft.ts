import { sameItems } from "../../common/collections.js";
import { quote } from "../../common/wording.js";
import { ModelError } from "../../input/errors.js";
import { LIMITS } from "../../input/limits.js";
import type { Catalogue, RequestDeclaration, Requests } from "../../language/declarations.js";
import { findRequest } from "../../language/requests.js";
import type { CheckedEvent } from "./events.js";
import { declareRequest, reviseRequest } from "./requests.js";
import { shareRequest } from "./sharing.js";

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
    if (this.#requests.has(name))
      throw new ModelError(`there is already a request ${quote(name)}; request.set changes it`);
    if (this.#requests.size >= LIMITS.requests) {
      throw new ModelError(`there would be more requests than the limit of ${LIMITS.requests}`);
    }
    this.#requests.set(name, declareRequest(this.#catalogue, event));
  }

  set(event: CheckedEvent<"request.set">): void {
    const revised = reviseRequest(this.#catalogue, findRequest(this.#requests, event.request), event);
    const original = this.#original.get(revised.name);
    this.#requests.set(revised.name, original ? shareRequest(revised, original) : revised);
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
}
