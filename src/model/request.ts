import { sameItems } from "../common/collections.js";
import { nameToFind } from "../input/validation.js";
import type { Catalogue, RequestDeclaration } from "../language/declarations.js";
import { printDemands } from "../language/print/clause.js";
import { requireMeta } from "../language/requests.js";
import type { LabelChanges } from "./events/events.js";
import type { Link } from "./nodes.js";

/**
 * A request of a model. Every read is tracked by MobX, and every write is an event.
 * Once it is removed, it keeps its last values and refuses writes.
 */
export class Request {
  readonly name: string;
  readonly #link: Link<RequestDeclaration>;
  readonly #catalogue: () => Catalogue;

  constructor(link: Link<RequestDeclaration>, catalogue: () => Catalogue) {
    this.name = link.key;
    this.#link = link;
    this.#catalogue = catalogue;
    // So that a misspelt assignment throws.
    Object.freeze(this);
  }

  /** The name of the component that it asks for. */
  get target(): string {
    return this.#link.read(({ target }) => target.name);
  }

  /** A frozen copy, by meta-parameter; `set` changes them. */
  get meta(): Readonly<Record<string, number>> {
    return Object.freeze(Object.fromEntries(this.#link.read(({ meta }) => meta)));
  }

  /** A frozen copy of its own texts, by label. What is assigned is merged into them, and null removes one. */
  get labels(): Readonly<Record<string, string>> {
    return Object.freeze(Object.fromEntries(this.#link.read(({ labels }) => labels)));
  }

  set labels(labels: LabelChanges) {
    this.#link.write({ type: "request.set", request: this.name, labels });
  }

  /** Its clauses, such as `"quality >= 80"`. The array is frozen: assign a new one. */
  get requiring(): readonly string[] {
    return this.#link.read((request) => Object.freeze(printDemands(request)), sameItems);
  }

  set requiring(requiring: readonly string[]) {
    this.#link.write({ type: "request.set", request: this.name, requiring });
  }

  /** Greater than 0. Where not all requests fit, those with the greatest total are served. */
  get priority(): number {
    return this.#link.read(({ priority }) => priority);
  }

  set priority(priority: number) {
    this.#link.write({ type: "request.set", request: this.name, priority });
  }

  /** Keeps its deployments where they are for as long as that is valid. */
  get pinned(): boolean {
    return this.#link.read(({ pinned }) => pinned);
  }

  set pinned(pinned: boolean) {
    this.#link.write({ type: "request.set", request: this.name, pinned });
  }

  /** Undefined where it gives no value to a meta-parameter of the model. */
  get(meta: string): number | undefined {
    const name = nameToFind(meta, "meta-parameter");
    return this.#link.read((request) => {
      if (!request.meta.has(name)) requireMeta(this.#catalogue(), name);
      return request.meta.get(name);
    });
  }

  set(meta: string, value: number): void {
    this.#link.write({ type: "request.set", request: this.name, meta: { [meta]: value } });
  }
}
