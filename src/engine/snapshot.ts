import { deserialize, type SuperJSONResult, stringify } from "superjson";
import { deepFreeze } from "../common/freeze.js";
import { escaped, messageOf } from "../common/wording.js";
import { decodeText } from "../input/decode.js";
import { ModelError } from "../input/errors.js";
import { parseJson } from "../input/json.js";
import { LIMITS } from "../input/limits.js";
import { validate } from "../input/validation.js";
import { parseDeclarations } from "../language/parse-model.js";
import { printDeclarations } from "../language/print/model.js";
import type { Solution } from "../language/solution.js";
import { applyEvents } from "../model/events/apply.js";
import { type Model, modelOf, trackedDeclarationsOf, versionOf } from "../model/model.js";
import { carriedOver } from "../plan/baseline.js";
import type { Current } from "../plan/deployments.js";
import type { Plan } from "../plan/plan.js";
import { type Engine, stateOf } from "./engine.js";
import type { EngineOptions } from "./options.js";
import { contentSchema, envelopeSchema, FORMAT, FORMAT_VERSION, migrated } from "./snapshot-format.js";

/** `createEngine(model, options)` carries on where the snapshot stopped. */
export interface Snapshot {
  readonly model: Model;
  /**
   * What was running: the engine's last plan or, where that is newer, what it was given as `from` or has observed.
   * Where a change was still being solved, it answers an earlier version than `model.version`.
   */
  readonly plan: Plan | Solution | undefined;
  /** The engine's options, with `plan` as `from`. */
  readonly options: EngineOptions;
}

/** The engine's model, options and running plan as JSON text. It can be taken at any time, also during a solve. */
export function saveSnapshot(engine: Engine): string {
  const { model, settings, baseline } = stateOf(engine);
  const { from, ...options } = settings;
  const declarations = trackedDeclarationsOf(model);
  const { plan, assignments } = carriedOver(baseline, declarations);
  const json = stringify({
    format: FORMAT,
    version: FORMAT_VERSION,
    model: printDeclarations(declarations),
    modelVersion: versionOf(model),
    options,
    plan: plan ? withMaps(plan) : null,
    from: plan || (!from && assignments.length === 0) ? null : { assignments: assignments.map(asGiven) },
  });
  const snapshot = inAscii(json);
  if (snapshot.length > SURELY_READABLE) requireReadable(snapshot);
  return snapshot;
}

/** Reading normalizes spaces, line ends and accents, which would change names or break the JSON. */
function inAscii(json: string): string {
  return json.replace(/[^ -~]+/g, escaped);
}

/** In characters. All that the limits count takes one at least. */
const SURELY_READABLE = Math.min(LIMITS.tokens, LIMITS.jsonBrackets);

/** Events can grow a model past the limits of a file. */
function requireReadable(snapshot: string): void {
  try {
    loadSnapshot(snapshot);
  } catch (error) {
    throw new ModelError(`the snapshot could not be read back: ${messageOf(error).replace(`${DAMAGED}: `, "")}`);
  }
}

/** Reads what `saveSnapshot` wrote, as text or as the bytes of a file. */
export function loadSnapshot(input: string | Uint8Array): Snapshot {
  const data = unwrap(decodeText(input));
  const content = orDamaged(() => validate(contentSchema, migrated(data), "its content"));
  const pins = content.pinned.map((request) => ({ type: "request.set", request, pinned: true }));
  const declarations = orDamaged(() => applyEvents(parseDeclarations(content.model, "model"), pins));
  if (content.plan && content.plan.version > content.modelVersion) {
    throw new ModelError(`${DAMAGED}: its plan is newer than its model`);
  }
  const plan = deepFreeze(content.plan ?? content.from ?? undefined);
  return { model: modelOf(declarations, content.modelVersion), plan, options: { ...content.options, from: plan } };
}

const DAMAGED = "the snapshot is damaged";

function withMaps(plan: Plan): unknown {
  const assignments = plan.assignments.map((one) => ({ ...one, provides: new Map(Object.entries(one.provides)) }));
  return { ...plan, assignments };
}

/** As the option `from` takes it. */
function asGiven({ provides: _, isUnmeasured, consumes, ...deployment }: Current): unknown {
  return isUnmeasured ? deployment : { ...deployment, consumes };
}

function unwrap(text: string): unknown {
  if (text.trim() === "") throw new ModelError("the snapshot is empty");
  if (!text.trimStart().startsWith("{")) throw new ModelError("this is not a snapshot, which is a JSON object");
  const envelope = validate(envelopeSchema, parseJson(text, `${DAMAGED}; it`), "this is not a snapshot");
  const { version } = envelope.json;
  if (version > FORMAT_VERSION) {
    const formats = `format version ${version}, and this remapper reads up to ${FORMAT_VERSION}`;
    throw new ModelError(`the snapshot has ${formats}; load it with a newer remapper`);
  }
  return orDamaged(() => deserialize(envelope as SuperJSONResult, { inPlace: true }));
}

function orDamaged<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw new ModelError(`${DAMAGED}: ${messageOf(error)}`);
  }
}
