import { observer } from "mobx-react-lite";
import { type ReactNode, useEffect, useState } from "react";
import type { Plan, Progress } from "remapper";
import type { Session } from "../state/session.js";
import { formatGap, formatNumber } from "./format.js";
import { Icon } from "./icon.js";

const STATUSES: Record<Plan["status"], string> = {
  optimal: "Optimal",
  feasible: "Feasible",
  infeasible: "Infeasible",
  timeout: "Out of time",
};

const PHASES: Record<Progress["phase"], string> = {
  formulate: "building the ILP",
  relax: "finding a bound",
  dive: "finding a plan",
  search: "closing the gap",
};

/** A solve that is over sooner shows no progress, which would only flicker. */
const PATIENCE_MS = 300;

export const Summary = observer(function Summary({ session }: { session: Session }): ReactNode {
  return (
    <section
      className="panel summary"
      aria-label="Plan"
      data-plan-version={session.plan?.version}
      aria-busy={session.solving}
    >
      <Objective session={session} />
      <Served session={session} />
      <Status session={session} />
      {session.failure !== undefined && (
        <div className="mistake">
          <button type="button" onClick={() => session.restart()}>
            Restart
          </button>
          <p role="alert">{session.failure}</p>
        </div>
      )}
    </section>
  );
});

const Objective = observer(function Objective({ session }: { session: Session }): ReactNode {
  const { sense, aggregate, property } = session.model.objective;
  const unit = session.unitOf(property);
  const now = session.plan?.objective ?? null;
  const before = session.steps.at(-2)?.plan.objective ?? now;
  // Sums in another order differ in their last digits.
  const rise = now === null || before === null || Math.abs(now - before) <= 1e-12 * Math.abs(now) ? 0 : now - before;
  return (
    <Figure
      label={`${aggregate === "sum" ? "Total" : "Highest"} ${property}, ${sense}d`}
      value={now === null ? "–" : formatNumber(now, unit)}
    >
      {rise !== 0 && `${rise > 0 ? "↑" : "↓"} ${formatNumber(Math.abs(rise), unit)}`}
    </Figure>
  );
});

const Served = observer(function Served({ session: { plan } }: { session: Session }): ReactNode {
  if (!plan) return <Figure label="Requests served" value="–" />;
  const served = plan.assignments.filter(({ path }) => path.length === 0).length;
  const { length: unserved } = plan.unserved;
  return (
    <Figure
      label="Requests served"
      tone={unserved > 0 ? "bad" : undefined}
      value={`${served} of ${served + unserved}`}
    />
  );
});

const Status = observer(function Status({ session }: { session: Session }): ReactNode {
  const { plan, failure, solving } = session;
  const waited = useWaited(solving);
  if (failure !== undefined) return <Figure label="Plan" tone="bad" value="Stopped" />;
  if (!plan || waited >= PATIENCE_MS) {
    const { phase = "formulate", gap = null } = session.progress ?? {};
    return (
      <Figure label={`Solving: ${PHASES[phase]}`} value={`${(waited / 1000).toFixed(1)} s`}>
        {gap !== null && `gap ≤ ${formatGap(gap)}`}
        <div className="activity" role="progressbar" aria-label="Solving" />
      </Figure>
    );
  }
  const label = plan.gap === null ? "Plan" : `Plan, proven gap ${formatGap(plan.gap)}`;
  return <Figure label={label} tone={plan.objective === null ? "bad" : "good"} value={STATUSES[plan.status]} />;
});

interface FigureProps {
  readonly label: string;
  readonly value: string;
  readonly tone?: "good" | "bad";
  readonly children?: ReactNode;
}

function Figure({ label, value, tone, children }: FigureProps): ReactNode {
  return (
    <dl className="figure">
      <dt>{label}</dt>
      <dd>
        <strong className={tone}>
          {tone && <Icon name={tone === "good" ? "tick" : "warning"} />}
          {value}
        </strong>{" "}
        {children}
      </dd>
    </dl>
  );
}

/** The milliseconds for which `waiting` has been true. */
function useWaited(waiting: boolean): number {
  const [waited, setWaited] = useState(0);
  useEffect(() => {
    setWaited(0);
    const start = performance.now();
    const timer = waiting ? setInterval(() => setWaited(performance.now() - start), 100) : undefined;
    return () => clearInterval(timer);
  }, [waiting]);
  return waiting ? waited : 0;
}
