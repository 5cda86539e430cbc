import { observer } from "mobx-react-lite";
import { type ReactNode, useState } from "react";
import { scenarioNames } from "remapper";
import logo from "../logo.svg";
import type { Chaos } from "../state/chaos.js";
import { EXAMPLE, exampleText, type Stage } from "../state/stage.js";
import { Downloads } from "./downloads.js";
import { NumberField } from "./field.js";
import { Icon, IconButton } from "./icon.js";
import { OpenDialog } from "./open-dialog.js";

export const Header = observer(function Header({ stage }: { stage: Stage }): ReactNode {
  const { session } = stage;
  return (
    <header className="masthead">
      <h1>
        <img src={logo} alt="" />
        Remapper
      </h1>
      <p>Finds the best software and host for every request, and re-solves only what changed.</p>
      <div className="toolbar">
        <Picker stage={stage} />
        <Open stage={stage} />
        {session && <Downloads session={session} />}
        {session && <ChaosSwitch chaos={session.chaos} />}
      </div>
      <IconButton icon="theme" label="Switch between light and dark" onClick={switchTheme} />
    </header>
  );
});

const Picker = observer(function Picker({ stage }: { stage: Stage }): ReactNode {
  const name = stage.loading ?? stage.session?.name ?? EXAMPLE;
  return (
    <select aria-label="Model" value={name} onChange={({ target }) => stage.pick(target.value)}>
      <option value={EXAMPLE}>Video analytics</option>
      <optgroup label="Scenarios of the TTC 2018 contest">
        {scenarioNames.map((scenario) => (
          <option key={scenario}>{scenario}</option>
        ))}
      </optgroup>
      {name !== EXAMPLE && !scenarioNames.includes(name) && <option>{name}</option>}
    </select>
  );
});

function Open({ stage }: { stage: Stage }): ReactNode {
  const [open, setOpen] = useState(false);
  // Kept here, so that closing the dialog loses no typing.
  const [draft, setDraft] = useState(exampleText);
  return (
    <>
      <button type="button" onClick={() => setOpen(true)}>
        <Icon name="open" />
        <span className="optional">Open</span>
      </button>
      {open && <OpenDialog stage={stage} draft={draft} onDraft={setDraft} onClose={() => setOpen(false)} />}
    </>
  );
}

const ChaosSwitch = observer(function ChaosSwitch({ chaos }: { chaos: Chaos }): ReactNode {
  return (
    <div className="chaos">
      <button
        type="button"
        role="switch"
        aria-checked={chaos.running}
        title="Keeps failing hosts and sending requests"
        onClick={() => (chaos.running ? chaos.stop() : chaos.start())}
      >
        <span className="track" />
        Chaos
      </button>
      <NumberField label="seed" step={1} value={chaos.seed} onCommit={(seed) => chaos.reseed(seed)} />
    </div>
  );
});

function switchTheme(): void {
  const { dataset } = document.documentElement;
  const current = dataset.theme ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  dataset.theme = current === "dark" ? "light" : "dark";
}
