import { type ReactNode, useEffect, useId, useRef } from "react";
import { IconButton } from "./icon.js";

interface DialogProps {
  readonly title: string;
  /** A `sheet` keeps to one side and leaves the rest of the page in view. */
  readonly kind?: "window" | "sheet";
  readonly onClose: () => void;
  readonly children: ReactNode;
}

/** Open for as long as it is rendered. The browser traps the focus, and gives it back. */
export function Dialog({ title, kind = "window", onClose, children }: DialogProps): ReactNode {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} className={kind} aria-labelledby={heading} closedby="any" onClose={onClose}>
      <header>
        <h2 id={heading}>{title}</h2>
        <IconButton icon="close" label="Close" onClick={() => dialog.current?.close()} />
      </header>
      {children}
    </dialog>
  );
}
