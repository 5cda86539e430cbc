import { observer } from "mobx-react-lite";
import type { ReactNode } from "react";
import { type Formulation, TIME_LIMIT } from "../state/comparison.js";
import type { Session } from "../state/session.js";
import type { Outcome } from "../worker/scratch.worker.js";
import { formatNumber, formatTime } from "./format.js";

const RIVALS: readonly (readonly [Formulation, string])[] = [
  ["pooled", "From scratch"],
  ["paper", "As in the paper"],
];

export const Compare = observer(function Compare({ session }: { session: Session }): ReactNode {
  const { comparison, model, steps } = session;
  const { outcomes, running, version } = comparison;
  // All three times are for one version of the model, however it has changed since.
  const compared = version === undefined ? steps.at(-1) : steps.findLast(({ plan }) => plan.version === version);
  const own = compared?.plan.stats.milliseconds.total;
  const longest = Math.max(own ?? 0, ...Object.values(outcomes).map((outcome) => timeOf(outcome) ?? 0));
  const unit = session.unitOf(model.objective.property);
  const remarks = RIVALS.flatMap(([formulation, label]) => {
    const outcome = outcomes[formulation];
    return outcome ? `${label}: ${remarkOn(outcome, unit)}.` : [];
  });
  return (
    <section className="panel compare" aria-label="Comparison">
      <header>
        <h2>Compare</h2>
        <button type="button" className="primary" onClick={() => (running ? comparison.stop() : session.compare())}>
          {running ? "Stop" : "Solve from scratch"}
        </button>
      </header>
      <dl>
        <Lap label="Live engine" milliseconds={own} longest={longest} />
        {RIVALS.map(([formulation, label]) => (
          <Lap
            key={formulation}
            label={label}
            outcome={outcomes[formulation]}
            milliseconds={timeOf(outcomes[formulation])}
            longest={longest}
            running={running === formulation}
          />
        ))}
      </dl>
      <p className="hint" role="status">
        {remarks.length > 0 && version !== model.version && "For an earlier state. "}
        {remarks.join(" ") ||
          "Solves the whole model again: as Remapper states the problem, then as the paper behind it does."}
      </p>
    </section>
  );
});

interface LapProps {
  readonly label: string;
  readonly milliseconds: number | undefined;
  readonly longest: number;
  readonly outcome?: Outcome;
  readonly running?: boolean;
}

function Lap({ label, milliseconds, longest, outcome, running }: LapProps): ReactNode {
  const time = milliseconds === undefined ? "–" : formatTime(milliseconds);
  return (
    <div>
      <dt>{label}</dt>
      <dd className={running ? "lane activity" : "lane"}>
        {milliseconds !== undefined && <span style={{ width: `${(100 * milliseconds) / longest}%` }} />}
      </dd>
      <dd>{outcome && "refusal" in outcome ? "refused" : outcome && ranOut(outcome) ? `>\u00a0${time}` : time}</dd>
    </div>
  );
}

const timeOf = (outcome?: Outcome): number | undefined =>
  outcome && "status" in outcome ? outcome.milliseconds : undefined;

const ranOut = (outcome: Outcome): boolean =>
  "status" in outcome && (outcome.status === "timeout" || outcome.milliseconds >= TIME_LIMIT * 1000);

function remarkOn(outcome: Outcome, unit?: string): string {
  if ("refusal" in outcome) return outcome.refusal;
  if (outcome.objective === null) return outcome.status === "timeout" ? "no plan in time" : outcome.status;
  return `${formatNumber(outcome.objective, unit)}${ranOut(outcome) ? " when time ran out" : ""}`;
}
