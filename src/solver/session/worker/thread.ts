import type { Answer, Report, Task } from "../../problem/task.js";

/** To the worker. It polls `flag`, where memory can be shared, and ends the task once that is not 0. */
export interface Question {
  readonly task: Task;
  readonly flag?: Int32Array;
}

export type Reply = { readonly report: Report } | { readonly answer: Answer } | { readonly failure: string };

/** A worker, on any platform. */
export interface Thread {
  readonly post: (question: Question) => void;
  /** An idle thread does not keep a process alive. */
  readonly setBusy: (busy: boolean) => void;
  readonly end: () => Promise<void>;
}

/** The death of the worker arrives as a failure. */
export type StartThread = (onReply: (reply: Reply) => void) => Thread;
