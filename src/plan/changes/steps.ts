// In a request's tree, a deployment's providers are those below it, which it requires. It is their user.
import { nameOfSlot } from "../../check/violation.js";
import { type Current, isSamePlace } from "../deployments.js";
import type { Assignment } from "../plan.js";
import { Queue } from "./queue.js";

/** A start has `to`, a stop has `from`, and a move has both. */
export interface Transition {
  readonly from?: Current;
  readonly to?: Assignment;
}

/** What is left to do for one deployment that differs between two plans. */
export interface Step {
  readonly request: string;
  readonly path: readonly string[];
  /** Until it has left its old place. */
  from?: Current;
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

export interface Difference {
  /** These stop before all else, users first: a namesake has taken their place or their request's. */
  readonly replaced: readonly Current[];
  readonly steps: readonly Step[];
  /** Those of the new plan that are where they were. They have their new amounts from the start. */
  readonly staying: readonly Assignment[];
}

export function differenceOf(before: readonly Current[], after: readonly Assignment[]): Difference {
  const steps = new Map<string, Step>();
  const stepFor = ({ request, path }: Assignment): Step => {
    const key = nameOfSlot({ request, path });
    const step = steps.get(key) ?? { request, path, providers: new Queue(), used: [], settled: false };
    steps.set(key, step);
    return step;
  };

  // Most assignments are the same object in both plans, and need no key.
  const gone = new Set(before.filter((assignment, k) => assignment !== after[k]));
  const [staying, come, replaced]: [Assignment[], Assignment[], Current[]] = [[], [], []];
  after.forEach((assignment, k) => {
    (assignment === before[k] || gone.delete(assignment) ? staying : come).push(assignment);
  });
  for (const assignment of gone) stepFor(assignment).from = assignment;
  for (const assignment of come) stepFor(assignment).to = assignment;
  for (const [key, step] of steps) {
    const { from, to } = step;
    if (from?.replaced === "request" || (from?.replaced && from.resourcePath === to?.resourcePath)) {
      replaced.push(from);
      step.from = undefined;
      if (!to) steps.delete(key);
    } else if (from && to && isSamePlace(from, to)) {
      staying.push(to);
      steps.delete(key);
    }
  }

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
  return { replaced: replaced.sort(usersFirst), steps: [...steps.values()], staying };
}

export const usersFirst = (a: Pick<Step, "path">, b: Pick<Step, "path">): number => a.path.length - b.path.length;

function nearestAbove({ request, path }: Step, steps: ReadonlyMap<string, Step>): Step | undefined {
  for (let length = path.length - 1; length >= 0; length--) {
    const above = steps.get(nameOfSlot({ request, path: path.slice(0, length) }));
    if (above) return above;
  }
  return undefined;
}

/** The step that the order of dependencies puts before this one, if any is still to do. */
export function predecessorOf(step: Step): Step | undefined {
  return step.user?.from ? step.user : step.providers.first(({ settled }) => !settled);
}

/** Whether something runs for each of its providers, if only in the old place. */
export function isProvidedFor({ providers }: Step): boolean {
  return providers.every(
    (step) => step.settled || ((!step.to || step.from?.component === step.to.component) && isProvidedFor(step)),
  );
}
