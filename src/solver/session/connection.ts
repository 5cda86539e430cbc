import type { MipSolver } from "../problem/mip.js";
import type { Answer, Report, Task } from "../problem/task.js";

/** The way to one session. Once a task has failed, it is good only for closing. */
export interface Connection {
  /** `stop` ends the task with the best solution so far, or as `Abandoned` where the session does not answer. */
  readonly ask: (task: Task, onReport: (report: Report) => void, stop: AbortSignal) => Promise<Answer>;
  readonly close: () => Promise<void>;
}

/** The session was given up during a task. */
export class Abandoned extends Error {
  /** The best that was known by then. */
  readonly answer: Answer;

  constructor(answer: Answer) {
    super("the solver did not answer");
    this.answer = answer;
  }
}

export async function connectInThread(external?: MipSolver): Promise<Connection> {
  const [{ Session }, { forgetHighs }] = await Promise.all([import("./session.js"), import("../backends/highs.js")]);
  const session = new Session(external);
  let [hasFailed, isClosing] = [false, false];
  let idle: Promise<unknown> = Promise.resolve();
  return {
    ask(task, report, stop) {
      const answer = session.solve(task, { report, interrupted: () => stop.aborted || isClosing });
      idle = answer.catch(() => {
        hasFailed = true;
        forgetHighs();
      });
      return answer;
    },
    async close() {
      isClosing = true;
      await idle;
      if (!hasFailed) session.dispose();
    },
  };
}

/** As a worker does, it loads HiGHS at once: what kept the worker from starting may be a deployment that lacks files. */
export async function connectInPlaceOfWorker(): Promise<Connection> {
  const { loadHighs, forgetHighs } = await import("../backends/highs.js");
  await loadHighs().catch((error) => {
    forgetHighs();
    throw error;
  });
  return connectInThread();
}
