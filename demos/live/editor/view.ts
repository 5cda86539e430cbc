import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, linter, lintGutter, setDiagnostics } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import { EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import type { Mistake } from "../worker/controller.js";
import { mquat } from "./language.js";

interface Handlers {
  readonly onType: (text: string) => void;
  readonly onApply: () => void;
  readonly check: (text: string) => Promise<Mistake | undefined>;
}

/** In characters. A longer text is checked only when it is applied, since a check holds up the changes behind it. */
const CHECKED_WHILE_TYPING = 100_000;

/** Tab is left to the browser, so that the keyboard can leave the editor. */
export function createEditor(parent: HTMLElement, text: string, { onType, onApply, check }: Handlers): EditorView {
  const run = (): boolean => {
    onApply();
    return true;
  };
  return new EditorView({
    parent,
    doc: text,
    extensions: [
      keymap.of([{ key: "Ctrl-Enter", run }, { key: "Meta-Enter", run }, ...defaultKeymap, ...historyKeymap]),
      mquat,
      history(),
      lintGutter(),
      lineNumbers(),
      highlightActiveLine(),
      bracketMatching(),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Model editor", "data-model-editor": "" }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onType(state.doc.toString())),
      linter(
        text.length > CHECKED_WHILE_TYPING
          ? null
          : async ({ state: { doc } }) => diagnosticsOf(doc, await check(doc.toString())),
        { delay: 400 },
      ),
    ],
  });
}

/** Replaces only what lies between a common start and end, so that the cursor and the scroll position stay. */
export function showText(view: EditorView, text: string): void {
  const old = view.state.doc.toString();
  if (old === text) return;
  const shorter = Math.min(old.length, text.length);
  let [start, end] = [0, 0];
  while (start < shorter && old[start] === text[start]) start += 1;
  while (start + end < shorter && old.at(-1 - end) === text.at(-1 - end)) end += 1;
  view.dispatch({ changes: { from: start, to: old.length - end, insert: text.slice(start, text.length - end) } });
}

/** Marks it, and puts the cursor there. */
export function showMistake(view: EditorView, mistake: Mistake): void {
  const diagnostics = diagnosticsOf(view.state.doc, mistake);
  if (diagnostics.length === 0) return;
  const [{ from }] = diagnostics;
  view.dispatch(setDiagnostics(view.state, diagnostics), {
    selection: { anchor: from },
    effects: EditorView.scrollIntoView(from, { y: "center" }),
  });
}

/** It covers the word at the mistake's place. */
function diagnosticsOf(doc: Text, mistake: Mistake | undefined): Diagnostic[] {
  if (mistake?.line === undefined) return [];
  const line = doc.line(Math.min(mistake.line, doc.lines));
  const from = Math.min(line.from + (mistake.column ?? 1) - 1, line.to);
  const [word] = /^[\p{L}\p{N}_]+|^.?/u.exec(line.text.slice(from - line.from)) ?? [""];
  return [{ from, to: from + word.length, severity: "error", message: mistake.reason }];
}
