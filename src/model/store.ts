import { createAtom, type IEqualsComparer, runInAction } from "mobx";
import { derived } from "../common/derived.js";
import type { Declarations } from "../language/declarations.js";
import { mattersToPlans } from "../language/relevance.js";
import { applyEvents } from "./events/apply.js";

/** The one piece of mutable state behind a model and all its nodes. Reading a field is not tracked by MobX. */
export class Store {
  declarations: Declarations;
  version: number;
  /** Run before a change is committed; a throw refuses it. */
  readonly guards = new Set<(next: Declarations) => void>();
  /** Run once it is committed, before any MobX reaction. */
  readonly listeners = new Set<(previous: Declarations, newVersion: boolean) => void>();
  readonly #atom = createAtom("Model");

  constructor(declarations: Declarations, version: number) {
    this.declarations = declarations;
    this.version = version;
  }

  /** Makes the MobX derivation that is running depend on every change. */
  tracked(): this {
    this.#atom.reportObserved();
    return this;
  }

  apply(events: unknown): void {
    this.change((previous) => applyEvents(previous, events));
  }

  change(revise: (previous: Declarations) => Declarations): void {
    runInAction(() => {
      const previous = this.declarations;
      const next = revise(previous);
      if (next === previous) return;
      for (const guard of this.guards) guard(next);
      const newVersion = mattersToPlans(previous, next);
      this.declarations = next;
      if (newVersion) this.version += 1;
      this.#atom.reportChanged();
      for (const listener of [...this.listeners]) listener(previous, newVersion);
    });
  }
}

/** Reads through a computed value that lasts while it is observed: the observer reruns only for a new result. */
export function select<Result>(read: () => Result, equals?: IEqualsComparer<Result>): Result {
  return derived(read, { equals }).get();
}
