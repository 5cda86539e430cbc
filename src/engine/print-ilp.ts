import * as v from "valibot";
import { Formulation } from "../ilp/formulation.js";
import { printBlocks } from "../ilp/print.js";
import { findResource } from "../language/addresses.js";
import { ModelError } from "../language/errors.js";
import { declarationsOf, type Model } from "../model/model.js";
import { findRequest } from "../model/requests-draft.js";
import { fields, text, validate } from "../model/validation.js";
import { METHODS } from "./methods.js";
import { type EngineOptions, settingFields } from "./options.js";

export interface IlpOptions extends Pick<EngineOptions, "formulation"> {
  /** Only the rows of one request's or host's block. */
  readonly block?: { readonly request: string } | { readonly resource: string };
}

const schema = fields({
  formulation: v.optional(settingFields.formulation),
  block: v.optional(fields({ request: v.optional(text), resource: v.optional(text) })),
});

/** The ILP that serves every request, in CPLEX LP format. */
export function printIlp(model: Model, options: IlpOptions = {}): string {
  const { formulation = "pooled", block } = validate(schema, options, "options");
  const declarations = declarationsOf(model);
  const ilp = new Formulation(declarations, METHODS[formulation], { shed: false, moveCost: 0 }).of(declarations);
  if (!block) return printBlocks(ilp);

  const { request, resource } = block;
  if (request !== undefined && resource === undefined) {
    return printBlocks(ilp, ilp.requests.get(findRequest(declarations.requests, request).name));
  }
  if (resource === undefined || request !== undefined)
    throw new ModelError('"block" names one request or one resource');
  const host = ilp.hosts.get(findResource(declarations.resources, resource).path);
  if (!host) throw new ModelError(`"${resource}" is not a host, so it has no block`);
  return printBlocks(ilp, host);
}
