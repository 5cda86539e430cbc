import { ModelError } from "../../input/errors.js";
import { validate } from "../../input/validation.js";
import type { Binding, Solution } from "../solution.js";
import { solutionSchema } from "../solution.js";
import { type Outline, printOutlines } from "./outline.js";

/** Writes a plan or a solution in the contest's format. */
export function printSolution(solution: Solution): string {
  const { assignments } = validate(solutionSchema, solution, "solution");
  const roots: Outline[] = [];
  const bodies = new Map([["", roots]]);
  for (const { request, path, implementation, resource, hostInstance, parts } of assignments) {
    const names = [request, ...path];
    const siblings = bodies.get(names.slice(0, -1).join("."));
    if (!siblings)
      throw new ModelError(`"${names.join(".")}" comes without, or before, the deployment that requires it`);
    const body = [bindingOutline({ instance: hostInstance, resource, parts })];
    siblings.push({ head: `${names.at(-1)} -> ${implementation}`, body });
    bodies.set(names.join("."), body);
  }
  return printOutlines([{ head: "solution", body: roots }], " ");
}

function bindingOutline({ instance, resource, parts }: Binding): Outline {
  const head = `${instance} -> ${resource}`;
  return parts.length === 0 ? head : { head, body: parts.map(bindingOutline) };
}
