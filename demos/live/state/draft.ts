import type { Remote } from "comlink";
import { action, computed, makeObservable, observableRef, runInAction } from "mobx";
import type { Controller, Mistake } from "../worker/controller.js";

/**
 * The text in the editor. It takes in what is changed elsewhere on the page, or applying it would bring back a host that
 * has failed. The session calls its asynchronous methods one after another, between the changes to the model.
 */
export class Draft {
  shown = false;
  text = "";
  /** Why `text` was refused. */
  mistake: Mistake | undefined = undefined;
  /** The text that the model is equal to. */
  private applied = "";
  readonly #controller: Remote<Controller>;

  constructor(controller: Remote<Controller>) {
    this.#controller = controller;
    makeObservable<this, "applied">(this, {
      shown: observableRef,
      text: observableRef,
      mistake: observableRef,
      applied: observableRef,
      edited: computed,
      type: action,
      revert: action,
      hide: action,
    });
  }

  get edited(): boolean {
    return this.text !== this.applied;
  }

  type(text: string): void {
    if (text !== this.text) this.mistake = undefined;
    this.text = text;
  }

  revert(): void {
    this.type(this.applied);
  }

  async show(): Promise<void> {
    await this.catchUp();
    runInAction(() => {
      this.shown = true;
    });
  }

  hide(): void {
    this.shown = false;
  }

  async catchUp(): Promise<void> {
    const { text } = this;
    const { merged, current } = await this.#controller.merge(text, this.applied);
    // A key has been pressed in the meantime.
    if (text !== this.text) return this.catchUp();
    runInAction(() => {
      this.text = merged;
      this.applied = current;
    });
  }

  /** Gives the text, unless it is refused. */
  async apply(): Promise<string | undefined> {
    const { text } = this;
    const mistake = await this.#controller.update(text);
    runInAction(() => {
      this.mistake = mistake;
      if (!mistake) this.applied = text;
    });
    return mistake ? undefined : text;
  }
}
