import { type CSSProperties, type ReactNode, useEffect, useRef, useState } from "react";
import type { Stage } from "../state/stage.js";
import type { Mistake } from "../worker/controller.js";
import { Dialog } from "./dialog.js";
import { Icon } from "./icon.js";
import { MistakeReport } from "./mistake-report.js";

interface OpenDialogProps {
  readonly stage: Stage;
  readonly draft: string;
  readonly onDraft: (text: string) => void;
  readonly onClose: () => void;
}

export function OpenDialog({ stage, draft, onDraft, onClose }: OpenDialogProps): ReactNode {
  const [mistake, setMistake] = useState<Mistake>();
  const chooser = useRef<HTMLInputElement>(null);

  async function open(source: string | File): Promise<void> {
    const found = await (typeof source === "string"
      ? stage.open(source)
      : stage.open(new Uint8Array(await source.arrayBuffer()), source.name));
    if (!found) return onClose();
    if (typeof source !== "string" && found.line !== undefined) {
      // The file goes into the text area to be mended, unless it is in an encoding that only the library reads.
      const text = await source.text();
      if (holds(text, found)) onDraft(text);
    }
    setMistake(found);
  }

  return (
    <Dialog title="Open a model" onClose={onClose}>
      <p className="hint">
        Paste a model, as text or JSON, or choose a model or snapshot file. Nothing leaves your browser.
      </p>
      <PasteArea text={draft} mistake={mistake} onChange={onDraft} />
      {mistake && <MistakeReport mistake={mistake} />}
      <footer>
        <input
          ref={chooser}
          type="file"
          hidden
          onChange={({ target }) => {
            const [file] = target.files ?? [];
            if (file) void open(file);
            // So that the same file can be chosen again once it is mended.
            target.value = "";
          }}
        />
        <button type="button" onClick={() => chooser.current?.click()}>
          <Icon name="open" /> Choose a file
        </button>
        <button type="button" className="primary" onClick={() => open(draft)}>
          Solve this text
        </button>
      </footer>
    </Dialog>
  );
}

interface PasteAreaProps {
  readonly text: string;
  readonly mistake: Mistake | undefined;
  readonly onChange: (text: string) => void;
}

function PasteArea({ text, mistake, onChange }: PasteAreaProps): ReactNode {
  const marker = useRef<HTMLDivElement>(null);
  const lines = linesOf(text);
  useEffect(() => {
    if (mistake) marker.current?.scrollIntoView({ block: "center" });
  }, [mistake]);
  return (
    <div className="paste-area">
      {mistake && holds(text, mistake) && (
        <div ref={marker} className="marker" style={{ "--line-number": mistake.line } as CSSProperties} />
      )}
      <pre aria-hidden="true">{lines.map((_, index) => index + 1).join("\n")}</pre>
      <textarea
        aria-label="Model text"
        value={text}
        rows={lines.length + 1}
        wrap="off"
        spellCheck={false}
        autoCapitalize="off"
        onChange={({ target }) => onChange(target.value)}
      />
    </div>
  );
}

const linesOf = (text: string): string[] => text.split(/\r\n?|\n/);

/** Whether the text has the faulty line at its place. */
function holds(text: string, { line, sourceLine }: Mistake): boolean {
  const plain = (one?: string): string | undefined => one?.normalize().replace(/\s/g, "");
  return line !== undefined && plain(linesOf(text)[line - 1]) === plain(sourceLine);
}
