import { escaped, messageOf, shortened } from "../common/wording.js";
import { ModelError } from "../input/errors.js";

/** Also the exit status for an invalid solution. */
export const NO_VALID_PLAN = 1;
export const BAD_INPUT = 2;

/** Writes a result. Resolves once the reader has room for it. */
export function print(text: string): Promise<void> {
  return writeLine(process.stdout, text);
}

/** Writes a message for people. */
export function tell(text: string): Promise<void> {
  return writeLine(process.stderr, text);
}

/** What a terminal would obey. `JSON.stringify` leaves some of them as they are, and as escapes they read the same. */
const CONTROLS = /[^\P{Cc}\t\n]|[\p{Bidi_Control}\u2028\u2029]/gu;

function writeLine(stream: NodeJS.WriteStream, raw: string): Promise<void> {
  const text = raw.replace(CONTROLS, escaped);
  return new Promise((resolve) => stream.write(text.endsWith("\n") ? text : `${text}\n`, () => resolve()));
}

/** A reader that has gone, as `head` does, ends the command quietly. Messages that nobody reads are dropped. */
export function watchOutputs(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE" || error.code === "ECONNRESET") process.exit();
    void tell(`error: cannot write the output: ${error.message}`).then(() => process.exit(BAD_INPUT));
  });
}

export function describeError(error: unknown): string {
  if (!(error instanceof ModelError)) return `error: ${printable(messageOf(error))}`;
  const { message, line, column = 1, sourceLine } = error;
  if (line === undefined) return `error: ${printable(message)}`;
  return sourceLine?.trim() ? `${printable(message)}\n${excerpt(sourceLine, column)}` : printable(message);
}

/** Characters that are shown on each side of the column. */
const REACH = 60;

function excerpt(line: string, column: number): string {
  const start = Math.max(0, column - 1 - REACH);
  const before = `${start > 0 ? "…" : ""}${line.slice(start, column - 1)}`;
  const after = `${line.slice(column - 1, column + REACH)}${line.length > column + REACH ? "…" : ""}`;
  return `  ${printable(before + after)}\n  ${before.replace(/[^\t]/gu, " ")}^`;
}

const LONGEST_MESSAGE = 2000;

/** Names from the input may be of any length, and hold what a terminal would obey. */
export function printable(text: string): string {
  return shortened(text, LONGEST_MESSAGE).replace(/(?!\t)\p{Cc}/gu, "\ufffd");
}
