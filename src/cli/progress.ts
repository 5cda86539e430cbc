import { printable } from "../common/wording.js";
import type { Progress } from "../engine/options.js";
import { printName } from "../language/names.js";
import type { Plan } from "../plan/plan.js";

const ERASE_LINE = "\r\x1b[K";
const REDRAW_MILLISECONDS = 100;

/** Keeps one line of standard error up to date, if that is a terminal. */
export function showProgress(): { update: (progress: Progress) => void; end: () => void } | undefined {
  if (!process.stderr.isTTY || process.env.TERM === "dumb") return undefined;
  let latest: Omit<Progress, "version"> = { phase: "formulate", objective: null, gap: null };
  const timer = setInterval(() => {
    const facts = [`${process.uptime().toFixed(1)} s`, latest.phase, ...figuresOf(latest)];
    const line = `${facts.join(", ")}${latest.objective === null ? "" : " (Ctrl-C takes this plan)"}`;
    process.stderr.write(ERASE_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  }, REDRAW_MILLISECONDS);
  return {
    update(progress) {
      latest = progress;
    },
    end() {
      clearInterval(timer);
      process.stderr.write(ERASE_LINE);
    },
  };
}

/** The status in words, and why each unserved request is. */
export function describeOutcome(plan: Plan, interrupted: boolean): string {
  const unserved = plan.status === "timeout" ? [] : plan.unserved;
  return [
    headlineOf(plan, interrupted),
    ...unserved.map(({ request, reason }) => printable(`  ${printName(request)} is not served: ${reason}`)),
  ].join("\n");
}

export function headlineOf(plan: Plan, interrupted: boolean): string {
  const headlines = {
    optimal: `optimal: objective ${round(plan.objective ?? 0, 12)}`,
    feasible: `feasible: ${figuresOf(plan).join(", ")}`,
    infeasible: "infeasible: no valid plan serves every request; --shed serves those that fit",
    timeout: `timeout: no valid plan was found ${interrupted ? "before the interruption" : "within the time limit"}`,
  };
  return headlines[plan.status];
}

function figuresOf({ objective, gap }: Pick<Progress, "objective" | "gap">): string[] {
  if (objective === null) return [];
  return [`objective ${round(objective, 12)}`, gap === null ? "no proven gap" : `gap ${round(100 * gap, 2)}%`];
}

export function round(value: number, digits: number): number {
  return Number(value.toPrecision(digits));
}
