import { type ReactNode, useEffect, useState } from "react";
import type { Session } from "../state/session.js";
import { messageOf } from "../worker/describe.js";
import { Dialog } from "./dialog.js";
import { count } from "./format.js";

export interface BlockName {
  readonly kind: "request" | "resource";
  readonly name: string;
}

const LINES_SHOWN = 2000;

const EXPLANATIONS = {
  request: "Its rows choose one implementation for each component that the request needs, so that they fit together.",
  resource: "Its columns place implementations on the host, each at its cost. Its rows keep them within what it holds.",
};

interface BlockRowsProps {
  readonly session: Session;
  readonly block: BlockName;
  readonly onClose: () => void;
}

/** As they were when the dialog opened, so that they can be read while chaos goes on. */
export function BlockRows({ session: { controller }, block: { kind, name }, onClose }: BlockRowsProps): ReactNode {
  const [lines, setLines] = useState<readonly string[]>();
  useEffect(() => {
    void controller
      .print("ilp", { block: kind === "request" ? { request: name } : { resource: name } })
      .catch(messageOf)
      .then((text) => setLines(text.trimEnd().split("\n")));
  }, [controller, kind, name]);
  return (
    <Dialog title={`The block of ${name}`} onClose={onClose}>
      <p className="hint">{EXPLANATIONS[kind]}</p>
      {lines ? (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard has to reach it to scroll it
        <pre className="rows" tabIndex={0}>
          {lines.slice(0, LINES_SHOWN).join("\n")}
        </pre>
      ) : (
        <div className="activity" />
      )}
      {lines && lines.length > LINES_SHOWN && (
        <p className="hint">The LP file has the other {count(lines.length - LINES_SHOWN, "line")}.</p>
      )}
    </Dialog>
  );
}
