import { createReadStream, existsSync, realpathSync, renameSync, statSync, writeFileSync } from "node:fs";
import { ModelError } from "../input/errors.js";
import { LIMITS } from "../input/limits.js";

/** What messages call the file. */
export function nameOf(path: string): string {
  return path === "-" ? "stdin" : path;
}

/** Reads `-` from standard input. Stops just past the size limit, for which decoding then refuses the bytes. */
export async function readBytes(path: string): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 20 })) {
      chunks.push(chunk);
      size += chunk.length;
      if (size > LIMITS.fileBytes) break;
    }
  } catch (error) {
    throw new ModelError(`cannot read ${nameOf(path)}: ${causeOf(error)}`);
  }
  return Buffer.concat(chunks);
}

/** Makes an error from `read` name the file, if it does not yet. */
export function inFile<Result>(path: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof ModelError) || error.file !== undefined) throw error;
    const { reason, line, column = 1, sourceLine } = error;
    if (line === undefined) throw new ModelError(`${nameOf(path)}: ${reason}`);
    throw new ModelError(reason, { file: nameOf(path), line, column }, sourceLine);
  }
}

export function requireOneStandardInput(...paths: (string | undefined)[]): void {
  if (paths.filter((path) => path === "-").length > 1) {
    throw new ModelError('only one of the files can be "-", standard input');
  }
}

/** At every moment, also after a crash, the file holds either its old text or the new one. */
export function writeAtomically(path: string, text: string): void {
  try {
    const target = existsSync(path) ? realpathSync(path) : path;
    const mode = statSync(target, { throwIfNoEntry: false })?.mode;
    writeFileSync(`${target}.tmp`, text, { mode, flush: true });
    renameSync(`${target}.tmp`, target);
  } catch (error) {
    throw new ModelError(`cannot write ${path}: ${causeOf(error)}`);
  }
}

const CAUSES = new Map([
  ["ENOENT", "there is no such file or folder"],
  ["ENOTDIR", "a part of its path is not a folder"],
  ["EISDIR", "it is a folder, not a file"],
  ["EACCES", "permission is denied"],
  ["ENOSPC", "the disk is full"],
]);

function causeOf(error: unknown): string {
  const { code = "", message } = error as NodeJS.ErrnoException;
  return CAUSES.get(code) ?? message;
}
