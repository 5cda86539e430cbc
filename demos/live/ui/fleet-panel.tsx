import { observer } from "mobx-react-lite";
import { type CSSProperties, type ReactNode, useCallback, useMemo, useState } from "react";
import { FEW_HOSTS, type Host } from "../state/fleet.js";
import { type Group, MOST_GROUPS, toggleGroup } from "../state/grouping.js";
import type { Session } from "../state/session.js";
import { formatNumber } from "./format.js";
import { useGlide } from "./glide.js";
import { moveFocus, useFittedGrid, useGrowingCount } from "./grid.js";
import { HostEditor } from "./host-editor.js";
import { type Density, describeHost, HostTile } from "./host-tile.js";
import { IconButton } from "./icon.js";

type Click = "fail" | "cordon" | "edit";

/** The height of a group's heading, as in the style sheet. */
const HEADING_REM = 1.7;

export const FleetPanel = observer(function FleetPanel({ session }: { session: Session }): ReactNode {
  const { hosts } = session.fleet;
  const { groups, grouping } = session.arrangement;
  const density: Density = hosts.length <= FEW_HOSTS ? "cards" : hosts.length <= 100 ? "tiles" : "cells";
  const [click, setClick] = useState<Click>("fail");
  const [edited, setEdited] = useState<Host>();
  const [pointedAt, setPointedAt] = useState<Host>();
  const sizes = groups.map((group) => group.hosts.length);
  const [frame, fit] = useFittedGrid(sizes, density === "cells" ? 1 : 1.7, grouping ? HEADING_REM : 0);
  const drawn = useGrowingCount(hosts.length);
  useGlide(session, frame);

  const onClick = useCallback(
    (host: Host) => {
      if (density === "cards" || click === "fail") void session.apply(() => host.toggle());
      else if (click === "cordon") void session.apply(() => host.toggleCordon());
      else setEdited(host);
    },
    [session, density, click],
  );
  // There can be thousands, and pointing at one must not go through them all.
  const sections = useMemo(
    () =>
      firstHosts(groups, drawn).map(({ group, shown }) => (
        <div
          key={JSON.stringify([group.name])}
          className="group"
          style={{ "--hosts": group.hosts.length } as CSSProperties}
        >
          {grouping && (
            <GroupHeading
              session={session}
              group={group}
              kind={grouping.name}
              tabbable={groups.length <= MOST_GROUPS}
            />
          )}
          <div className="hosts">
            {shown.map((host) => (
              <HostTile
                key={host.view.path}
                session={session}
                host={host}
                density={density}
                tabbable={density === "cards" || host === groups[0].hosts[0]}
                onClick={onClick}
                onEdit={setEdited}
                onPoint={setPointedAt}
              />
            ))}
          </div>
        </div>
      )),
    [session, groups, grouping, drawn, density, onClick],
  );

  return (
    <section className="panel fleet" aria-label="Hosts">
      <header>
        <h2>Hosts</h2>
        <Census session={session} />
        <GroupingPicker session={session} />
        {density === "cards" ? (
          <p className="invitation">Click a host to fail it</p>
        ) : (
          <select
            aria-label="What a click on a host does"
            value={click}
            onChange={({ target }) => setClick(target.value as Click)}
          >
            <option value="fail">Click a host to fail it</option>
            <option value="cordon">Click a host to cordon it</option>
            <option value="edit">Click a host to edit it</option>
          </select>
        )}
      </header>
      <div ref={frame} className={`frame ${density}`} style={fit}>
        <div role="toolbar" aria-label="Hosts" className="groups" onKeyDown={(event) => moveFocus(event, ".host")}>
          {sections}
        </div>
      </div>
      {density !== "cards" && (
        <p className="hint caption">
          {pointedAt ? describeHost(pointedAt) : "A letter stands for the request that runs there."}
        </p>
      )}
      {edited && <HostEditor session={session} host={edited} onClose={() => setEdited(undefined)} />}
    </section>
  );
});

/** The groups, cut off after `count` hosts in all. */
function firstHosts(groups: readonly Group[], count: number): { group: Group; shown: readonly Host[] }[] {
  let left = count;
  return groups.flatMap((group) => {
    const shown = group.hosts.slice(0, left);
    left -= shown.length;
    return shown.length > 0 ? { group, shown } : [];
  });
}

const Census = observer(function Census({ session }: { session: Session }): ReactNode {
  const { hosts } = session.fleet;
  const used = hosts.filter(({ occupants }) => occupants.length > 0).length;
  const others = (["failed", "cordoned"] as const).flatMap((state) => {
    const { length } = hosts.filter((host) => host[state]);
    return length > 0 ? `${formatNumber(length)} ${state}` : [];
  });
  return (
    <p className="hint">{[`${formatNumber(used)} of ${formatNumber(hosts.length)} in use`, ...others].join(", ")}</p>
  );
});

const GroupingPicker = observer(function GroupingPicker({ session: { arrangement } }: { session: Session }): ReactNode {
  const { groupings, grouping } = arrangement;
  if (groupings.length === 0) return null;
  return (
    <select
      aria-label="Group the hosts"
      value={grouping ? groupings.indexOf(grouping) : -1}
      onChange={({ target }) => arrangement.choose(groupings[Number(target.value)])}
    >
      {groupings.map(({ kind, name }, index) => (
        <option key={`${kind} ${name}`} value={index}>
          By {name}
        </option>
      ))}
      <option value={-1}>No groups</option>
    </select>
  );
});

interface GroupHeadingProps {
  readonly session: Session;
  readonly group: Group;
  /** Such as "Rack" or "zone". */
  readonly kind: string;
  readonly tabbable: boolean;
}

const GroupHeading = observer(function GroupHeading({ session, group, kind, tabbable }: GroupHeadingProps): ReactNode {
  const { name = `No ${kind}`, hosts, overhead } = group;
  const failed = hosts.every((host) => host.failed);
  const idle = hosts.every(({ occupants }) => occupants.length === 0);
  const cost = formatNumber(overhead, session.unitOf(session.model.objective.property));
  return (
    <header data-group={name}>
      <h3 title={name}>{name}</h3>
      <span className="hint">{overhead > 0 && (idle ? `idle, which saves ${cost}` : `${cost} overhead`)}</span>
      <IconButton
        icon="power"
        label={`Fail all of ${name}`}
        aria-pressed={failed}
        tabIndex={tabbable ? 0 : -1}
        onClick={() => session.apply(() => toggleGroup(group))}
      />
    </header>
  );
});
