import { observer } from "mobx-react-lite";
import { memo, type ReactNode, useEffect, useState } from "react";
import type { Plan } from "remapper";
import { deploymentName, describePlacements } from "../../wording.js";
import type { Session, Step } from "../state/session.js";
import { count, formatNumber, keyOf } from "./format.js";
import { hueOf } from "./mark.js";

const STEPS_SHOWN = 8;
/** Of one step. A first plan starts thousands of deployments. */
const CHANGES_SHOWN = 30;
/** Each move cost leads to a plan, so the slider has to rest first. */
const REST_MS = 300;

export const Changes = observer(function Changes({ session }: { session: Session }): ReactNode {
  const { steps, plan } = session;
  return (
    <section className="panel changes" aria-label="Changes">
      <header>
        <h2>Changes</h2>
        {plan && <MoveCost session={session} first={plan} />}
      </header>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard has to reach it to scroll it */}
      <ol key={steps.at(-1)?.number} tabIndex={0}>
        {steps
          .slice(-STEPS_SHOWN)
          .reverse()
          .map((step) => (
            <StepEntry key={step.number} session={session} step={step} />
          ))}
      </ol>
    </section>
  );
});

const StepEntry = memo(function StepEntry({ session, step }: { session: Session; step: Step }): ReactNode {
  const { changes } = step.plan;
  return (
    <li>
      <h3>
        {step.cause}{" "}
        <span className="hint">{changes.length > 0 ? count(changes.length, "change") : "nothing moves"}</span>
      </h3>
      <ol>
        {changes.slice(0, CHANGES_SHOWN).map((change) => (
          <li key={`${change.kind} ${keyOf(change)}`} title={deploymentName(change)}>
            <span className="hint kind">{change.kind}</span>{" "}
            <b className="owner" style={hueOf(session.roster.markOf(change.request))}>
              {change.request}
            </b>{" "}
            <span>{describePlacements(change)}</span>
          </li>
        ))}
        {changes.length > CHANGES_SHOWN && (
          <li className="hint">and {formatNumber(changes.length - CHANGES_SHOWN)} more</li>
        )}
      </ol>
    </li>
  );
});

const MoveCost = observer(function MoveCost({ session, first }: { session: Session; first: Plan }): ReactNode {
  const inForce = session.options.moveCost ?? 0;
  const [round] = useState(() => roundCostsFor(first));
  const stops = [...new Set([0, inForce, ...round])].sort((a, b) => a - b);
  /** Where the slider is, until that is in force. */
  const [dragged, setDragged] = useState<number>();
  const chosen = dragged ?? inForce;
  const shown = formatNumber(chosen, session.unitOf(session.model.objective.property));
  useEffect(() => {
    if (dragged === undefined) return;
    const timer = setTimeout(async () => {
      await session.configure(`A move costs ${shown}`, { moveCost: dragged });
      setDragged((latest) => (latest === dragged ? undefined : latest));
    }, REST_MS);
    return () => clearTimeout(timer);
  }, [session, dragged, shown]);
  return (
    <label className="move-cost" title="What a move has to save to be worth it">
      Move cost
      <input
        type="range"
        max={stops.length - 1}
        value={stops.indexOf(chosen)}
        aria-valuetext={shown}
        onChange={({ target }) => setDragged(stops[target.valueAsNumber])}
      />
      <b aria-hidden="true">{shown}</b>
    </label>
  );
});

/** From far below what one deployment costs to far above. */
function roundCostsFor({ objective, assignments }: Plan): number[] {
  const magnitude = objective ? Math.round(Math.log10(Math.abs(objective) / assignments.length)) : 0;
  return [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10].map((factor) => Number(`${factor}e${magnitude}`));
}
