import type { MipSolver } from "../problem/mip.js";
import type { Answer, Report, Task } from "../problem/task.js";
import type { Reply, Thread } from "./worker/thread.js";

/** The way to one session. Once a task has failed, it is good only for closing. */
export interface Connection {
  /** `stop` ends the task with the best solution so far, or as `Abandoned` where the session cannot be reached. */
  readonly ask: (task: Task, onReport: (report: Report) => void, stop: AbortSignal) => Promise<Answer>;
  readonly close: () => Promise<void>;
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

/** How long a search that cannot be interrupted may go on once it should stop. */
const GRACE_MILLISECONDS = 5000;

/** A task that was given up together with its session. */
export class Abandoned extends Error {}

export async function connectToWorker(): Promise<Connection> {
  const { startThread } = await import("#thread");
  let listen: ((reply: Reply) => void) | undefined;
  let death: Reply | undefined;
  const thread: Thread = startThread((reply) => {
    if ("failure" in reply) death ??= reply;
    listen?.(reply);
  });
  // Browsers share memory only with pages that are cross-origin isolated.
  const flag = typeof SharedArrayBuffer === "undefined" ? undefined : new Int32Array(new SharedArrayBuffer(4));

  return {
    ask(task, onReport, stop) {
      let phase: Report["phase"] | undefined;
      let grace: ReturnType<typeof setInterval> | undefined;
      let interrupt = (): void => {};
      return new Promise<Answer>((resolve, reject) => {
        listen = (reply) => {
          if ("answer" in reply) return resolve(reply.answer);
          if ("failure" in reply) return reject(new Error(reply.failure));
          phase = reply.report.phase;
          onReport(reply.report);
        };
        interrupt = () => {
          if (flag) Atomics.store(flag, 0, 1);
          // The other phases end by themselves, and a new session would have to repeat them.
          else grace = setInterval(() => phase === "search" && reject(new Abandoned()), GRACE_MILLISECONDS);
        };
        if (death) return listen(death);
        if (flag) Atomics.store(flag, 0, 0);
        if (stop.aborted) interrupt();
        stop.addEventListener("abort", interrupt);
        thread.setBusy(true);
        thread.post({ task, flag });
      }).finally(() => {
        listen = undefined;
        clearInterval(grace);
        stop.removeEventListener("abort", interrupt);
        thread.setBusy(false);
      });
    },
    close() {
      listen?.({ failure: "the solver was closed" });
      return thread.end();
    },
  };
}
