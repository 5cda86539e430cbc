import type { Answer, Report, Task } from "../../problem/task.js";

/** To the worker. It polls `flag`, where memory can be shared, and ends the task once that is not 0. */
export interface Question {
  readonly task: Task;
  readonly flag?: Int32Array;
}

export type Reply =
  | { readonly started: true }
  | { readonly report: Report }
  | { readonly checkpoint: Answer }
  | { readonly answer: Answer }
  | Failure;

export interface Failure {
  readonly failure: string;
  /** Whether the worker could not load its code or HiGHS, so that another one would fail too. */
  readonly cannotStart?: boolean;
}

/** A worker, on any platform. */
export interface Thread {
  readonly post: (question: Question) => void;
  /** An idle thread does not keep a process alive. */
  readonly setBusy: (busy: boolean) => void;
  readonly end: () => Promise<void>;
}

/** `onError` gets what the worker did not catch. It throws where the platform has no workers, or forbids them. */
export type StartThread = (onReply: (reply: Reply) => void, onError: (message: string) => void) => Thread;
