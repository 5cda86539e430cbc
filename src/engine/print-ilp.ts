import { observable } from "mobx";
import * as v from "valibot";
import { requireAtMost } from "../evaluation/limits.js";
import type { Formulation } from "../ilp/formulation.js";
import { type Ilp, LiveIlp } from "../ilp/live-ilp.js";
import { focusedOn, withoutHosts } from "../ilp/print/focus.js";
import { type LpText, printHostBlock, printRequestBlock, printWhole } from "../ilp/print/print.js";
import { ModelError } from "../input/errors.js";
import { fields, text, validate } from "../input/validation.js";
import { findResource } from "../language/addresses.js";
import type { Declarations } from "../language/declarations.js";
import { findRequest } from "../language/requests.js";
import { type Model, trackedDeclarationsOf } from "../model/model.js";
import { FORMULATIONS } from "./formulations.js";
import { type EngineOptions, settingFields } from "./options.js";

export interface IlpOptions extends Pick<EngineOptions, "formulation"> {
  /** Only one request's or host's block, for people to read. */
  readonly block?: { readonly request: string } | { readonly resource: string };
}

const schema = fields({
  formulation: v.optional(settingFields.formulation),
  block: v.optional(fields({ request: v.optional(text), resource: v.optional(text) })),
});

/** The ILP that serves every request, in CPLEX LP format. */
export function printIlp(model: Model, options: IlpOptions = {}): string {
  const { characters, chunks } = lpTextOf(model, options);
  requireAtMost("characters", characters, "the LP text");
  return [...chunks].join("");
}

export function lpTextOf(model: Model, options: IlpOptions): LpText {
  const { formulation: name = "pooled", block } = validate(schema, options, "options");
  const [declarations, formulation] = [trackedDeclarationsOf(model), FORMULATIONS[name]];
  if (!block) return printWhole(formulate(declarations, formulation));
  if (block.request !== undefined && block.resource === undefined)
    return ofRequest(declarations, formulation, block.request);
  if (block.resource !== undefined && block.request === undefined)
    return ofHost(declarations, formulation, block.resource);
  throw new ModelError('"block" names one request or one resource');
}

function ofRequest(declarations: Declarations, formulation: Formulation, name: string): LpText {
  const request = findRequest(declarations.requests, name);
  const ilp = formulate({ ...declarations, requests: new Map([[request.name, request]]) }, withoutHosts(formulation));
  const [entry] = ilp.requests.values();
  return printRequestBlock(ilp, request.name, entry);
}

function ofHost(declarations: Declarations, formulation: Formulation, name: string): LpText {
  const { path } = findResource(declarations.resources, name);
  const ilp = formulate(declarations, focusedOn(formulation, path));
  const entry = ilp.hosts.get(path);
  if (!entry) throw new ModelError(`"${name}" is not a host, so it has no block`);
  return printHostBlock(ilp, entry);
}

function formulate(declarations: Declarations, formulation: Formulation): Ilp {
  const inFull: Formulation = { ...formulation, columnLimit: "columns to write out" };
  // Observable as an engine's is: MobX can warn of a computed value that reads nothing that is.
  const policy = observable({ shed: false, moveCost: 0 });
  return new LiveIlp(declarations, inFull, policy).of(declarations);
}
