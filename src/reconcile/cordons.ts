import { resourceAt } from "../language/addresses.js";
import type { ResourceDeclaration } from "../language/declarations.js";
import { declarationsOf, type Model } from "../model/model.js";
import { after } from "./attempt.js";
import type { LoopEvent } from "./types.js";

/** The hosts that a loop has set aside. It never lifts a cordon that someone else has put up. */
export class Cordons {
  readonly #model: Model;
  readonly #cooldown: number;
  readonly #emit: (event: LoopEvent) => void;
  readonly #own = new Map<string, { readonly identity: object; readonly cancel: () => void }>();

  constructor(model: Model, cooldown: number, emit: (event: LoopEvent) => void) {
    this.#model = model;
    this.#cooldown = cooldown;
    this.#emit = emit;
  }

  /** Returns whether that was still to do. */
  impose(path: string): boolean {
    this.forgetLifted();
    const resource = this.#resourceAt(path);
    if (!resource || resource.cordoned) return false;
    this.#own.set(path, { identity: resource.identity, cancel: after(this.#cooldown, () => this.lift(path)) });
    this.#set(path, true);
    return true;
  }

  lift(path: string): void {
    this.forgetLifted();
    this.#own.get(path)?.cancel();
    if (this.#own.delete(path)) this.#set(path, false);
  }

  liftAll(): void {
    for (const path of [...this.#own.keys()]) this.lift(path);
  }

  /** Those that someone else has lifted, or whose host is gone, are no longer its own. */
  forgetLifted(): void {
    for (const [path, { identity, cancel }] of this.#own) {
      const resource = this.#resourceAt(path);
      if (resource?.identity === identity && resource.cordoned) continue;
      cancel();
      this.#own.delete(path);
    }
  }

  #resourceAt(path: string): ResourceDeclaration | undefined {
    return resourceAt(declarationsOf(this.#model).resources, path)?.resource;
  }

  #set(resourcePath: string, cordoned: boolean): void {
    this.#model.apply({ type: "resource.set", resource: resourcePath, cordoned });
    this.#emit({ kind: cordoned ? "cordon" : "uncordon", resourcePath });
  }
}
