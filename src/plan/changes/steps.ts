import type { Assignment } from "../plan.js";
import { Queue } from "./queue.js";

/** What is left to do for one deployment that differs between two plans. */
export interface Step {
  readonly request: string;
  readonly path: readonly string[];
  /** Until it has left its old place. */
  from?: Assignment;
  /** Until it has reached its new place. */
  to?: Assignment;
  /** A start or move: the nearest step above it, which should wait for it. */
  dependant?: Step;
  /** The steps whose `dependant` it is. */
  readonly providers: Queue<Step>;
  /** A stop: the nearest step above it, whose old deployment needs it until that has left. */
  user?: Step;
  /** The stops whose `user` it is. */
  readonly used: Step[];
  /** Whether it, and all its providers, are done. */
  settled: boolean;
}

export function stepsBetween(before: readonly Assignment[], after: readonly Assignment[]): Step[] {
  const steps = new Map<string, Step>();
  const stepFor = ({ request, path }: Assignment): Step => {
    const key = keyOf(request, path);
    const step = steps.get(key) ?? { request, path, providers: new Queue(), used: [], settled: false };
    steps.set(key, step);
    return step;
  };

  // Most assignments are the same object in both plans, and need no key.
  const gone = new Set(before);
  const come = after.filter((assignment) => !gone.delete(assignment));
  for (const assignment of gone) stepFor(assignment).from = assignment;
  for (const assignment of come) stepFor(assignment).to = assignment;
  for (const [key, { from, to }] of steps) if (from && to && isSamePlace(from, to)) steps.delete(key);

  for (const step of steps.values()) {
    const above = nearestAbove(step, steps);
    if (step.to && above?.to) {
      step.dependant = above;
      above.providers.push(step);
    } else if (!step.to && above?.from) {
      step.user = above;
      above.used.push(step);
    }
  }
  return [...steps.values()];
}

function nearestAbove({ request, path }: Step, steps: ReadonlyMap<string, Step>): Step | undefined {
  for (let length = path.length - 1; length >= 0; length--) {
    const above = steps.get(keyOf(request, path.slice(0, length)));
    if (above) return above;
  }
  return undefined;
}

/** No name holds a dot. */
const keyOf = (request: string, path: readonly string[]): string => `${request}.${path.join(".")}`;

/** Implementations of different components may share a name. */
const isSamePlace = (a: Assignment, b: Assignment): boolean =>
  a.resourcePath === b.resourcePath && a.implementation === b.implementation && a.component === b.component;

/** The step that the order of dependencies puts before this one, if any is still to do. */
export function predecessorOf(step: Step): Step | undefined {
  return step.user?.from ? step.user : step.providers.first(({ settled }) => !settled);
}

/** The host on which the step still needs room; a new implementation in the old place needs none. */
export function destinationOf({ from, to }: Step): string | undefined {
  return to?.resourcePath === from?.resourcePath ? undefined : to?.resourcePath;
}

/** The host on which the step will make room. */
export function originOf({ from, to }: Step): string | undefined {
  return to?.resourcePath === from?.resourcePath ? undefined : from?.resourcePath;
}
