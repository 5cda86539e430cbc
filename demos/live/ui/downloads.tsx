import { observer } from "mobx-react-lite";
import { type ReactNode, useId } from "react";
import { printIlp, printModel, printSolution, saveSnapshot } from "remapper";
import { messageOf } from "../state/describe.js";
import type { Session } from "../state/session.js";
import { Icon } from "./icon.js";

export const Downloads = observer(function Downloads({ session }: { session: Session }): ReactNode {
  const menu = useId();
  const { model, plan } = session;
  const files = [
    { label: "Model", ending: ".mquat", print: () => printModel(model) },
    {
      label: "Solution",
      ending: ".solution.txt",
      print: plan?.objective == null ? undefined : () => printSolution(plan),
    },
    { label: "LP file", ending: ".lp", print: () => printIlp(model) },
    { label: "Snapshot", ending: ".snapshot.json", print: () => saveSnapshot(session.engine) },
  ];

  function download(ending: string, print: () => string): void {
    try {
      save(`${session.name.replace(/\..*/, "") || "model"}${ending}`, print());
    } catch (error) {
      session.tell(messageOf(error));
    }
  }

  return (
    <>
      <button type="button" className="menu-button" popoverTarget={menu}>
        <Icon name="download" />
        <span className="optional">Download</span>
      </button>
      <div id={menu} className="menu" popover="auto">
        {files.map(({ label, ending, print }) => (
          <button
            key={label}
            type="button"
            disabled={!print}
            popoverTarget={menu}
            popoverTargetAction="hide"
            onClick={() => print && download(ending, print)}
          >
            {label} <small>{ending}</small>
          </button>
        ))}
      </div>
    </>
  );
});

function save(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // Some browsers read the address only after the click has returned.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
