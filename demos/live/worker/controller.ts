import {
  type Configuration,
  createEngine,
  type Engine,
  type EngineOptions,
  type IlpOptions,
  type Model,
  ModelError,
  type ModelEvent,
  type Plan,
  type Progress,
  parseModel,
  printIlp,
  printModel,
  printSolution,
  saveSnapshot,
} from "remapper";
import { Subscription } from "rxjs";
import { carryOver } from "./carry-over.js";
import { describeEvent, messageOf } from "./describe.js";
import { read, type Source } from "./source.js";
import { Transcript } from "./transcript.js";
import { type ModelView, Viewer } from "./views.js";

/** What the page is told, in the order in which it happens. */
export type Report =
  | { readonly kind: "model"; readonly view: ModelView }
  | { readonly kind: "options"; readonly options: Configuration }
  | { readonly kind: "solving"; readonly solving: boolean }
  | { readonly kind: "progress"; readonly progress: Progress }
  | { readonly kind: "plan"; readonly plan: Plan; readonly cause: string }
  | { readonly kind: "failure"; readonly failure: string };

/** A `ModelError` as plain data, since an error loses its fields on the way out of a worker. */
export type Mistake = Pick<ModelError, "reason" | "file" | "line" | "column" | "sourceLine">;

export type Printable = "model" | "solution" | "ilp" | "snapshot";

/** Holds one model and its engine, and does to them what the page asks. A method that refuses returns the mistake. */
export class Controller {
  readonly #report: (report: Report) => void;
  #model!: Model;
  #viewer!: Viewer;
  #engine!: Engine;
  #options: EngineOptions = {};
  #transcript: Transcript | undefined;
  #plan: Plan | undefined;
  #subscription = new Subscription();
  /** What has happened since the last plan, each with the model version that it made. */
  #causes: { readonly version: number; readonly text: string }[] = [];
  #awaited: Promise<Plan> | undefined;

  constructor(report: (report: Report) => void) {
    this.#report = report;
  }

  /** Comes first, and once. */
  open(source: Source): Mistake | undefined {
    return attempt(() => {
      const { model, options = {}, text } = read(source);
      this.#model = model;
      this.#transcript = text === undefined ? undefined : new Transcript(text);
      this.#viewer = new Viewer(model);
      this.#start("First solve", options);
      this.#report({ kind: "model", view: this.#viewer.next() });
    });
  }

  /** One atomic change. */
  apply(events: readonly ModelEvent[]): Mistake | undefined {
    return this.#change(events.map(describeEvent), () => this.#model.apply(events));
  }

  update(text: string): Mistake | undefined {
    return this.#change([describeEvent({ type: "model.update" })], () => {
      this.#model.update(text);
      this.#transcript = new Transcript(text);
    });
  }

  /** The first mistake in a model text. It changes nothing. */
  check(text: string): Mistake | undefined {
    return attempt(() => parseModel(text));
  }

  /** The model's text, and `typed` with the changes that the model has had since its text was `base`. */
  merge(typed: string, base: string): { current: string; merged: string } {
    const current = this.print("model");
    return { current, merged: carryOver(typed, base, current) };
  }

  configure(cause: string, changed: Configuration): Mistake | undefined {
    return attempt(() => {
      this.#engine.configure(changed);
      this.#adopt({ ...this.#options, ...changed });
      this.#awaitPlan([cause]);
    });
  }

  /** Replaces an engine that has failed by one that starts from the running plan. */
  restart(): Mistake | undefined {
    return attempt(() => {
      const old = this.#engine;
      this.#start("Restart", { ...this.#options, from: this.#plan ?? this.#options.from });
      void old.dispose();
    });
  }

  /** The model keeps the comments and the layout of the text that it came from. */
  print(what: Printable, options?: IlpOptions): string {
    switch (what) {
      case "model":
        return this.#transcript?.of(this.#model) ?? printModel(this.#model);
      case "solution":
        return printSolution(this.#plan ?? { assignments: [] });
      case "ilp":
        return printIlp(this.#model, options);
      case "snapshot":
        return saveSnapshot(this.#engine);
    }
  }

  #change(causes: readonly string[], change: () => void): Mistake | undefined {
    return attempt(() => {
      const before = this.#model.version;
      change();
      this.#report({ kind: "model", view: this.#viewer.next() });
      if (this.#model.version > before) this.#awaitPlan(causes);
    });
  }

  #start(cause: string, options: EngineOptions): void {
    // The solver gets a worker of its own, so that a change can interrupt it.
    this.#engine = createEngine(this.#model, { ...options, worker: true });
    this.#adopt(options);
    this.#awaitPlan([cause]);
    this.#subscription.unsubscribe();
    const { plans$, progress$ } = this.#engine;
    const error = (cause: unknown): void => this.#report({ kind: "failure", failure: messageOf(cause) });
    const advance = (progress: Progress): void => this.#report({ kind: "progress", progress });
    this.#subscription = plans$.subscribe({ next: (plan) => this.#record(plan), error });
    this.#subscription.add(progress$.subscribe({ next: advance, error }));
  }

  #adopt(options: EngineOptions): void {
    const { gap, timeLimit, shed, preempt, moveCost, maxMoves } = options;
    this.#options = options;
    this.#report({ kind: "options", options: { gap, timeLimit, shed, preempt, moveCost, maxMoves } });
  }

  #awaitPlan(causes: readonly string[]): void {
    const { version } = this.#model;
    for (const text of causes) this.#causes.push({ version, text });
    this.#report({ kind: "solving", solving: true });
    const awaited = this.#engine.settled();
    const finish = (): void => {
      if (this.#awaited === awaited) this.#report({ kind: "solving", solving: false });
    };
    this.#awaited = awaited;
    // A failure is reported from the stream of plans.
    awaited.then(finish, finish);
  }

  #record(plan: Plan): void {
    const answered = this.#causes.filter(({ version }) => version <= plan.version);
    const others = answered.length > 1 ? `, and ${answered.length - 1} more` : "";
    this.#causes = this.#causes.slice(answered.length);
    this.#plan = plan;
    this.#report({ kind: "plan", plan, cause: `${answered.at(-1)?.text ?? "A better plan"}${others}` });
  }
}

function attempt(act: () => unknown): Mistake | undefined {
  try {
    act();
    return undefined;
  } catch (error) {
    if (!(error instanceof ModelError)) return { reason: messageOf(error) };
    const { reason, file, line, column, sourceLine } = error;
    return { reason, file, line, column, sourceLine };
  }
}
