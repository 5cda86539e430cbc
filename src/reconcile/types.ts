import type { Observable } from "rxjs";
import type { Deployment } from "../language/solution.js";
import type { Assignment, Plan } from "../plan/plan.js";

/** Starts and stops deployments in your system. A call that is aborted should undo what it has begun, and then end. */
export interface Executor {
  /** Resolves once it runs. If it throws, nothing of it may be left. */
  start(assignment: Assignment, signal: AbortSignal): unknown;
  /** Resolves once its room is free, also where it has stopped already. It gets the very object that `start` got. */
  stop(assignment: Assignment, signal: AbortSignal): unknown;
}

/** An unknown key is an error; `undefined` stands for the default. */
export interface ReconcileOptions {
  /** How many steps may be under way at once. Default: 8. */
  readonly concurrency?: number;
  /** How often a start that failed is tried again before its host is cordoned. Default: 2. */
  readonly retries?: number;
  /** Seconds after which a step is aborted and has failed. Default: 60. */
  readonly timeout?: number;
  /** Seconds for which such a host stays cordoned. Default: 300. */
  readonly cooldown?: number;
}

/** Keeps what runs equal to an engine's latest plan. */
export interface Loop {
  /** Each step that begins, ends or fails, and each host that is set aside or taken back. */
  readonly events$: Observable<LoopEvent>;
  /** What has started and not stopped, on hosts that are there. In the middle of a move, that is both deployments. */
  readonly running: readonly Assignment[];
  /** These have stopped by themselves, and are started again if the plan has them. What is not running is ignored. */
  lost(assignments: readonly Deployment[]): void;
  /** Resolves with the latest plan once nothing is under way and, unless it is infeasible or a timeout, it runs. */
  settled(): Promise<Plan>;
  /** Aborts the steps that are under way and lifts the loop's cordons. What runs goes on running. */
  dispose(): Promise<void>;
}

export type LoopEvent = StepEvent | CordonEvent;

interface StepEvent {
  readonly kind: "begin" | "end" | "fail";
  readonly step: "start" | "stop";
  readonly assignment: Assignment;
  /** Counts from 1. */
  readonly attempt: number;
  /** With `fail`: what it threw, or an error named `TimeoutError`. */
  readonly error?: unknown;
}

interface CordonEvent {
  readonly kind: "cordon" | "uncordon";
  readonly resourcePath: string;
}
