// A node is the observable object, a `Resource` or a `Request`, through which a caller reads and writes a declaration.
import type { IEqualsComparer } from "mobx";
import { type Derived, derived } from "../common/derived.js";
import { quote } from "../common/wording.js";
import { ModelError } from "../input/errors.js";
import type { Declarations } from "../language/declarations.js";
import type { ModelEvent } from "./events/events.js";
import { type Store, select } from "./store.js";

type Lookup<Declaration> = (declarations: Declarations, key: string) => Declaration | undefined;

/** Ties a node to its declaration in whichever version is current. */
export class Link<Declaration> {
  readonly key: string;
  readonly #store: Store;
  readonly #state: Derived<{ readonly declaration: Declaration; readonly removed: boolean }>;
  #last: Declaration | undefined;

  constructor(store: Store, key: string, lookup: Lookup<Declaration>) {
    this.key = key;
    this.#store = store;
    this.#state = derived(
      () => {
        // Tracked also once it is cut, since MobX can warn of a computed value that reads nothing.
        const { declarations } = store.tracked();
        // A key that the lookup no longer knows has been cut by then.
        return {
          declaration: this.#last ?? (lookup(declarations, key) as Declaration),
          removed: this.#last !== undefined,
        };
      },
      { equals: (a, b) => a.declaration === b.declaration && a.removed === b.removed },
    );
  }

  read<Result>(pick: (declaration: Declaration, removed: boolean) => Result, equals?: IEqualsComparer<Result>): Result {
    return select(() => {
      const { declaration, removed } = this.#state.get();
      return pick(declaration, removed);
    }, equals);
  }

  write(event: ModelEvent): void {
    if (this.#last !== undefined)
      throw new ModelError(`${quote(this.key)} was removed from the model, so it cannot change`);
    const [unset] = Object.entries(event).find(([, value]) => value === undefined) ?? [];
    if (unset) throw new ModelError(`"${unset}" of ${quote(this.key)} cannot be set to undefined`);
    this.#store.apply(event);
  }

  /** From now on it reads as `last`, even if its name comes back. */
  cut(last: Declaration | undefined): void {
    this.#last = last;
  }
}

/** The nodes of one kind. Each is made when it is first asked for, and forgotten when it leaves the model. */
export class Nodes<Declaration, Node> {
  readonly #known = new Map<string, { readonly node: Node; readonly link: Link<Declaration> }>();
  readonly #store: Store;
  readonly #lookup: Lookup<Declaration>;
  readonly #create: (link: Link<Declaration>) => Node;

  constructor(store: Store, lookup: Lookup<Declaration>, create: (link: Link<Declaration>) => Node) {
    this.#store = store;
    this.#lookup = lookup;
    this.#create = create;
  }

  /** `key` is in the model. */
  get(key: string): Node {
    const known = this.#known.get(key);
    if (known) return known.node;
    const link = new Link(this.#store, key, this.#lookup);
    const node = this.#create(link);
    this.#known.set(key, { node, link });
    return node;
  }

  /** `key` is in `previous`. */
  forgetIfRemoved(key: string, previous: Declarations): void {
    const known = this.#known.get(key);
    if (!known || this.#lookup(this.#store.declarations, key)) return;
    known.link.cut(this.#lookup(previous, key));
    this.#known.delete(key);
  }
}
