import { observer } from "mobx-react-lite";
import type { CSSProperties, ReactNode } from "react";
import { deploymentName } from "../../wording.js";
import { type Host, type Occupant, withParts } from "../state/fleet.js";
import type { Session } from "../state/session.js";
import { formatNumber } from "./format.js";
import { Icon, IconButton } from "./icon.js";
import { hueOf } from "./mark.js";

/** The more hosts, the less each says: a card has its values, a tile its name, a cell only what runs on it. */
export type Density = "cards" | "tiles" | "cells";

/** A host with a vast capacity shows no more free places than this. */
const PLACES_SHOWN = 4;

interface HostTileProps {
  readonly session: Session;
  readonly host: Host;
  readonly density: Density;
  readonly tabbable: boolean;
  readonly onClick: (host: Host) => void;
  readonly onEdit: (host: Host) => void;
  readonly onPoint: (host: Host) => void;
}

export const HostTile = observer(function HostTile(props: HostTileProps): ReactNode {
  const { session, host, density, tabbable, onClick, onEdit, onPoint } = props;
  const { name, failed, occupants, resource } = host;
  const card = density === "cards";
  const free = card ? Math.min(resource.capacity, PLACES_SHOWN) - occupants.length : 0;
  const tile = (
    <button
      type="button"
      className="host"
      data-resource={name}
      aria-label={describeHost(host)}
      aria-pressed={failed}
      tabIndex={tabbable ? 0 : -1}
      onClick={() => onClick(host)}
      onPointerEnter={() => onPoint(host)}
      onFocus={() => onPoint(host)}
    >
      {density !== "cells" && (
        <b className="name" title={name}>
          {name}
        </b>
      )}
      {card && <Specification session={session} host={host} />}
      <span className="places" style={{ "--across": Math.ceil(Math.sqrt(occupants.length || 1)) } as CSSProperties}>
        {occupants.map((occupant) => (
          <Chip key={deploymentName(occupant)} session={session} occupant={occupant} card={card} />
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
      <IconButton icon="edit" label={`Edit ${name}`} onClick={() => onEdit(host)} />
    </div>
  );
});

export function describeHost({ name, failed, occupants }: Host): string {
  const running = occupants.map(({ request, implementation }) => `${implementation} for ${request}`).join(", ");
  return `${name}: ${failed ? "failed" : running || "idle"}`;
}

/** Its first few values. */
const Specification = observer(function Specification({
  session,
  host,
}: Pick<HostTileProps, "session" | "host">): ReactNode {
  const values = withParts(host.resource).flatMap((part) => Object.entries(part.values));
  const shown = values
    .slice(0, 3)
    .map(([property, value]) => formatNumber(value, session.vocabulary.units.get(property)));
  return <span className="specification">{shown.join(" · ")}</span>;
});

function Chip({ session, occupant, card }: { session: Session; occupant: Occupant; card: boolean }): ReactNode {
  const mark = session.roster.markOf(occupant.request);
  return (
    <span className="chip" style={hueOf(mark)} data-letter={mark.letter} data-deployment={deploymentName(occupant)}>
      <b>{card ? occupant.request : mark.letter}</b>{" "}
      {card && (
        <span>
          <bdi>{occupant.implementation}</bdi>
        </span>
      )}
    </span>
  );
}
