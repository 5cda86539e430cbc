import { LIMITS } from "../../input/limits.js";
import type { Consumption, Implementation, Instance, LabelClause, Part, Placing, Provision } from "../declarations.js";
import type { Clause, Reference } from "../expression.js";
import { type ClauseNode, type ContractNode, dotted, type Name, ofKind, type PartsNode } from "../syntax/tree.js";
import { isMeta, type PathResolver, resolveClause, resolveRightSide } from "./clauses.js";
import { type Contract, labelledPart, resolvePathIn } from "./contract-paths.js";
import { comparesLabels, resolveLabelClause } from "./labels.js";
import { resolvePlacing } from "./placing.js";
import { checkProvisions } from "./provisions.js";
import { lookUp, requireUnique, type Scope, typeNamed } from "./scope.js";

export function resolveContract(scope: Scope, node: ContractNode): Implementation {
  const { source, catalogue } = scope;
  const provisions = ofKind(node.items, "providing").map((clause) => ({ name: providedBy(scope, clause) }));
  requireUnique(source, provisions, "provision of");
  const contract: Contract = {
    name: node.name.text,
    instances: resolveInstances(scope, node),
    parts: resolveParts(scope, node),
    provided: new Set(provisions.map(({ name }) => name.text)),
  };
  let readsProvision = false;
  function resolvePath(path: readonly Name[]): Reference {
    const reference = resolvePathIn(scope, contract, path);
    readsProvision ||= reference.kind === "own";
    return reference;
  }

  const requiring: Clause[] = [];
  const providing = new Map<string, Provision>();
  const consuming: Consumption[] = [];
  const labelClauses: LabelClause[] = [];
  const placing: Placing[] = [];
  const { name, parts } = contract;
  const instances = [...contract.instances.values()];
  for (const item of node.items) {
    if (item.kind === "requiring" && comparesLabels(source, catalogue, item)) {
      labelClauses.push(resolveLabelClause(source, catalogue, item, (path) => labelledPart(scope, contract, path)));
    } else if (item.kind === "requiring") requiring.push(resolveClause(source, item, resolvePath));
    else if (item.kind === "providing") {
      const value = resolveRightSide(source, item, resolvePath);
      providing.set(item.left[0].text, { value, at: source.position(item.offset) });
    } else if (item.kind === "consuming")
      consuming.push(resolveConsumption(scope, contract, item, consuming, resolvePath));
    else if (item.kind === "placing") placing.push(resolvePlacing(scope, { instances, parts }, item));
  }
  const implementation = { name, instances, parts, requiring, providing, consuming, labelClauses, placing };
  if (readsProvision) checkProvisions(scope, node, implementation);
  return implementation;
}

function resolveConsumption(
  scope: Scope,
  contract: Contract,
  node: ClauseNode,
  earlier: readonly Consumption[],
  resolvePath: PathResolver,
): Consumption {
  const { source } = scope;
  const path = dotted(node.left);
  const { offset } = node.left[0];
  const target = node.left.length > 1 ? resolvePath(node.left) : undefined;
  if (target?.kind !== "part") {
    const example = `${contract.parts[0].name}.${node.left[node.left.length - 1].text}`;
    throw source.error(
      `a contract consumes a value of its host or of a part, as in "${example}", not "${path}"`,
      offset,
    );
  }
  if (node.comparator !== "=") throw source.error(`an amount follows "=", not "${node.comparator}"`, offset);
  const { part, property } = target;
  const first = earlier.find((other) => other.part === part && other.property === property);
  if (first) {
    const cure = "add the amounts up in one line";
    throw source.error(`duplicate consumption of "${path}"; the first is on line ${first.at?.line}; ${cure}`, offset);
  }
  return { part, property, value: resolveRightSide(source, node, resolvePath), at: source.position(node.offset) };
}

function providedBy({ source, catalogue }: Scope, { left }: ClauseNode): Name {
  const [name] = left;
  if (left.length > 1 || (!catalogue.properties.has(name.text) && isMeta(catalogue, name.text))) {
    const reason = `a contract provides only properties of its own, not "${dotted(left)}"`;
    throw source.error(`${reason}; did you mean "requiring"?`, name.offset);
  }
  lookUp(source, catalogue.properties, name, "property");
  return name;
}

function resolveInstances({ source, catalogue }: Scope, contract: ContractNode): Map<string, Instance> {
  const nodes = ofKind(contract.items, "instances");
  const instances = new Map<string, Instance>();
  for (const { names, type } of nodes) {
    const component = lookUp(source, catalogue.components, type, "component");
    for (const { text } of names) {
      if (instances.has(text)) requireUnique(source, eachName(nodes), "instance");
      instances.set(text, { name: text, component });
    }
  }
  return instances;
}

function resolveParts(scope: Scope, contract: ContractNode): Part[] {
  const { source } = scope;
  const [host, ...further] = ofKind(contract.items, "parts");
  if (!host) {
    const cure = 'add "requires resource NAME of type TYPE"';
    throw source.error(`the contract "${contract.name.text}" has no host; ${cure}`, contract.name.offset);
  }
  if (host.names.length > 1) {
    throw source.error('a contract has one host; name its parts in "with { }"', host.names[1].offset);
  }
  const type = typeNamed(scope, host.type, undefined);
  if (!type.container) {
    const cure = `name the host first, or declare "container resource type ${type.name}"`;
    throw source.error(`a host needs a container type, which ${type.name} is not; ${cure}`, host.type.offset);
  }

  const parts: Part[] = [{ name: host.names[0].text, type, parent: -1 }];
  const addAll = (nodes: readonly PartsNode[], parent: number, level: number): void => {
    if (nodes.length === 0) return;
    const named = eachName(nodes);
    requireUnique(source, named, "part");
    for (const { name, node } of named) {
      if (level > LIMITS.nesting) {
        throw source.error(`parts are nested deeper than the limit of ${LIMITS.nesting} levels`, name.offset);
      }
      if (parts.length === LIMITS.contractParts) {
        throw source.error(`the contract has more than the limit of ${LIMITS.contractParts} parts`, name.offset);
      }
      parts.push({ name: name.text, type: typeNamed(scope, node.type, parts[parent].type), parent });
      addAll(node.parts, parts.length - 1, level + 1);
    }
  };
  addAll(host.parts.concat(further), 0, 2);
  return parts;
}

function eachName<Node extends { readonly names: readonly Name[] }>(
  nodes: readonly Node[],
): { name: Name; node: Node }[] {
  const named = [];
  for (const node of nodes) for (const name of node.names) named.push({ name, node });
  return named;
}
