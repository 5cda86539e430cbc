import { didYouMean } from "../../input/spelling.js";
import type { Instance, Part } from "../declarations.js";
import type { Reference } from "../expression.js";
import { partsNamed, pathOfPart } from "../part-paths.js";
import type { Name } from "../syntax/tree.js";
import { refuseLabel, resolveBareName } from "./clauses.js";
import { lookUp, type Scope } from "./scope.js";

/** What the paths in a contract can name. */
export interface Contract {
  readonly name: string;
  readonly instances: ReadonlyMap<string, Instance>;
  readonly parts: readonly Part[];
  readonly provided: ReadonlySet<string>;
}

export function resolvePathIn(scope: Scope, contract: Contract, path: readonly Name[]): Reference {
  return path.length === 1 ? resolveName(scope, contract, path[0]) : resolveDottedPath(scope, contract, path);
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
  refuseLabel(source, catalogue, property);
  const holder = holderIn(scope, contract, path);
  if (typeof holder === "string") {
    lookUp(source, catalogue.properties, property, "property");
    return { kind: "instance", instance: holder, property: property.text };
  }
  scope.useProperty(contract.parts[holder].type, property);
  return { kind: "part", part: holder, property: property.text };
}

/** The part whose label a dotted path reads. */
export function labelledPart(scope: Scope, contract: Contract, path: readonly Name[]): number {
  const holder = holderIn(scope, contract, path);
  if (typeof holder === "number") return holder;
  const reason = `"${holder}" is a required instance, and only resources and requests have labels`;
  throw scope.source.error(`${reason}; "placing" compares the hosts of instances`, path[0].offset);
}

/** What a dotted path reads from: the index of a part, or the name of an instance. */
function holderIn({ source }: Scope, contract: Contract, path: readonly Name[]): number | string {
  const names = path.slice(0, -1).map(({ text }) => text);
  const matches = partsNamed(contract.parts, names);
  const isInstance = names.length === 1 && contract.instances.has(names[0]);
  if (isInstance && matches.length === 0) return names[0];
  if (!isInstance && matches.length === 1) return matches[0];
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
