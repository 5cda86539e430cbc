import { ModelError } from "../../input/errors.js";
import type { Binding, Solution } from "../solution.js";
import { type Block, printBlocks } from "./outline.js";

/** Writes a plan or a solution in the contest's format. */
export function printSolution(solution: Solution): string {
  const roots: Block[] = [];
  const bodies = new Map([["", roots]]);
  for (const { request, path, implementation, resource, hostInstance, parts } of solution.assignments) {
    const names = [request, ...path];
    const siblings = bodies.get(names.slice(0, -1).join("."));
    if (!siblings)
      throw new ModelError(`"${names.join(".")}" comes without, or before, the deployment that requires it`);
    const body = [bindingBlock({ instance: hostInstance, resource, parts })];
    siblings.push({ head: `${names.at(-1)} -> ${implementation}`, body });
    bodies.set(names.join("."), body);
  }
  return printBlocks([{ head: "solution", body: roots }], " ");
}

function bindingBlock({ instance, resource, parts }: Binding): Block {
  const head = `${instance} -> ${resource}`;
  return parts.length === 0 ? head : { head, body: parts.map(bindingBlock) };
}
