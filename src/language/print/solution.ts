import { ModelError } from "../../input/errors.js";
import { validate } from "../../input/validation.js";
import { printName } from "../names.js";
import { lastNameOf, pathOf, splitPath } from "../paths.js";
import type { Binding, Deployment, Solution } from "../solution.js";
import { solutionSchema } from "../solution.js";
import { type Outline, printOutlines } from "./outline.js";

/** Writes a plan or a solution in the contest's format. */
export function printSolution(solution: Solution): string {
  const { assignments } = validate(solutionSchema, solution, "solution");
  const roots: Outline[] = [];
  const bodies = new Map([["", roots]]);
  for (const deployment of assignments) {
    const { request, path, implementation } = deployment;
    const names = [request, ...path].map(printName);
    const siblings = bodies.get(names.slice(0, -1).join("."));
    if (!siblings)
      throw new ModelError(`"${names.join(".")}" comes without, or before, the deployment that requires it`);
    const body = [hostOutline(deployment)];
    siblings.push({ head: `${names.at(-1)} -> ${printName(implementation)}`, body });
    bodies.set(names.join("."), body);
  }
  return printOutlines([{ head: "solution", body: roots }], " ");
}

/** `a.b` can be a name or a path. A plan tells which by its `resourcePath`, and gives parts by their names alone. */
function hostOutline(deployment: Deployment & { readonly resourcePath?: string }): Outline {
  const { hostInstance, resource, resourcePath, parts } = deployment;
  const isPlan = resourcePath !== undefined;
  const partOutline = ({ instance, resource, parts }: Binding): Outline => {
    const names = splitPath(resource);
    const isPath = !isPlan && names.length > 1 && pathOf(names) === resource;
    return bindingOutline(instance, isPath ? names : [resource], parts.map(partOutline));
  };
  const isBare = isPlan && lastNameOf(resourcePath) === resource;
  return bindingOutline(hostInstance, isBare ? [resource] : splitPath(resource), parts.map(partOutline));
}

function bindingOutline(instance: string, names: readonly string[], body: readonly Outline[]): Outline {
  const head = `${printName(instance)} -> ${names.map(printName).join(".")}`;
  return body.length === 0 ? head : { head, body };
}
