import { observer } from "mobx-react-lite";
import { type ReactNode, useCallback, useMemo, useState } from "react";
import { FEW_HOSTS, type Host } from "../state/fleet.js";
import type { Session } from "../state/session.js";
import { formatNumber } from "./format.js";
import { useGlide } from "./glide.js";
import { moveFocus, useFittedGrid } from "./grid.js";
import { HostEditor } from "./host-editor.js";
import { type Density, describeHost, HostTile } from "./host-tile.js";

export const FleetPanel = observer(function FleetPanel({ session }: { session: Session }): ReactNode {
  const { hosts } = session.fleet;
  const density: Density = hosts.length <= FEW_HOSTS ? "cards" : hosts.length <= 100 ? "tiles" : "cells";
  const [clickEdits, setClickEdits] = useState(false);
  const [edited, setEdited] = useState<Host>();
  const [pointedAt, setPointedAt] = useState<Host>();
  const [frame, fit] = useFittedGrid(hosts.length, density === "cells" ? 1 : 1.7);
  useGlide(session, frame);

  const onClick = useCallback(
    (host: Host) => (clickEdits ? setEdited(host) : session.apply(...host.toggle())),
    [session, clickEdits],
  );
  // There can be thousands, and pointing at one must not go through them all.
  const tiles = useMemo(
    () =>
      hosts.map((host, index) => (
        <HostTile
          key={host.name}
          session={session}
          host={host}
          density={density}
          tabbable={density === "cards" || index === 0}
          onClick={onClick}
          onEdit={setEdited}
          onPoint={setPointedAt}
        />
      )),
    [session, hosts, density, onClick],
  );

  return (
    <section className="panel fleet" aria-label="Hosts">
      <header>
        <h2>Hosts</h2>
        <Census session={session} />
        {density === "cards" ? (
          <p className="invitation">Click a host to fail it</p>
        ) : (
          <select
            aria-label="What a click on a host does"
            onChange={({ target }) => setClickEdits(target.value === "edit")}
          >
            <option value="fail">Click a host to fail it</option>
            <option value="edit">Click a host to edit it</option>
          </select>
        )}
      </header>
      <div ref={frame} className={`frame ${density}`} style={fit}>
        <div role="toolbar" aria-label="Hosts" className="hosts" onKeyDown={moveFocus}>
          {tiles}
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

const Census = observer(function Census({ session }: { session: Session }): ReactNode {
  const { hosts } = session.fleet;
  const used = hosts.filter(({ occupants }) => occupants.length > 0).length;
  const failed = hosts.filter((host) => host.failed).length;
  return (
    <p className="hint">
      {formatNumber(used)} of {formatNumber(hosts.length)} in use{failed > 0 && `, ${formatNumber(failed)} failed`}
    </p>
  );
});
