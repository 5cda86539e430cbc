import { didYouMean } from "../../input/spelling.js";
import { type Implementation, type Placing, SELF } from "../declarations.js";
import { isLabel } from "../labels.js";
import { typeNamesIn } from "../resource-types.js";
import type { Name, PlacingNode } from "../syntax/tree.js";
import { type Scope, typeNamed } from "./scope.js";

type Contract = Pick<Implementation, "instances" | "parts">;

export function resolvePlacing(scope: Scope, contract: Contract, node: PlacingNode): Placing {
  const { source } = scope;
  const members = new Set<number>();
  for (const name of node.names) {
    const member = memberNamed(scope, contract, name);
    if (members.has(member)) throw source.error(`"${name.text}" is named twice in one "placing"`, name.offset);
    members.add(member);
  }
  if (members.size < 2) {
    throw source.error(`"placing" needs two names or more, as in "placing a, b ${node.relation}"`, node.offset);
  }
  const placing = { members: [...members], relation: node.relation, at: source.position(node.offset) };
  return node.by ? { ...placing, by: criterionNamed(scope, node.by) } : placing;
}

function memberNamed({ source }: Scope, { instances, parts }: Contract, { text, offset }: Name): number {
  const host = parts[0].name;
  const index = instances.findIndex(({ name }) => name === text);
  if (index >= 0 && text === host) {
    throw source.error(`"${text}" is ambiguous: it can mean a required instance or the host; rename one`, offset);
  }
  if (index >= 0) return index;
  if (text === host) return SELF;
  if (parts.some(({ name }) => name === text)) {
    throw source.error(`"${text}" is a part; "placing" takes required instances and the host, "${host}"`, offset);
  }
  const suggestion = didYouMean(text, [host, ...instances.map(({ name }) => name)]);
  throw source.error(`unknown instance or host "${text}"${suggestion}`, offset);
}

function criterionNamed(scope: Scope, name: Name): Placing["by"] {
  const { source, catalogue } = scope;
  const { text, offset } = name;
  const types = typeNamesIn(catalogue);
  if (isLabel(catalogue, text)) {
    if (!types.includes(text)) return { kind: "label", label: text };
    throw source.error(`"${text}" is ambiguous: it is both a resource type and a label; rename one of them`, offset);
  }
  if (types.includes(text)) return { kind: "type", type: typeNamed(scope, name, undefined) };
  const suggestion = didYouMean(text, [...types, ...catalogue.labels]);
  throw source.error(`unknown resource type or label "${text}"${suggestion}`, offset);
}
