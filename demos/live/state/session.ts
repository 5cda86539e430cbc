import { type Remote, wrap } from "comlink";
import { action, computed, makeObservable, observableRef, observableStruct, runInAction } from "mobx";
import type { Configuration, ModelEvent, Plan, Progress } from "remapper";
import type { Controller, Mistake, Report } from "../worker/controller.js";
import { messageOf } from "../worker/describe.js";
import { type Order, startSibling } from "../worker/sibling.js";
import type { Source } from "../worker/source.js";
import type { ModelView, RequestView } from "../worker/views.js";
import { Chaos } from "./chaos.js";
import { Comparison } from "./comparison.js";
import { Draft } from "./draft.js";
import { Fleet } from "./fleet.js";
import { Arrangement } from "./grouping.js";
import { showLink } from "./link.js";
import { Roster } from "./roster.js";

/** A plan, and what led to it. */
export interface Step {
  /** Counts the plans of a session, from 0. */
  readonly number: number;
  readonly cause: string;
  readonly plan: Plan;
}

const STEPS_KEPT = 40;
let sessions = 0;

/** The page's side of one model, which lives in a worker with its engine, and all that the page remembers about it. */
export class Session {
  readonly id = sessions++;
  readonly name: string;
  readonly controller: Remote<Controller>;
  readonly fleet = new Fleet();
  readonly arrangement = new Arrangement(this.fleet);
  readonly roster = new Roster();
  readonly chaos = new Chaos(this);
  readonly comparison = new Comparison();
  readonly draft: Draft;

  /** There from the moment that `open` has succeeded. */
  model!: ModelView;
  requests: readonly RequestView[] = [];
  options: Configuration = {};
  steps: readonly Step[] = [];
  progress: Progress | undefined = undefined;
  /** Why the last change was refused, or needed no solve. */
  notice: { readonly text: string } | undefined = undefined;
  /** Why the engine has stopped. */
  failure: string | undefined = undefined;
  private units: ReadonlyMap<string, string> = new Map();
  private awaitsPlan = false;
  private queued = 0;
  #queue: Promise<unknown> = Promise.resolve();
  readonly #worker = new Worker(new URL("../worker/controller.worker.ts", import.meta.url), { type: "module" });
  readonly #lifetime = new AbortController();

  constructor(name: string) {
    this.name = name;
    this.controller = wrap(this.#worker);
    this.draft = new Draft(this.controller);
    makeObservable<this, "units" | "awaitsPlan" | "queued" | "receive">(this, {
      model: observableRef,
      requests: observableStruct,
      units: observableStruct,
      options: observableRef,
      steps: observableRef,
      progress: observableRef,
      notice: observableRef,
      failure: observableRef,
      awaitsPlan: observableRef,
      queued: observableRef,
      plan: computed,
      solving: computed,
      tell: action,
      receive: action,
    });
    this.#worker.addEventListener("message", ({ data }: MessageEvent<{ report?: Report; order?: Order }>) => {
      if (data.report) this.receive(data.report);
      if (data.order) startSibling(data.order, this.#lifetime.signal);
    });
  }

  get plan(): Plan | undefined {
    return this.steps.at(-1)?.plan;
  }

  get solving(): boolean {
    return (this.queued > 0 || this.awaitsPlan) && this.failure === undefined;
  }

  open(source: Source): Promise<Mistake | undefined> {
    const broken = new Promise<Mistake>((resolve) => {
      this.#worker.onerror = ({ message }) => resolve({ reason: message || "the page's worker could not be loaded" });
    });
    return Promise.race([this.controller.open(source), broken]);
  }

  /**
   * One atomic change. A wrong one leaves the model as it was, and becomes a notice. Events that depend on the model
   * come from a function, which is called once all earlier changes have come back from the worker.
   */
  apply(change: ModelEvent | (() => readonly ModelEvent[])): Promise<void> {
    return this.#inTurn(async () => {
      const before = this.model.version;
      const mistake = await this.controller.apply(typeof change === "function" ? change() : [change]);
      const idle = "No contract reads that, so there is nothing to recompute.";
      this.tell(mistake?.reason ?? (this.model.version === before ? idle : undefined));
      if (this.draft.shown) await this.draft.catchUp();
    });
  }

  /** Makes the model equal to the editor's text, and has the page's address carry it. */
  applyDraft(): Promise<void> {
    return this.#inTurn(async () => {
      const before = this.model.version;
      const text = await this.draft.apply();
      if (text === undefined) return;
      this.tell(this.model.version === before ? "Nothing that a plan depends on has changed." : undefined);
      await showLink({ text });
    });
  }

  showDraft(): Promise<void> {
    return this.#inTurn(() => this.draft.show());
  }

  /** Has the page's address carry the model as it is now, and copies it. */
  copyLink(): Promise<void> {
    return this.#inTurn(async () => {
      await showLink({ text: await this.controller.print("model") });
      try {
        await navigator.clipboard.writeText(location.href);
        this.tell("The link is copied. It holds the whole model.");
      } catch {
        this.tell("The link is in the address bar. It holds the whole model.");
      }
    });
  }

  configure(cause: string, changed: Configuration): Promise<void> {
    return this.#inTurn(async () => this.tell((await this.controller.configure(cause, changed))?.reason));
  }

  restart(): Promise<void> {
    return this.#inTurn(async () => {
      const mistake = await this.controller.restart();
      runInAction(() => {
        this.failure = mistake?.reason;
      });
    });
  }

  compare(): Promise<void> {
    return this.#inTurn(async () => this.comparison.start(await this.controller.print("model"), this.model.version));
  }

  /** That of a property, or "". */
  unitOf(property: string): string {
    return this.units.get(property) ?? "";
  }

  tell(text: string | undefined): void {
    this.notice = text === undefined ? undefined : { text };
  }

  dispose(): void {
    this.chaos.stop();
    this.comparison.stop();
    this.#worker.terminate();
    this.#lifetime.abort();
  }

  private receive(report: Report): void {
    switch (report.kind) {
      case "model":
        this.model = report.view;
        this.requests = report.view.requests;
        this.units = report.view.units;
        this.fleet.follow(report.view);
        this.roster.follow(report.view);
        break;
      case "options":
        this.options = report.options;
        break;
      case "solving":
        this.awaitsPlan = report.solving;
        break;
      case "progress":
        this.progress = report.progress;
        break;
      case "plan": {
        const { cause, plan } = report;
        const number = (this.steps.at(-1)?.number ?? -1) + 1;
        this.steps = [...this.steps.slice(1 - STEPS_KEPT), { number, cause, plan }];
        this.progress = undefined;
        this.fleet.place(plan);
        break;
      }
      case "failure":
        this.failure = report.failure;
        this.chaos.stop();
    }
  }

  /** Runs the tasks one after another. What one throws becomes a notice. */
  #inTurn(task: () => Promise<void>): Promise<void> {
    const count = action((change: number) => {
      this.queued += change;
    });
    count(1);
    const done = this.#queue
      .then(task)
      .catch((error) => this.tell(messageOf(error)))
      .finally(() => count(-1));
    this.#queue = done;
    return done;
  }
}
