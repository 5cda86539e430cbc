import { observer } from "mobx-react-lite";
import type { ReactNode } from "react";
import type { Session, Step } from "../state/session.js";
import { formatNumber, formatTime } from "./format.js";

/** The charts start with room for this many plans, and squeeze once there are more. */
const FIRST_SLOTS = 12;

/** Places a value between 0, the bottom, and 1, the top. */
type Scale = (value: number) => number;

export const Charts = observer(function Charts({ session }: { session: Session }): ReactNode {
  const { property } = session.model.objective;
  return (
    <section className="panel charts" aria-label="History">
      <ObjectiveChart steps={session.steps} property={property} unit={session.unitOf(property)} />
      <TimeChart steps={session.steps} />
    </section>
  );
});

function ObjectiveChart({
  steps,
  property,
  unit,
}: {
  steps: readonly Step[];
  property: string;
  unit?: string;
}): ReactNode {
  const points = steps.flatMap(({ number, cause, plan: { objective, unserved } }, slot) =>
    objective === null ? [] : { number, cause, objective, x: centreOf(slot, steps), partial: unserved.length > 0 },
  );
  const values = points.map(({ objective }) => objective);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const scale: Scale = (value) => (high > low ? (value - low) / (high - low) : 0.5);
  const format = (value: number): string => formatNumber(value, unit);
  return (
    <Chart
      title={`Objective: ${property}`}
      note={points.some(({ partial }) => partial) ? "○ not all served" : ""}
      ticks={points.length > 0 ? [low, high] : []}
      scale={scale}
      format={format}
    >
      {points.map(({ number, x, objective }, index) => {
        const from = points[index - 1] ?? points[index];
        return (
          <line
            key={number}
            x1={percent(from.x)}
            y1={down(scale(from.objective))}
            x2={percent(x)}
            y2={down(scale(objective))}
          />
        );
      })}
      {points.map(({ number, cause, x, objective, partial }) => (
        <circle key={number} className={partial ? "partial" : undefined} cx={percent(x)} cy={down(scale(objective))}>
          <title>{`${cause}: ${format(objective)}`}</title>
        </circle>
      ))}
    </Chart>
  );
}

/** Logarithmic, or the first solve would flatten all others. */
function TimeChart({ steps }: { steps: readonly Step[] }): ReactNode {
  const times = steps.map(({ plan }) => plan.stats.milliseconds.total);
  const decades = Math.ceil(Math.log10(Math.max(100, ...times)));
  const scale: Scale = (milliseconds) => Math.log10(Math.max(1, milliseconds)) / decades;
  const ticks = [1, 10 ** Math.floor(decades / 2), 10 ** decades];
  const width = 0.7 / slotsFor(steps);
  return (
    <Chart title="Time per change" note="log scale" ticks={ticks} scale={scale} format={formatTime}>
      {steps.map(({ number, cause }, slot) => {
        const height = Math.max(0.03, scale(times[slot]));
        return (
          <rect
            key={number}
            x={percent(centreOf(slot, steps) - width / 2)}
            y={down(height)}
            width={percent(width)}
            height={percent(height)}
          >
            <title>{`${cause}: ${formatTime(times[slot])}`}</title>
          </rect>
        );
      })}
    </Chart>
  );
}

interface ChartProps {
  readonly title: string;
  readonly note: string;
  readonly ticks: readonly number[];
  readonly scale: Scale;
  readonly format: (value: number) => string;
  readonly children: ReactNode;
}

function Chart({ title, note, ticks, scale, format, children }: ChartProps): ReactNode {
  const widest = Math.max(0, ...ticks.map((tick) => format(tick).length));
  return (
    <figure>
      <figcaption>
        <h2>{title}</h2> <span className="hint">{note}</span>
      </figcaption>
      <div className="plot" style={{ paddingLeft: `${widest + 1}ch` }}>
        <svg role="img" aria-label={`${title}, plan by plan`}>
          {[...new Set(ticks)].map((tick) => (
            <g key={tick} className="tick">
              <line x1="0" x2="100%" y1={down(scale(tick))} y2={down(scale(tick))} />
              <text x="-0.5em" y={down(scale(tick))}>
                {format(tick)}
              </text>
            </g>
          ))}
          {children}
        </svg>
      </div>
    </figure>
  );
}

const slotsFor = (steps: readonly Step[]): number => Math.max(FIRST_SLOTS, steps.length);
const centreOf = (slot: number, steps: readonly Step[]): number => (slot + 0.5) / slotsFor(steps);
const percent = (fraction: number): string => `${(100 * fraction).toFixed(2)}%`;
/** SVG counts from the top. */
const down = (height: number): string => percent(1 - height);
