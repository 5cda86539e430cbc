import { reaction } from "mobx";
import { observer } from "mobx-react-lite";
import { type ReactNode, useCallback } from "react";
import { createEditor, showMistake, showText } from "../editor/view.js";
import type { Session } from "../state/session.js";
import { IconButton } from "./icon.js";
import { MistakeReport } from "./mistake-report.js";

const SHORTCUT = /Mac|iPhone|iPad/.test(navigator.userAgent) ? "⌘ Enter" : "Ctrl Enter";

export const ModelEditor = observer(function ModelEditor({ session }: { session: Session }): ReactNode {
  const { draft } = session;
  const mount = useCallback((parent: HTMLDivElement) => attach(parent, session), [session]);

  function close(): void {
    draft.hide();
    document.querySelector<HTMLElement>("[data-edit-model]")?.focus();
  }

  return (
    <section className="panel model-editor" aria-label="Editor">
      <header>
        <h2>Model</h2>
        <p className="hint">{draft.edited ? "Edited, not yet applied" : "Change it while it runs"}</p>
        <IconButton icon="close" label="Close the editor" onClick={close} />
      </header>
      <div ref={mount} className="code" />
      {draft.mistake && <MistakeReport mistake={{ ...draft.mistake, sourceLine: undefined }} />}
      <footer>
        <button type="button" disabled={!draft.edited} onClick={() => draft.revert()}>
          Revert
        </button>
        <button type="button" className="primary" onClick={() => session.applyDraft()}>
          Apply{" "}
          <span className="shortcut" aria-hidden="true">
            {SHORTCUT}
          </span>
        </button>
      </footer>
    </section>
  );
});

/** Ties an editor to the session's draft, in both directions. Gives the function that undoes that. */
function attach(parent: HTMLElement, session: Session): () => void {
  const { draft, controller } = session;
  const view = createEditor(parent, draft.text, {
    onType: (text) => draft.type(text),
    onApply: () => session.applyDraft(),
    check: (text) => controller.check(text),
  });
  const reactions = [
    reaction(
      () => draft.text,
      (text) => showText(view, text),
    ),
    reaction(
      () => draft.mistake,
      (mistake) => mistake && showMistake(view, mistake),
    ),
  ];
  // Each model gets a new editor, which must not take the arrow keys from someone who steps through the gallery.
  if (!(document.activeElement instanceof HTMLSelectElement)) view.focus();
  return () => {
    for (const dispose of reactions) dispose();
    view.destroy();
  };
}
