import { type ReactNode, useMemo } from "react";
import { printIlp } from "remapper";
import { messageOf } from "../state/describe.js";
import type { Session } from "../state/session.js";
import { Dialog } from "./dialog.js";
import { count } from "./format.js";

export interface BlockName {
  readonly kind: "request" | "resource";
  readonly name: string;
}

const LINES_SHOWN = 2000;

const EXPLANATIONS = {
  request: "Its rows choose one implementation for each component that the request needs, so that they fit together.",
  resource: "Its columns place implementations on the host, each at its cost. Its row keeps them within the capacity.",
};

interface BlockRowsProps {
  readonly session: Session;
  readonly block: BlockName;
  readonly onClose: () => void;
}

/** As they were when the dialog opened, so that they can be read while chaos goes on. */
export function BlockRows({ session: { model }, block: { kind, name }, onClose }: BlockRowsProps): ReactNode {
  const lines = useMemo(() => {
    try {
      const block = kind === "request" ? { request: name } : { resource: model.resource(name).path };
      return printIlp(model, { block }).trimEnd().split("\n");
    } catch (error) {
      return [messageOf(error)];
    }
  }, [model, kind, name]);
  return (
    <Dialog title={`The block of ${name}`} onClose={onClose}>
      <p className="hint">{EXPLANATIONS[kind]}</p>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard has to reach it to scroll it */}
      <pre className="rows" tabIndex={0}>
        {lines.slice(0, LINES_SHOWN).join("\n")}
      </pre>
      {lines.length > LINES_SHOWN && (
        <p className="hint">The LP file has the other {count(lines.length - LINES_SHOWN, "line")}.</p>
      )}
    </Dialog>
  );
}
