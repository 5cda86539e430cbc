import { messageOf } from "../../common/wording.js";
import type { Answer, Report, Task } from "../problem/task.js";
import { Abandoned, type Connection } from "./connection.js";
import type { Failure, Reply, StartThread, Thread } from "./worker/thread.js";

/** No worker can start here. */
export class NoWorker extends Error {}

let startThread: StartThread | undefined;

/** After this, a worker starts as soon as it is asked for, and so while the calling thread formulates. */
export async function loadWorkerSupport(): Promise<StartThread> {
  startThread ??= (await import("#thread")).startThread;
  return startThread;
}

export async function connectToWorker(): Promise<Connection> {
  try {
    return new WorkerConnection(startThread ?? (await loadWorkerSupport()));
  } catch (cause) {
    throw new NoWorker(messageOf(cause), { cause });
  }
}

/**
 * The milliseconds that a worker gets to end a task, at least. Branch and bound does not poll in presolve, which can
 * take minutes. The other phases are short or do poll, and a new session would have to repeat them.
 */
const GRACE = { search: 1000, otherwise: 10_000 };
/** Without shared memory it cannot be told to, and has to finish by itself. */
const GRACE_UNTOLD = { search: 5000, otherwise: Infinity };
const TICK_MILLISECONDS = 100;

/** A session in a worker. One that does not end its task when it is told to is given up. */
class WorkerConnection implements Connection {
  readonly #thread: Thread;
  /** Browsers share memory only with pages that are cross-origin isolated. */
  readonly #flag = typeof SharedArrayBuffer === "undefined" ? undefined : new Int32Array(new SharedArrayBuffer(4));
  #listen?: (reply: Reply) => void;
  #hasStarted = false;
  #death?: Failure;
  /** What the first task took before it searched or ended. A new session would take as long, so that much is waited. */
  #warmUpMilliseconds?: number;

  constructor(startThread: StartThread) {
    this.#thread = startThread(
      (reply) => this.#receive(reply),
      (failure) => this.#receive({ failure, cannotStart: !this.#hasStarted }),
    );
  }

  ask(task: Task, onReport: (report: Report) => void, stop: AbortSignal): Promise<Answer> {
    const asked = performance.now();
    let checkpoint: Answer = { best: task.warmStart && "warm start", absoluteGap: Infinity };
    let phase: Report["phase"] | undefined;
    let timer: ReturnType<typeof setInterval> | undefined;
    let interrupt = (): void => {};
    return new Promise<Answer>((resolve, reject) => {
      this.#listen = (reply) => {
        if ("failure" in reply) return reject(new (reply.cannotStart ? NoWorker : Error)(reply.failure));
        if ("checkpoint" in reply) checkpoint = reply.checkpoint;
        if ("report" in reply) phase = reply.report.phase;
        if ("answer" in reply || phase === "search") this.#warmUpMilliseconds ??= performance.now() - asked;
        if ("report" in reply) onReport(reply.report);
        if ("answer" in reply) resolve(reply.answer);
      };
      interrupt = () => {
        this.#setFlag(1);
        // Counted in ticks: while this thread is busy, the answer may be waiting in its queue.
        let waited = 0;
        timer = setInterval(() => {
          waited += TICK_MILLISECONDS;
          if (waited >= this.#graceIn(phase)) reject(new Abandoned(checkpoint));
        }, TICK_MILLISECONDS);
      };
      if (this.#death) return this.#listen(this.#death);
      this.#setFlag(0);
      if (stop.aborted) interrupt();
      stop.addEventListener("abort", interrupt);
      this.#thread.setBusy(true);
      this.#thread.post({ task, flag: this.#flag });
    }).finally(() => {
      this.#listen = undefined;
      clearInterval(timer);
      stop.removeEventListener("abort", interrupt);
      this.#thread.setBusy(false);
    });
  }

  close(): Promise<void> {
    this.#listen?.({ failure: "the solver was closed" });
    return this.#thread.end();
  }

  #receive(reply: Reply): void {
    if ("started" in reply) this.#hasStarted = true;
    if ("failure" in reply) this.#death ??= reply;
    this.#listen?.(reply);
  }

  #setFlag(value: number): void {
    if (this.#flag) Atomics.store(this.#flag, 0, value);
  }

  #graceIn(phase: Report["phase"] | undefined): number {
    const { search, otherwise } = this.#flag ? GRACE : GRACE_UNTOLD;
    return Math.max(phase === "search" ? search : otherwise, this.#warmUpMilliseconds ?? 0);
  }
}
