import { action, computed, makeObservable, observableRef } from "mobx";
import {
  createEngine,
  type Engine,
  type EngineOptions,
  type Model,
  type ModelEvent,
  type Plan,
  type Progress,
} from "remapper";
import { Subscription } from "rxjs";
import { Chaos } from "./chaos.js";
import { Comparison } from "./comparison.js";
import { describeEvent, messageOf } from "./describe.js";
import { Fleet } from "./fleet.js";
import { Roster } from "./roster.js";
import { type Vocabulary, vocabularyOf } from "./vocabulary.js";

/** A plan, and what led to it. */
export interface Step {
  /** Counts the plans of a session, from 0. */
  readonly number: number;
  readonly cause: string;
  readonly plan: Plan;
}

const STEPS_KEPT = 40;
let sessions = 0;

/** One model with its engine, and all that the page remembers about the two. */
export class Session {
  readonly id = sessions++;
  readonly name: string;
  readonly model: Model;
  readonly vocabulary: Vocabulary;
  readonly fleet: Fleet;
  readonly roster: Roster;
  readonly chaos = new Chaos(this);
  readonly comparison = new Comparison();

  steps: readonly Step[] = [];
  /** What has happened since the last plan, each with the model version that it made. */
  causes: readonly { readonly version: number; readonly text: string }[];
  progress: Progress | undefined = undefined;
  /** Why the last change was refused, or needed no solve. */
  notice: { readonly text: string } | undefined = undefined;
  /** Why the engine has stopped. */
  failure: string | undefined = undefined;
  options: EngineOptions;
  #engine: Engine;
  #subscription = new Subscription();

  constructor(name: string, model: Model, options: EngineOptions) {
    this.name = name;
    this.model = model;
    this.options = options;
    this.vocabulary = vocabularyOf(model);
    this.fleet = new Fleet(model);
    this.roster = new Roster(model, this.vocabulary);
    this.causes = [{ version: model.version, text: "First solve" }];
    makeObservable<this, "record" | "fail">(this, {
      steps: observableRef,
      causes: observableRef,
      progress: observableRef,
      notice: observableRef,
      failure: observableRef,
      options: observableRef,
      plan: computed,
      solving: computed,
      apply: action,
      tell: action,
      restart: action,
      record: action,
      fail: action,
    });
    this.#engine = createEngine(model, options);
    this.#follow();
  }

  get engine(): Engine {
    return this.#engine;
  }

  get plan(): Plan | undefined {
    return this.steps.at(-1)?.plan;
  }

  get solving(): boolean {
    return this.causes.length > 0 && this.failure === undefined;
  }

  /** One atomic change. A wrong one leaves the model as it was, and becomes a notice. */
  apply(...events: ModelEvent[]): void {
    const before = this.model.version;
    try {
      this.model.apply(events);
    } catch (error) {
      this.tell(messageOf(error));
      return;
    }
    const { version } = this.model;
    this.tell(version === before ? "No contract reads that, so there is nothing to recompute." : undefined);
    if (version > before)
      this.causes = [...this.causes, ...events.map((one) => ({ version, text: describeEvent(one) }))];
  }

  tell(text: string | undefined): void {
    this.notice = text === undefined ? undefined : { text };
  }

  /** An engine keeps its options for life, so other options take a new engine, which starts from the running plan. */
  restart(cause: string, changed: EngineOptions = {}): void {
    const options = { ...this.options, ...changed, from: this.plan ?? this.options.from };
    let engine: Engine;
    try {
      engine = createEngine(this.model, options);
    } catch (error) {
      this.tell(messageOf(error));
      return;
    }
    this.#release();
    this.#engine = engine;
    this.options = options;
    this.causes = [...this.causes, { version: this.model.version, text: cause }];
    this.failure = undefined;
    this.#follow();
  }

  dispose(): void {
    this.chaos.stop();
    this.comparison.stop();
    this.#release();
  }

  private record(plan: Plan): void {
    const answered = this.causes.filter(({ version }) => version <= plan.version);
    const others = answered.length > 1 ? `, and ${answered.length - 1} more` : "";
    const cause = `${answered.at(-1)?.text ?? "A better plan"}${others}`;
    const number = (this.steps.at(-1)?.number ?? -1) + 1;
    this.steps = [...this.steps.slice(1 - STEPS_KEPT), { number, cause, plan }];
    this.causes = this.causes.slice(answered.length);
    this.progress = undefined;
    this.fleet.place(plan);
  }

  private fail(error: unknown): void {
    this.failure = messageOf(error);
    this.chaos.stop();
  }

  #follow(): void {
    const { plans$, progress$ } = this.#engine;
    const error = (cause: unknown): void => this.fail(cause);
    const advance = action((progress: Progress) => {
      this.progress = progress;
    });
    this.#subscription = plans$.subscribe({ next: (plan) => this.record(plan), error });
    this.#subscription.add(progress$.subscribe({ next: advance, error }));
  }

  #release(): void {
    this.#subscription.unsubscribe();
    void this.#engine.dispose();
  }
}
