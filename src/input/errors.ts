/** A place in a text; lines and columns count from 1. */
export interface Position {
  readonly file?: string;
  readonly line: number;
  readonly column: number;
}

/** Bad input of any kind: a model, a solution, an event, an option, a snapshot, or one that is past a limit. */
export class ModelError extends Error {
  override readonly name = "ModelError";
  /** What is wrong: the message without its position. */
  readonly reason: string;
  readonly file?: string;
  /** Counts from 1. */
  readonly line?: number;
  /** Counts from 1. */
  readonly column?: number;
  /** The text of that line. */
  readonly sourceLine?: string;

  constructor(reason: string, at?: Position, sourceLine?: string) {
    super(at ? `${at.file === undefined ? "" : `${at.file}:`}${at.line}:${at.column}: ${reason}` : reason);
    this.reason = reason;
    this.file = at?.file;
    this.line = at?.line;
    this.column = at?.column;
    this.sourceLine = sourceLine;
  }
}
