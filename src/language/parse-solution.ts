import { decodeText } from "../input/decode.js";
import { fileIn, type ReadOptions } from "../input/read-options.js";
import { Source } from "../input/source.js";
import { pathOf } from "./paths.js";
import type { Binding, Deployment, Solution } from "./solution.js";
import { parseSyntax } from "./syntax/parse.js";
import type { AssignmentNode, BindingNode } from "./syntax/tree.js";

/** Reads the contest's solution format. Whether the names and their number fit a model is for the checker to say. */
export function parseSolution(input: string | Uint8Array, options?: ReadOptions): Solution {
  const file = fileIn(options);
  const assignments: Deployment[] = [];
  const add = (node: AssignmentNode, request: string, path: readonly string[]): void => {
    const { instance, names, parts } = node.host;
    assignments.push({
      request,
      path,
      implementation: node.implementation.text,
      resource: pathOf(names),
      hostInstance: instance,
      parts: parts.map(bindingOf),
    });
    for (const child of node.assignments) add(child, request, path.concat(child.name.text));
  };
  for (const root of parseSyntax(new Source(decodeText(input, file), file), "Solution")) add(root, root.name.text, []);
  return { assignments };
}

function bindingOf({ instance, names, parts }: BindingNode): Binding {
  return { instance, resource: names.length === 1 ? names[0] : pathOf(names), parts: parts.map(bindingOf) };
}
