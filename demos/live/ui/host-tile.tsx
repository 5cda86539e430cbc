import { observer } from "mobx-react-lite";
import type { CSSProperties, ReactNode } from "react";
import { deploymentName } from "../../wording.js";
import { type Gauge, grouped, type Host, type Occupant } from "../state/fleet.js";
import type { Session } from "../state/session.js";
import { Bar } from "./bar.js";
import { formatNumber, keyOf } from "./format.js";
import { Icon, IconButton } from "./icon.js";
import { hueOf } from "./mark.js";

/** The more hosts, the less each says: a card has its values, a tile its name, a cell only what runs on it. */
export type Density = "cards" | "tiles" | "cells";

/** A host with a greater capacity shows no free places. */
const PLACES_SHOWN = 4;

interface HostProps {
  readonly session: Session;
  readonly host: Host;
}

interface HostTileProps extends HostProps {
  readonly density: Density;
  readonly tabbable: boolean;
  readonly onClick: (host: Host) => void;
  readonly onEdit: (host: Host) => void;
  readonly onPoint: (host: Host) => void;
}

export const HostTile = observer(function HostTile(props: HostTileProps): ReactNode {
  const { session, host, density, tabbable, onClick, onEdit, onPoint } = props;
  const { name, failed, cordoned, idle, occupants, view } = host;
  const card = density === "cards";
  const free = card && view.capacity <= PLACES_SHOWN ? view.capacity - occupants.length : 0;
  const tile = (
    <button
      type="button"
      className="host"
      data-resource={name}
      data-idle={idle || undefined}
      data-cordoned={cordoned || undefined}
      aria-label={describeHost(host)}
      aria-pressed={failed}
      tabIndex={tabbable ? 0 : -1}
      onClick={() => onClick(host)}
      onPointerEnter={() => onPoint(host)}
      onFocus={() => onPoint(host)}
    >
      {density !== "cells" && (
        <b className="name" title={name}>
          {name} {!card && <Parts session={session} host={host} />}
        </b>
      )}
      {card && <Specification session={session} host={host} />}
      {(density !== "cells" || occupants.length > 0) && <Gauges session={session} host={host} />}
      <span className="places" style={{ "--across": Math.ceil(Math.sqrt(occupants.length || 1)) } as CSSProperties}>
        {occupants.map((occupant) => (
          <Chip key={keyOf(occupant)} session={session} host={host} occupant={occupant} card={card} />
        ))}
        {Array.from({ length: free }, (_, place) => place).map((place) => (
          <span key={place} className="free" />
        ))}
        {failed && occupants.length === 0 && (
          <span className="failed">
            <Icon name="close" />
            {card && "Failed"}
          </span>
        )}
      </span>
    </button>
  );
  if (!card) return tile;
  return (
    <div className="card">
      {tile}
      <div className="actions">
        <IconButton icon="edit" label={`Edit ${name}`} onClick={() => onEdit(host)} />
        <IconButton
          icon="cordon"
          label={`Cordon ${name}`}
          aria-pressed={cordoned}
          onClick={() => session.apply(() => host.toggleCordon())}
        />
      </div>
    </div>
  );
});

export function describeHost({ name, failed, cordoned, occupants, gauges }: Host): string {
  if (failed) return `${name}: failed`;
  const running = occupants.map(({ request, implementation }) => `${implementation} for ${request}`).join(", ");
  const usage = gauges
    .filter(({ used }) => used > 0)
    .map((gauge) => `${labelOf(gauge)} ${formatNumber(gauge.used)} of ${formatNumber(gauge.total)}`);
  return `${name}: ${[...(cordoned ? ["cordoned"] : []), ...usage, running || "idle"].join(", ")}`;
}

const labelOf = ({ part, property }: Gauge): string => (part === undefined ? property : `${part} ${property}`);

export const Gauges = observer(function Gauges({ session, host: { gauges } }: HostProps): ReactNode {
  if (gauges.length === 0) return null;
  return (
    <span className="gauges">
      {gauges.map((gauge) => (
        <Bar
          key={`${gauge.resourcePath}.${gauge.property}`}
          data-usage={`${gauge.resourcePath}.${gauge.property}`}
          label={labelOf(gauge)}
          value={gauge.used}
          limit={gauge.total}
          unit={session.unitOf(gauge.property)}
        />
      ))}
    </span>
  );
});

/** Its state, its parts, and its overhead or else the values that have no bar. */
const Specification = observer(function Specification({ session, host }: HostProps): ReactNode {
  const { view, gauges, idle, cordoned } = host;
  const values = Object.entries(view.values)
    .filter(([property]) => !gauges.some((gauge) => gauge.resourcePath === view.path && gauge.property === property))
    .map(([property, value]) => formatNumber(value, session.unitOf(property) || property));
  const overhead = formatNumber(view.overhead, session.unitOf(session.model.objective.property));
  return (
    <span className="specification">
      {cordoned && <span className="tag cordoned">Cordoned</span>} {idle && <span className="tag idle">Idle</span>}{" "}
      <Parts session={session} host={host} />
      <span className="values">{view.overhead > 0 ? `${overhead} overhead` : values.join(" · ")}</span>
    </span>
  );
});

/** Those that tell it from other hosts, by type: `2 × GPU`. */
const Parts = observer(function Parts({ session, host }: HostProps): ReactNode {
  const parts = host.view.parts.filter(({ type }) => !session.fleet.commonParts.includes(type));
  return [...grouped(parts, ({ type }) => type)].map(([type, { length }]) => (
    <span key={type} className="tag">
      {length > 1 ? `${length} × ${type}` : type}{" "}
    </span>
  ));
});

function Chip({ session, host, occupant, card }: HostProps & { occupant: Occupant; card: boolean }): ReactNode {
  const { request, path, implementation, consumesOf } = occupant;
  const mark = session.roster.markOf(request);
  const parts = card ? host.view.parts.filter((part) => consumesOf.includes(part.path)) : [];
  return (
    <span
      className="chip"
      style={hueOf(mark)}
      data-letter={mark.letter}
      data-deployment={deploymentName({ request, path })}
    >
      <b>{card ? request : mark.letter}</b>{" "}
      {card && (
        <span>
          <bdi>{[implementation, ...parts.map(({ name }) => name)].join(" · ")}</bdi>
        </span>
      )}
    </span>
  );
}
