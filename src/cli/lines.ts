/** In bytes of UTF-8. An atomic change that adds 20,000 hosts fits. */
export const LONGEST_LINE = 8 * 2 ** 20;

export interface Line {
  /** Counts from 1. */
  readonly number: number;
  /** UTF-8 or a legacy code page, without the line end. Undefined for a line that is too long. */
  readonly bytes: Uint8Array | undefined;
}

const LF = 0x0a;
const CR = 0x0d;

/** Yields together the lines that arrive together. They end in LF, CRLF or CR; a long one is told at once, and skipped. */
export async function* readLines(input: AsyncIterable<Uint8Array>): AsyncGenerator<Line[]> {
  let number = 1;
  let pieces: Uint8Array[] = [];
  let length = 0;
  let afterCr = false;
  for await (const chunk of withoutUtf16(input)) {
    const lines: Line[] = [];
    for (let start = 0, end = 0; start < chunk.length; start = ++end) {
      const restOfCrlf = afterCr && chunk[start] === LF;
      while (end < chunk.length && chunk[end] !== LF && chunk[end] !== CR) end++;
      afterCr = chunk[end] === CR;
      if (restOfCrlf) continue;

      const fitted = length <= LONGEST_LINE;
      length += end - start;
      if (length <= LONGEST_LINE) pieces.push(chunk.subarray(start, end));
      else if (fitted) lines.push({ number, bytes: undefined });
      if (end === chunk.length) break;

      if (length <= LONGEST_LINE) lines.push({ number, bytes: Buffer.concat(pieces) });
      [number, pieces, length] = [number + 1, [], 0];
    }
    if (lines.length > 0) yield lines;
  }
  if (length > 0 && length <= LONGEST_LINE) yield [{ number, bytes: Buffer.concat(pieces) }];
}

/** Turns UTF-16 into UTF-8, and lets all else pass. */
async function* withoutUtf16(input: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let head: Uint8Array | undefined = new Uint8Array();
  let decoder: TextDecoder | undefined;
  for await (let chunk of input) {
    if (head) {
      chunk = Buffer.concat([head, chunk]);
      head = chunk.length < 2 ? chunk : undefined;
      if (head) continue;
      decoder = utf16DecoderFor(chunk);
    }
    yield decoder ? Buffer.from(decoder.decode(chunk, { stream: true })) : chunk;
  }
  yield head ?? Buffer.from(decoder?.decode() ?? "");
}

/** JSON begins in ASCII, so without a byte-order mark, a zero gives UTF-16 away. */
function utf16DecoderFor([first, second]: Uint8Array): TextDecoder | undefined {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return new TextDecoder("utf-16le");
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return new TextDecoder("utf-16be");
  return undefined;
}
