import { action, makeObservable, observableRef } from "mobx";
import type { Mistake } from "../worker/controller.js";
import { messageOf } from "../worker/describe.js";
import type { Source } from "../worker/source.js";
import { EXAMPLES, exampleNamed } from "./gallery.js";
import { linkIn, showLink } from "./link.js";
import { Session } from "./session.js";

/** The model that is on show, and the one that is on its way. */
export class Stage {
  session: Session | undefined = undefined;
  /** The name of a model that is being read. */
  loading: string | undefined = undefined;
  /** Why not even the first example can be shown. */
  failure: string | undefined = undefined;
  #coming: Session | undefined;

  constructor() {
    makeObservable<this, "settle" | "announce" | "complain">(this, {
      session: observableRef,
      loading: observableRef,
      failure: observableRef,
      announce: action,
      settle: action,
      complain: action,
    });
  }

  /** Shows what the fragment of an address names. Failing that, the model on show stays, or the first example comes. */
  async follow(fragment: string): Promise<void> {
    let mistake: Mistake | undefined;
    try {
      const link = await linkIn(fragment);
      if (link && "text" in link) {
        this.announce("linked.mquat");
        mistake = await this.#show("linked.mquat", { input: link.text });
      } else if (link) mistake = await this.#showExample(link.example);
    } catch (error) {
      mistake = { reason: messageOf(error) };
    }
    if (!this.session) this.complain((await this.#showExample(EXAMPLES[0].name))?.reason);
    if (mistake) this.complain(`The link cannot be opened: ${mistake.reason}`);
  }

  /** One of the gallery: an example, or one of `scenarioNames`. */
  async pick(example: string): Promise<void> {
    const mistake = await this.#showExample(example);
    if (mistake) this.complain(mistake.reason);
    else await showLink({ example });
  }

  /** Takes a model, as text or JSON, or a snapshot. Where that is refused, the model on show stays. */
  async open(input: string | Uint8Array, file?: string): Promise<Mistake | undefined> {
    const mistake = await this.#show(file ?? "pasted", { input, file });
    if (!mistake) await showLink(undefined);
    return mistake;
  }

  #showExample(name: string): Promise<Mistake | undefined> {
    const example = exampleNamed(name);
    this.announce(name);
    return this.#show(name, example ? { input: example.text } : { scenario: name });
  }

  /** A later call ends the worker of an earlier one, whose promise then stays pending. */
  async #show(name: string, source: Source): Promise<Mistake | undefined> {
    this.#coming?.dispose();
    const session = new Session(name);
    this.#coming = session;
    const mistake = await session.open(source);
    this.#coming = undefined;
    if (mistake) session.dispose();
    else if (this.session?.draft.shown) void session.showDraft();
    this.settle(mistake ? this.session : session);
    return mistake;
  }

  private announce(name: string): void {
    this.loading = name;
  }

  private settle(session: Session | undefined): void {
    if (session !== this.session) this.session?.dispose();
    this.session = session;
    this.loading = undefined;
  }

  private complain(text: string | undefined): void {
    if (this.session) this.session.tell(text);
    else this.failure ??= text;
  }
}
