import { LIMITS } from "../../input/limits.js";
import { didYouMean } from "../../input/spelling.js";
import type { Implementation, Instance, Part, Provision } from "../declarations.js";
import type { Clause, Reference } from "../expression.js";
import { partsNamed, pathOfPart } from "../part-paths.js";
import { type ClauseNode, type ContractNode, type Name, ofKind, type PartsNode } from "../syntax/tree.js";
import { isMeta, resolveBareName, resolveClause, resolveRightSide } from "./clauses.js";
import { checkProvisions } from "./provisions.js";
import { lookUp, requireUnique, type Scope, typeNamed } from "./scope.js";

/** What the paths in a contract can name. */
interface Contract {
  readonly name: string;
  readonly instances: ReadonlyMap<string, Instance>;
  readonly parts: readonly Part[];
  readonly provided: ReadonlySet<string>;
}

export function resolveContract(scope: Scope, node: ContractNode): Implementation {
  const { source } = scope;
  const provisions = ofKind(node.items, "providing").map((clause) => ({ name: providedBy(scope, clause) }));
  requireUnique(source, provisions, "provision of");
  const contract: Contract = {
    name: node.name.text,
    instances: resolveInstances(scope, node),
    parts: resolveParts(scope, node),
    provided: new Set(provisions.map(({ name }) => name.text)),
  };
  const resolvePath = (path: readonly Name[]): Reference =>
    path.length === 1 ? resolveName(scope, contract, path[0]) : resolveDottedPath(scope, contract, path);

  const requiring: Clause[] = [];
  const providing = new Map<string, Provision>();
  for (const item of node.items) {
    if (item.kind === "requiring") requiring.push(resolveClause(source, item, resolvePath));
    if (item.kind !== "providing") continue;
    const value = resolveRightSide(source, item, resolvePath);
    providing.set(item.left[0].text, { value, at: source.position(item.offset) });
  }
  const { name, instances, parts } = contract;
  const implementation = {
    name,
    instances: [...instances.values()],
    parts,
    requiring,
    providing,
    consuming: [],
    labelClauses: [],
    placing: [],
  };
  checkProvisions(source, node, implementation);
  return implementation;
}

function providedBy({ source, catalogue }: Scope, { left }: ClauseNode): Name {
  const [name] = left;
  if (left.length > 1 || (!catalogue.properties.has(name.text) && isMeta(catalogue, name.text))) {
    const reason = `a contract provides only properties of its own, not "${left.map(({ text }) => text).join(".")}"`;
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

function resolveName({ source, catalogue }: Scope, contract: Contract, name: Name): Reference {
  const { text, offset } = name;
  const reference = resolveBareName(source, catalogue, name);
  if (reference.kind === "meta" && contract.provided.has(text)) {
    const reason = `"${text}" is ambiguous: it is a meta-parameter, and "${contract.name}" provides it`;
    throw source.error(`${reason}; rename one of them`, offset);
  }
  if (reference.kind === "own" && !contract.provided.has(text)) {
    const holder = contract.parts.find(({ type }) => type.properties.includes(text));
    const suggestion = holder ? `; did you mean "${holder.name}.${text}"?` : "";
    throw source.error(`"${contract.name}" reads "${text}", but does not provide it${suggestion}`, offset);
  }
  return reference;
}

function resolveDottedPath(scope: Scope, contract: Contract, path: readonly Name[]): Reference {
  const { source, catalogue } = scope;
  const property = path[path.length - 1];
  const names = path.slice(0, -1).map(({ text }) => text);
  const matches = partsNamed(contract.parts, names);
  const isInstance = names.length === 1 && contract.instances.has(names[0]);
  if (isInstance && matches.length === 0) {
    lookUp(source, catalogue.properties, property, "property");
    return { kind: "instance", instance: names[0], property: property.text };
  }
  if (!isInstance && matches.length === 1) {
    scope.useProperty(contract.parts[matches[0]].type, property);
    return { kind: "part", part: matches[0], property: property.text };
  }
  if (matches.length === 0) throw source.error(...unknownStep(contract, path));
  const [first, second] = matches.map((part) => `"${pathOfPart(contract.parts, part).join(".")}"`);
  const meanings = isInstance ? `a required instance or the resource ${first}; rename one` : `${first} or ${second}`;
  throw source.error(`"${names.join(".")}" is ambiguous: it can mean ${meanings}`, path[0].offset);
}

/** The reason and the offset for the first name in a path that leads nowhere. */
function unknownStep({ instances, parts }: Contract, path: readonly Name[]): [string, number] {
  const names = path.map(({ text }) => text);
  const step = names.findIndex((_, index) => partsNamed(parts, names.slice(0, index + 1)).length === 0);
  const { text, offset } = path[step];
  if (step > 0) {
    const holders = partsNamed(parts, names.slice(0, step));
    const known = parts.filter(({ parent }) => holders.includes(parent)).map(({ name }) => name);
    return [`unknown part "${text}" of "${names[step - 1]}"${didYouMean(text, known)}`, offset];
  }
  if (instances.has(text)) {
    return [`a contract reads only what "${text}" itself provides, as in "${text}.${names.at(-1)}"`, path[1].offset];
  }
  const known = [...instances.keys(), ...parts.map(({ name }) => name)];
  return [`unknown instance or part "${text}"${didYouMean(text, known)}`, offset];
}
