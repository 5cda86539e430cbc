import type { MipSolver } from "./mip.js";
import type { Answer, Report, Task } from "./task.js";
import type { Reply, Thread } from "./worker/thread.js";

/** The way to one session. Once a task has failed, it is good only for closing. */
export interface Connection {
  /** `stop` ends the task with the best solution so far, where the session can be reached while it works. */
  readonly ask: (task: Task, onReport: (report: Report) => void, stop: AbortSignal) => Promise<Answer>;
  readonly close: () => Promise<void>;
}

export async function connectInThread(external?: MipSolver): Promise<Connection> {
  const [{ Session }, { forgetHighs }] = await Promise.all([import("./session.js"), import("./highs.js")]);
  const session = new Session(external);
  let hasFailed = false;
  return {
    async ask(task, report, stop) {
      try {
        return await session.solve(task, { report, interrupted: () => stop.aborted });
      } catch (error) {
        hasFailed = true;
        forgetHighs();
        throw error;
      }
    },
    async close() {
      if (!hasFailed) session.dispose();
    },
  };
}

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
  const raiseFlag = (): void => void (flag && Atomics.store(flag, 0, 1));

  return {
    ask(task, onReport, stop) {
      return new Promise<Answer>((resolve, reject) => {
        listen = (reply) => {
          if ("report" in reply) onReport(reply.report);
          else if ("answer" in reply) resolve(reply.answer);
          else reject(new Error(reply.failure));
        };
        if (death) return listen(death);
        if (flag) Atomics.store(flag, 0, Number(stop.aborted));
        stop.addEventListener("abort", raiseFlag);
        thread.setBusy(true);
        thread.post({ task, flag });
      }).finally(() => {
        listen = undefined;
        stop.removeEventListener("abort", raiseFlag);
        thread.setBusy(false);
      });
    },
    close() {
      listen?.({ failure: "the solver was closed" });
      return thread.end();
    },
  };
}
