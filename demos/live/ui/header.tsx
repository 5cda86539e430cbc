import { observer } from "mobx-react-lite";
import { type ReactNode, useState } from "react";
import { scenarioNames } from "remapper";
import logo from "../logo.svg";
import type { Chaos } from "../state/chaos.js";
import { EXAMPLES, exampleNamed } from "../state/gallery.js";
import type { Session } from "../state/session.js";
import type { Stage } from "../state/stage.js";
import { Downloads } from "./downloads.js";
import { NumberField, Switch } from "./field.js";
import { Icon, IconButton } from "./icon.js";
import { OpenDialog } from "./open-dialog.js";
import { Options } from "./options.js";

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
        {session && <EditButton session={session} />}
        {session && <Options session={session} />}
        {session && <ChaosSwitch chaos={session.chaos} />}
        <Open stage={stage} />
        {session && <Downloads session={session} />}
        {session && <LinkButton session={session} />}
      </div>
      <IconButton icon="theme" label="Switch between light and dark" onClick={switchTheme} />
    </header>
  );
});

const Picker = observer(function Picker({ stage }: { stage: Stage }): ReactNode {
  const name = stage.loading ?? stage.session?.name ?? EXAMPLES[0].name;
  return (
    <select aria-label="Model" value={name} onChange={({ target }) => stage.pick(target.value)}>
      <optgroup label="Examples">
        {EXAMPLES.map(({ name, title }) => (
          <option key={name} value={name}>
            {title}
          </option>
        ))}
      </optgroup>
      <optgroup label="Scenarios of the TTC 2018 contest">
        {scenarioNames.map((scenario) => (
          <option key={scenario}>{scenario}</option>
        ))}
      </optgroup>
      {!exampleNamed(name) && !scenarioNames.includes(name) && <option>{name}</option>}
    </select>
  );
});

const EditButton = observer(function EditButton({ session }: { session: Session }): ReactNode {
  const { draft } = session;
  return (
    <button
      type="button"
      className="primary"
      data-edit-model=""
      aria-expanded={draft.shown}
      onClick={() => (draft.shown ? draft.hide() : session.showDraft())}
    >
      <Icon name="code" />
      Edit model
    </button>
  );
});

function LinkButton({ session }: { session: Session }): ReactNode {
  return (
    <button type="button" title="Copy a link to this model" onClick={() => session.copyLink()}>
      <Icon name="link" />
      <span className="optional">Copy link</span>
    </button>
  );
}

function Open({ stage }: { stage: Stage }): ReactNode {
  const [open, setOpen] = useState(false);
  // Kept here, so that closing the dialog loses no typing.
  const [draft, setDraft] = useState("");
  return (
    <>
      <button type="button" title="Open a model" onClick={() => setOpen(true)}>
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
      <Switch
        label="Chaos"
        title="Keeps failing hosts and sending requests"
        on={chaos.running}
        onToggle={() => (chaos.running ? chaos.stop() : chaos.start())}
      />
      <NumberField label="seed" step={1} value={chaos.seed} onCommit={(seed) => chaos.reseed(seed)} />
    </div>
  );
});

function switchTheme(): void {
  const { dataset } = document.documentElement;
  const current = dataset.theme ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  dataset.theme = current === "dark" ? "light" : "dark";
}
