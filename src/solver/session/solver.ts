import { messageOf } from "../../common/wording.js";
import type { Block } from "../problem/block.js";
import type { MipSolver } from "../problem/mip.js";
import type { Answer, Report, Task } from "../problem/task.js";
import { Abandoned, type Connection, connectInPlaceOfWorker, connectInThread } from "./connection.js";
import { connectToWorker, NoWorker } from "./worker-connection.js";

export type Problem = Omit<Task, "changed" | "removed"> & { readonly blocks: readonly Block[] };

const ATTEMPTS = 3;

/**
 * Solves one version of an ILP after another. It sends its session only what changed, and replaces one that fails.
 * Where no worker can start, the session runs on the calling thread.
 */
export class Solver {
  #connect: () => Promise<Connection>;
  /** An external program that fails has said why, and would say it again. */
  readonly #attempts: number;
  #connection: Promise<Connection>;
  #sent = new Map<string, Block>();
  /** The same, in their order. Most keep their place, and need not be looked up. */
  #lastBlocks: readonly Block[] = [];
  #isClosed = false;
  #restarts = 0;

  constructor(where: "worker" | "thread" | MipSolver) {
    const external = typeof where === "function" ? where : undefined;
    this.#connect = where === "worker" ? connectToWorker : () => connectInThread(external);
    this.#attempts = external ? 1 : ATTEMPTS;
    this.#connection = this.#open();
  }

  /** One call at a time. */
  async solve({ blocks, ...task }: Problem, onReport: (report: Report) => void, stop: AbortSignal): Promise<Answer> {
    for (let failures = 0; ; ) {
      try {
        const connection = await this.#connection;
        if (this.#isClosed) throw new Error("the solver was closed");
        return await connection.ask({ ...task, ...this.#patchTo(blocks) }, onReport, stop);
      } catch (error) {
        if (this.#isClosed || this.#attempts === 1) throw error;
        await this.#disconnect();
        if (this.#isClosed) throw error;
        if (error instanceof NoWorker) this.#connect = connectInPlaceOfWorker;
        else this.#restarts++;
        this.#connection = this.#open();
        if (error instanceof Abandoned) return error.answer;
        if (!(error instanceof NoWorker) && ++failures === this.#attempts)
          throw new Error(`the solver failed ${failures} times in a row: ${messageOf(error)}`, { cause: error });
      }
    }
  }

  /** How often it has replaced its session. */
  get restarts(): number {
    return this.#restarts;
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#disconnect();
  }

  #open(): Promise<Connection> {
    this.#sent = new Map();
    this.#lastBlocks = [];
    const connection = this.#connect();
    // The next solve meets the error.
    connection.catch(() => {});
    return connection;
  }

  #disconnect(): Promise<void> {
    return this.#connection.then(
      (connection) => connection.close(),
      () => {},
    );
  }

  #patchTo(blocks: readonly Block[]): Pick<Task, "changed" | "removed"> {
    const sent = this.#sent;
    const last = this.#lastBlocks;
    const changed = blocks.filter((block, k) => block !== last[k] && sent.get(block.name) !== block);
    this.#lastBlocks = blocks;
    for (const block of changed) sent.set(block.name, block);
    if (sent.size === blocks.length) return { changed, removed: [] };
    const names = new Set(blocks.map(({ name }) => name));
    const removed = [...sent.keys()].filter((name) => !names.has(name));
    for (const name of removed) sent.delete(name);
    return { changed, removed };
  }
}
