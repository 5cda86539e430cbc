import { fstatSync, statSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import { ModelError } from "../input/errors.js";
import type { Model } from "../model/model.js";
import { readBytes } from "./files.js";
import { reloadModel } from "./model-file.js";
import { describeError, tell } from "./output.js";

const POLL_MILLISECONDS = 100;
/** Some editors move the old file away before they write the new one, so its absence counts only once it lasts. */
const POLLS_WHILE_ABSENT = 10;
const ABSENT = "absent";

/** Differs from one version of a file to the next. It follows symbolic links. */
export function stampOf(path: string): string {
  try {
    const { ino, size, mtimeNs, ctimeNs } = statSync(path, { bigint: true });
    return [ino, size, mtimeNs, ctimeNs].join();
  } catch {
    return ABSENT;
  }
}

/** The version of a model's file that the model stands for. */
export interface Loaded {
  readonly path: string;
  /** Taken before the file was read. Empty where the file is newer than the model. */
  readonly stamp: string;
  readonly bytes?: Uint8Array;
}

/** For a model that comes from a saved state: a file that was edited since is loaded at once. */
export function loadedBefore(path: string, state: string): Loaded {
  const stamp = stampOf(path);
  return { path, stamp: stamp !== ABSENT && statSync(path).mtimeMs > statSync(state).mtimeMs ? "" : stamp };
}

/** Yields after each save that it has made the model equal to. A mistake is reported, and the model stays. */
export async function* reloads(model: Model, loaded: Loaded, signal: AbortSignal): AsyncGenerator<void> {
  const { path } = loaded;
  let last = loaded.bytes;
  for await (const _ of savesOf(loaded, signal)) {
    try {
      const bytes = await readBytes(path);
      // A save without an edit does not undo the events since the last one.
      if (signal.aborted || (last && Buffer.compare(bytes, last) === 0)) continue;
      reloadModel(model, bytes, path);
      last = bytes;
      yield;
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      await tell(`${describeError(error)}\nthe plan stays as it is until ${path} is saved again`);
    }
  }
}

/**
 * Yields whenever the file has changed, and has then been left alone for a poll. It polls the path, since a watch on the
 * file misses a save by renaming, a swapped link and a network share.
 */
async function* savesOf({ path, stamp: first }: Loaded, signal: AbortSignal): AsyncGenerator<void> {
  let [known, latest, polls] = [first, first, 0];
  while (await pause(POLL_MILLISECONDS, true, { signal }).catch(() => false)) {
    const stamp = stampOf(path);
    polls = stamp === latest ? polls + 1 : 0;
    latest = stamp;
    if (stamp === known || polls < (stamp === ABSENT ? POLLS_WHILE_ABSENT : 1)) continue;
    known = stamp;
    yield;
  }
}

/** Whether standard input is the null device, as it is for a service. */
export const hasNoInput = (): boolean => !process.stdin.isTTY && fstatSync(0).isCharacterDevice();
