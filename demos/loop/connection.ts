import { type ChildProcess, fork } from "node:child_process";
import {
  distinctUntilChanged,
  filter,
  firstValueFrom,
  fromEvent,
  interval,
  map,
  type Observable,
  startWith,
  switchMap,
  takeUntil,
} from "rxjs";
import { HEARTBEAT_MILLISECONDS, type Order, type Report } from "./protocol.js";

/** How many heartbeats in a row an agent may miss. */
export const TOLERANCE = 5;

/** The controller's end of one agent process. */
export class Connection {
  readonly pid: number;
  /** What the agent says it runs. */
  readonly heartbeats$: Observable<readonly string[]>;
  /** From the first heartbeat on. It goes by heartbeats alone: across a network, nobody sees a process end. */
  readonly isAlive$: Observable<boolean>;
  readonly #child: ChildProcess;
  readonly #reports$: Observable<Report>;
  readonly #exited: Promise<unknown>;
  #orders = 0;

  constructor() {
    this.#child = fork(new URL("agent.ts", import.meta.url));
    if (this.#child.pid === undefined) throw new Error("an agent could not be started");
    this.pid = this.#child.pid;
    this.#exited = firstValueFrom(fromEvent(this.#child, "exit"));
    this.#reports$ = fromEvent(this.#child, "message", (report: Report) => report);
    this.heartbeats$ = this.#reports$.pipe(
      filter((report) => report.kind === "heartbeat"),
      map(({ running }) => running),
    );
    this.isAlive$ = this.heartbeats$.pipe(
      switchMap(() => interval(HEARTBEAT_MILLISECONDS).pipe(startWith(0))),
      map((missed) => missed < TOLERANCE),
      distinctUntilChanged(),
    );
  }

  /** Resolves once the agent has done it. */
  async order(kind: Order["kind"], deployment: string, signal: AbortSignal): Promise<void> {
    const id = this.#orders++;
    const done$ = this.#reports$.pipe(filter((report) => report.kind === "done" && report.id === id));
    const done = firstValueFrom(done$.pipe(takeUntil(fromEvent(signal, "abort"))), { defaultValue: undefined });
    await new Promise<void>((resolve, reject) => {
      this.#child.send({ id, kind, deployment } satisfies Order, (error) => (error ? reject(error) : resolve()));
    });
    await done;
    // An agent that was only slow must not keep what the loop has given up.
    if (signal.aborted && kind === "start") this.#child.send({ id: -1, kind: "stop", deployment }, () => {});
    signal.throwIfAborted();
  }

  async close(): Promise<void> {
    this.#child.kill("SIGKILL");
    await this.#exited;
  }
}
