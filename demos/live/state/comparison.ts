import { action, makeObservable, observableRef } from "mobx";

import type { Outcome, Task } from "../worker/scratch.worker.js";

export type Formulation = Task["formulation"];

/** Seconds. The paper's ILP takes minutes on the larger scenarios, which no audience waits for. */
export const TIME_LIMIT = 30;
/** The solver cannot heed its time limit in every phase; this much later, it is stopped from outside. */
const GRACE = 5;

/** Solves a copy of the model from scratch, first pooled and then as in the paper, while the page stays live. */
export class Comparison {
  /** The model version that was copied. */
  version: number | undefined = undefined;
  outcomes: Partial<Record<Formulation, Outcome>> = {};
  running: Formulation | undefined = undefined;
  #abandon: (() => void) | undefined;

  constructor() {
    makeObservable(this, {
      version: observableRef,
      outcomes: observableRef,
      running: observableRef,
      start: action,
      stop: action,
    });
  }

  start(text: string, version: number): void {
    this.stop();
    this.version = version;
    this.outcomes = {};
    this.#run({ text, formulation: "pooled", timeLimit: TIME_LIMIT });
  }

  stop(): void {
    this.#abandon?.();
    this.running = undefined;
  }

  #run(task: Task): void {
    const worker = new Worker(new URL("../worker/scratch.worker.ts", import.meta.url), { type: "module" });
    const finish = action((outcome: Outcome) => {
      this.stop();
      this.outcomes = { ...this.outcomes, [task.formulation]: outcome };
      if (task.formulation === "pooled") this.#run({ ...task, formulation: "paper" });
    });
    const timer = setTimeout(
      () => finish({ status: "timeout", objective: null, milliseconds: (TIME_LIMIT + GRACE) * 1000 }),
      (TIME_LIMIT + GRACE) * 1000,
    );
    this.running = task.formulation;
    this.#abandon = () => {
      clearTimeout(timer);
      worker.terminate();
    };
    worker.onmessage = ({ data }: MessageEvent<Outcome>) => finish(data);
    worker.onerror = ({ message }) => finish({ refusal: message || "the solver could not be started" });
    worker.postMessage(task);
  }
}
