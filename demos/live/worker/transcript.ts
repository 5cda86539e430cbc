import { type Model, ModelError, parseModel, printModel } from "remapper";
import { carryOver } from "./carry-over.js";

/** The text of a model as its author wrote it, with comments, kept in step with the events that change the model. */
export class Transcript {
  #text: string;
  /** The same, as `printModel` writes it. Most texts are never asked for, so this waits for the first call. */
  #printed: string | undefined;

  constructor(text: string) {
    // The editor has one kind of line end.
    this.#text = text.replace(/\r\n?/g, "\n");
  }

  /** A text that reads as the model. Where the author's cannot be made to, it is the printed one. */
  of(model: Model): string {
    const [before, after] = [this.#printed ?? printModel(parseModel(this.#text)), printModel(model)];
    const merged = carryOver(this.#text, before, after);
    this.#text = before === after || readsAs(merged, after) ? merged : after;
    this.#printed = after;
    return this.#text;
  }
}

function readsAs(text: string, printed: string): boolean {
  try {
    return text === printed || printModel(parseModel(text)) === printed;
  } catch (error) {
    if (error instanceof ModelError) return false;
    throw error;
  }
}
