import { observer } from "mobx-react-lite";
import { type ReactNode, useState } from "react";
import type { Configuration } from "remapper";
import type { Session } from "../state/session.js";
import { Dialog } from "./dialog.js";
import { NumberField, Switch } from "./field.js";
import { Icon } from "./icon.js";
import { Notice } from "./notice.js";

/** Each with what an empty field stands for. */
const NUMBERS = [
  { option: "moveCost", label: "Move cost", empty: "0", hint: "What a move has to save to be worth it." },
  { option: "maxMoves", label: "Most moves", empty: "∞", hint: "In one plan, apart from those that cannot be helped." },
  { option: "gap", label: "Gap", empty: "0.0001", hint: "Stop within this fraction of the optimum." },
  { option: "timeLimit", label: "Time limit (s)", empty: "default", hint: "Then take the best plan so far." },
] as const;

/** An engine has both on unless it is told otherwise. */
const SWITCHES = [
  { option: "shed", label: "Shed", hint: "Where not all requests fit, serve the greatest total priority." },
  { option: "preempt", label: "Preempt", hint: "A running request may be shed for another." },
] as const;

export function Options({ session }: { session: Session }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button type="button" title="Options" onClick={() => setOpen(true)}>
        <Icon name="edit" />
        <span className="minor">Options</span>
      </button>
      {open && <OptionsSheet session={session} onClose={() => setOpen(false)} />}
    </>
  );
}

const OptionsSheet = observer(function OptionsSheet(props: { session: Session; onClose: () => void }): ReactNode {
  const { session, onClose } = props;
  const { options } = session;
  const set = (option: keyof Configuration, value?: number | boolean): Promise<void> =>
    session.configure(`${option} = ${value ?? "default"}`, { [option]: value });
  return (
    <Dialog kind="sheet" title="Options" onClose={onClose}>
      <p className="hint">The engine takes them while it runs, and plans again from what is running.</p>
      {NUMBERS.map(({ option, label, empty, hint }) => (
        <div key={option} className="option">
          <NumberField
            label={label}
            min={0}
            placeholder={empty}
            value={options[option]}
            onCommit={(value) => set(option, value)}
            onClear={() => set(option)}
          />
          <p className="hint">{hint}</p>
        </div>
      ))}
      {SWITCHES.map(({ option, label, hint }) => (
        <div key={option} className="option">
          <Switch label={label} on={options[option] ?? true} onToggle={() => set(option, options[option] === false)} />
          <p className="hint">{hint}</p>
        </div>
      ))}
      <Notice session={session} />
    </Dialog>
  );
});
