import { observer } from "mobx-react-lite";
import type { ReactNode } from "react";
import type { ModelEvent } from "remapper";
import type { Host } from "../state/fleet.js";
import type { Session } from "../state/session.js";
import type { ResourceView } from "../worker/views.js";
import { Dialog } from "./dialog.js";
import { NumberField, Switch } from "./field.js";
import { Gauges } from "./host-tile.js";
import { Notice } from "./notice.js";

type Edit = Omit<Extract<ModelEvent, { type: "resource.set" }>, "type" | "resource">;

interface HostEditorProps {
  readonly session: Session;
  readonly host: Host;
  readonly onClose: () => void;
}

export const HostEditor = observer(function HostEditor({ session, host, onClose }: HostEditorProps): ReactNode {
  const { view } = host;
  const edit = ({ path }: ResourceView, fields: Edit): Promise<void> =>
    session.apply({ type: "resource.set", resource: path, ...fields });
  const labelled = (name: string, unit: string): string => (unit ? `${name} (${unit})` : name);
  return (
    <Dialog kind="sheet" title={host.name} onClose={onClose}>
      {view.labels.size > 0 && (
        <p className="hint">{Array.from(view.labels, ([label, text]) => `${label}: ${text}`).join(" · ")}</p>
      )}
      <div className="switches">
        <Switch label="Available" on={!host.failed} onToggle={() => session.apply(() => host.toggle())} />
        <button type="button" onClick={() => session.apply(() => host.toggleCordon())}>
          {host.cordoned ? "Uncordon" : "Cordon"}
        </button>
      </div>
      <Gauges session={session} host={host} />
      {[view, ...view.parts].map((resource) => (
        <fieldset key={resource.path}>
          <legend>
            {resource.name} <span className="hint">{resource.type}</span>
          </legend>
          {resource === view && (
            <>
              <NumberField
                label="capacity"
                min={0}
                step={1}
                value={view.capacity}
                onCommit={(capacity) => edit(view, { capacity })}
                onClear={() => edit(view, { capacity: "unlimited" })}
              />
              <NumberField
                label="overhead"
                min={0}
                value={view.overhead}
                onCommit={(overhead) => edit(view, { overhead })}
              />
            </>
          )}
          {Object.entries(resource.values).map(([property, value]) => (
            <NumberField
              key={property}
              label={labelled(property, session.unitOf(property))}
              value={value}
              onCommit={(entered) => edit(resource, { values: { [property]: entered } })}
            />
          ))}
        </fieldset>
      ))}
      {/* The page's own notice is out of reach behind a modal dialog. */}
      <Notice session={session} />
    </Dialog>
  );
});
