import type { Position } from "./errors.js";
import { ModelError } from "./errors.js";

/** A text that is being read. It turns offsets into positions, and into errors that show their line. */
export class Source {
  // The line that was last asked for. Readers ask in the order of the text, so the next is never far.
  #line = 1;
  #start = 0;
  #end: number;

  constructor(
    readonly text: string,
    readonly file?: string,
  ) {
    this.#end = this.#endOfLine(0);
  }

  position(offset: number): Position {
    if (offset < this.#start) this.#moveTo(1, 0);
    while (offset > this.#end) this.#moveTo(this.#line + 1, this.#end + 1);
    const line = this.#line;
    const column = offset - this.#start + 1;
    return this.file === undefined ? { line, column } : { file: this.file, line, column };
  }

  error(reason: string, offset: number): ModelError {
    const at = this.position(offset);
    return new ModelError(reason, at, this.text.slice(this.#start, this.#end));
  }

  /** Runs a check that knows nothing of the text, and places its error at `offset`. */
  blame<T>(offset: number, check: () => T): T {
    try {
      return check();
    } catch (error) {
      throw error instanceof ModelError ? this.error(error.reason, offset) : error;
    }
  }

  #moveTo(line: number, start: number): void {
    this.#line = line;
    this.#start = start;
    this.#end = this.#endOfLine(start);
  }

  #endOfLine(start: number): number {
    const end = this.text.indexOf("\n", start);
    return end < 0 ? this.text.length : end;
  }
}
