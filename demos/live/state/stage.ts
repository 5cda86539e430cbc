import { action, makeObservable, observableRef } from "mobx";
import { createModel, type EngineOptions, generateScenario, loadSnapshot, type Model, parseModel } from "remapper";
import exampleText from "../../video-analytics.mquat?raw";
import { Session } from "./session.js";

export const EXAMPLE = "video-analytics";
export { exampleText };

/** The model that is on show, and the one that is on its way. */
export class Stage {
  session: Session | undefined = undefined;
  /** The name of a model that is being generated and read. */
  loading: string | undefined = undefined;

  constructor() {
    makeObservable(this, { session: observableRef, loading: observableRef, show: action, announce: action });
  }

  /** The example, or one of `scenarioNames`. */
  async pick(name: string): Promise<void> {
    this.announce(name);
    // Reading the largest scenario blocks this thread for a moment, so let the page say so first.
    await new Promise((resolve) => setTimeout(resolve, 50));
    if (this.loading !== name) return;
    this.show(name, parseModel(name === EXAMPLE ? exampleText : generateScenario(name)));
  }

  /** Takes a model, as text or JSON, or a snapshot. Where that throws, the model on show stays. */
  open(input: string | Uint8Array, file?: string): void {
    const text = typeof input === "string" ? input : new TextDecoder().decode(input);
    if (/^\s*\{.*"catalogue"\s*:/s.test(text)) {
      this.show(file ?? "pasted.json", createModel(JSON.parse(text)));
      return;
    }
    // Read as UTF-8, UTF-16 has a garbled mark at its start and a zero beside each letter.
    const { model, options } = /^[\s\0\ufffd]*\{/.test(text)
      ? loadSnapshot(input)
      : { model: parseModel(input, { file }), options: {} };
    this.show(file ?? "pasted.mquat", model, options);
  }

  announce(name: string): void {
    this.loading = name;
  }

  show(name: string, model: Model, options: EngineOptions = {}): void {
    const session = new Session(name, model, { ...options, worker: true });
    this.session?.dispose();
    this.session = session;
    this.loading = undefined;
  }
}
