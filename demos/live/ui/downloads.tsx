import { observer } from "mobx-react-lite";
import { type ReactNode, useId } from "react";
import type { Session } from "../state/session.js";
import type { Printable } from "../worker/controller.js";
import { messageOf } from "../worker/describe.js";
import { Icon } from "./icon.js";

const FILES: readonly { what: Printable; label: string; ending: string }[] = [
  { what: "model", label: "Model", ending: ".mquat" },
  { what: "solution", label: "Solution", ending: ".solution.txt" },
  { what: "ilp", label: "LP file", ending: ".lp" },
  { what: "snapshot", label: "Snapshot", ending: ".snapshot.json" },
];

export const Downloads = observer(function Downloads({ session }: { session: Session }): ReactNode {
  const menu = useId();

  async function download(what: Printable, ending: string): Promise<void> {
    try {
      save(`${session.name.replace(/\..*/, "") || "model"}${ending}`, await session.controller.print(what));
    } catch (error) {
      session.tell(messageOf(error));
    }
  }

  return (
    <>
      <button type="button" title="Download" popoverTarget={menu}>
        <Icon name="download" />
        <span className="optional">Download</span>
      </button>
      <div id={menu} className="menu" popover="auto">
        {FILES.map(({ what, label, ending }) => (
          <button
            key={label}
            type="button"
            disabled={what === "solution" && session.plan?.objective == null}
            popoverTarget={menu}
            popoverTargetAction="hide"
            onClick={() => download(what, ending)}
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
