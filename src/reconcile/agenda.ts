import { Queue } from "../plan/changes/queue.js";
import type { Incarnation } from "./incarnation.js";

export type StepKind = "start" | "stop";

/** A step that waits for others. A task without a `step` is a barrier: it is done as soon as those others are. */
export interface Task {
  readonly step?: { readonly kind: StepKind; readonly incarnation: Incarnation };
  waitsFor: number;
  readonly followers: Task[];
}

/** The steps toward one plan, each of which becomes ready when those that it waits for are done. */
export class Agenda {
  readonly #tasks = { start: new Map<Incarnation, Task>(), stop: new Map<Incarnation, Task>() };
  readonly #ready = new Queue<Task>();

  get isDone(): boolean {
    return this.#tasks.start.size + this.#tasks.stop.size === 0;
  }

  /** A step that is under way is only waited for; one that pauses after a failure is ready once it is resumed. */
  add(kind: StepKind, incarnation: Incarnation, predecessors: Iterable<Task | undefined>): Task {
    const isAtIt = (kind === "stop") === (incarnation.state === "stopping");
    const task: Task = { step: { kind, incarnation }, waitsFor: 0, followers: [] };
    if (isAtIt && (incarnation.attempt || incarnation.cancelPause)) task.waitsFor++;
    follow(task, predecessors);
    this.#tasks[kind].set(incarnation, task);
    if (task.waitsFor === 0) this.#ready.push(task);
    return task;
  }

  /** A barrier that is done as soon as both are. */
  join(first: Task | undefined, second: Task): Task {
    const task: Task = { waitsFor: 0, followers: [] };
    follow(task, [first, second]);
    return task;
  }

  /** The next step that is ready. It is not handed out again unless it is resumed. */
  take(): Task["step"] {
    const task = this.#ready.shift();
    if (task) task.waitsFor++;
    return task?.step;
  }

  resume(kind: StepKind, incarnation: Incarnation): void {
    const task = this.#tasks[kind].get(incarnation);
    if (task && --task.waitsFor === 0) this.#ready.push(task);
  }

  finish(kind: StepKind, incarnation: Incarnation): void {
    const task = this.#tasks[kind].get(incarnation);
    this.#tasks[kind].delete(incarnation);
    const done = task ? [task] : [];
    for (const { followers } of done) {
      for (const follower of followers)
        if (--follower.waitsFor === 0) (follower.step ? this.#ready : done).push(follower);
    }
  }

  isToStartOn(resourcePath: string): boolean {
    return [...this.#tasks.start.keys()].some(
      ({ state, current }) => state === "planned" && current.resourcePath === resourcePath,
    );
  }
}

function follow(task: Task, predecessors: Iterable<Task | undefined>): void {
  for (const predecessor of predecessors) {
    if (!predecessor) continue;
    predecessor.followers.push(task);
    task.waitsFor++;
  }
}
