import { existsSync } from "node:fs";
import { createEngine, type Engine, stateOf } from "../engine/engine.js";
import type { EngineOptions } from "../engine/options.js";
import { loadSnapshot, saveSnapshot } from "../engine/snapshot.js";
import { decodeText } from "../input/decode.js";
import { ModelError } from "../input/errors.js";
import { parseJson } from "../input/json.js";
import type { Model } from "../model/model.js";
import type { Plan } from "../plan/plan.js";
import { loadWorkerSupport } from "../solver/session/worker-connection.js";
import { applyLine } from "./apply-line.js";
import { inFile, readBytes, writeAtomically } from "./files.js";
import { hasNoInput, type Loaded, loadedBefore, reloads, stampOf } from "./follow.js";
import { readSolution } from "./inputs.js";
import { type Line, LONGEST_LINE, readLines } from "./lines.js";
import { modelIn } from "./model-file.js";
import { NO_VALID_PLAN, print, printable, tell } from "./output.js";

interface WatchFlags extends Omit<EngineOptions, "from"> {
  readonly from?: string;
  readonly state?: string;
  readonly follow?: boolean;
}

export async function watchCommand(modelPath: string, { follow, ...flags }: WatchFlags): Promise<void> {
  const { model, options, loaded } = await startingPoint(modelPath, flags);
  await loadWorkerSupport();
  const engine = createEngine(model, options);
  const save = (): void => {
    if (flags.state !== undefined) writeAtomically(flags.state, saveSnapshot(engine));
  };
  const ending = new AbortController();
  try {
    const last = await serve(model, engine, save, follow ? reloads(model, loaded, ending.signal) : undefined);
    if (last.objective === null) process.exitCode = NO_VALID_PLAN;
  } finally {
    ending.abort();
    process.stdin.destroy();
    await engine.dispose();
  }
}

async function startingPoint(
  modelPath: string,
  { state, from, ...given }: WatchFlags,
): Promise<{ model: Model; options: EngineOptions; loaded: Loaded }> {
  if ([modelPath, state, from].includes("-")) {
    throw new ModelError('watch reads events from standard input, so none of its files can be "-"');
  }
  if (state === undefined || !existsSync(state)) {
    const loaded = { path: modelPath, stamp: stampOf(modelPath), bytes: await readBytes(modelPath) };
    const model = modelIn(loaded.bytes, modelPath);
    return { model, loaded, options: { ...given, from: from === undefined ? undefined : await readSolution(from) } };
  }
  const bytes = await readBytes(state);
  const { model, options } = inFile(state, () => loadSnapshot(bytes));
  await tell(`resuming from ${state}; delete it to start again from ${modelPath}`);
  return { model, loaded: loadedBefore(modelPath, state), options: { ...options, ...given } };
}

/** Prints every plan while it feeds standard input, and any `reloaded` file, to the model. Resolves with the last plan. */
function serve(model: Model, engine: Engine, save: () => void, reloaded?: AsyncIterable<void>): Promise<Plan> {
  return new Promise((resolve, reject) => {
    let latest: Plan | undefined;
    let printed = Promise.resolve();

    function answer(plan: Plan): void {
      try {
        save();
        latest = plan;
        printed = print(JSON.stringify(plan));
      } catch (error) {
        reject(error);
      }
    }

    /** A plan that is on its way answers the change too. */
    function acknowledge(): void {
      if (latest && stateOf(engine).isSettled) answer(unchanged(latest));
    }

    async function followFile(): Promise<void> {
      for await (const _ of reloaded ?? []) {
        acknowledge();
        await printed;
      }
    }

    async function feed(): Promise<Plan> {
      await engine.settled();
      const following = followFile().catch(reject);
      if (reloaded && hasNoInput()) await following;
      for await (const lines of readLines(process.stdin)) {
        const { applied, complaints } = applyLines(model, engine, lines);
        if (applied) acknowledge();
        if (complaints.length > 0) await tell(complaints.join("\n"));
        // No input is read while the output is blocked, so plans cannot pile up.
        await printed;
      }
      return engine.settled();
    }

    engine.plans$.subscribe({ next: answer, error: reject });
    feed().then(resolve, reject);
  });
}

function applyLines(model: Model, engine: Engine, lines: readonly Line[]): { applied: boolean; complaints: string[] } {
  let applied = false;
  const complaints: string[] = [];
  for (const { number, bytes } of lines) {
    try {
      if (!bytes) throw new ModelError(`it is longer than the limit of ${LONGEST_LINE / 2 ** 20} MiB`);
      const text = decodeText(bytes);
      if (text.trim() === "") continue;
      if (/^\s*[[{]\s*$/.test(text)) throw new ModelError("an event, or an array of them, must be on a single line");
      applyLine(parseJson(text, "this"), model, engine);
      applied = true;
    } catch (error) {
      if (!(error instanceof ModelError)) throw error;
      const column = error.file === undefined && error.column !== undefined ? `, column ${error.column}` : "";
      complaints.push(`line ${number}${column}: ${printable(error.file ? error.message : error.reason)}`);
    }
  }
  return { applied, complaints };
}

/** The answer to a change that needs no solve. */
function unchanged(plan: Plan): Plan {
  const recomputed = { requests: [], resources: [] };
  const milliseconds = { formulate: 0, solve: 0, total: 0 };
  return {
    ...plan,
    changes: [],
    stats: { ...plan.stats, recomputed, evaluations: 0, solverRestarts: 0, milliseconds },
  };
}
