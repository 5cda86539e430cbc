import { observer } from "mobx-react-lite";
import type { ReactNode } from "react";
import type { Resource } from "remapper";
import { type Host, withParts } from "../state/fleet.js";
import type { Session } from "../state/session.js";
import { Dialog } from "./dialog.js";
import { NumberField } from "./field.js";
import { Notice } from "./notice.js";

interface HostEditorProps {
  readonly session: Session;
  readonly host: Host;
  readonly onClose: () => void;
}

export const HostEditor = observer(function HostEditor({ session, host, onClose }: HostEditorProps): ReactNode {
  const { resource } = host;
  return (
    <Dialog kind="sheet" title={host.name} onClose={onClose}>
      <button type="button" role="switch" aria-checked={!host.failed} onClick={() => session.apply(...host.toggle())}>
        <span className="track" />
        Available
      </button>
      {withParts(resource).map((part) => (
        <fieldset key={part.path}>
          <legend>
            {part.name} <span className="hint">{part.type}</span>
          </legend>
          {part === resource && (
            <NumberField
              label="capacity"
              min={0}
              step={1}
              value={resource.capacity}
              onCommit={(capacity) => session.apply({ type: "resource.set", resource: resource.path, capacity })}
            />
          )}
          <Values session={session} resource={part} />
        </fieldset>
      ))}
      {/* The page's own notice is out of reach behind a modal dialog. */}
      <Notice session={session} />
    </Dialog>
  );
});

const Values = observer(function Values({ session, resource }: { session: Session; resource: Resource }): ReactNode {
  return Object.entries(resource.values).map(([property, value]) => {
    const unit = session.vocabulary.units.get(property);
    return (
      <NumberField
        key={property}
        label={unit ? `${property} (${unit})` : property}
        value={value}
        onCommit={(entered) =>
          session.apply({ type: "resource.set", resource: resource.path, values: { [property]: entered } })
        }
      />
    );
  });
});
