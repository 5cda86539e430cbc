import type {
  Component,
  Declarations,
  Implementation,
  Part,
  RequestDeclaration,
  ResourceDeclaration,
  ResourceType,
} from "../declarations.js";
import { printClause, printExpression, printNumber } from "./clause.js";
import { type Block, printBlocks } from "./outline.js";

/** Text that reads back as the same declarations, except that the format has no word for `pinned`. */
export function printDeclarations({ catalogue, resources, requests }: Declarations): string {
  const { sense, aggregate, property } = catalogue.objective;
  const sections: Block[][] = [
    Array.from(catalogue.properties, ([name, unit]) => (unit ? `property ${name} [${unit}]` : `property ${name}`)),
    catalogue.metas.map((name) => `meta ${name}`),
    catalogue.types.map(typeBlock),
    Array.from(resources.values(), resourceBlock),
    Array.from(catalogue.components.values(), componentBlock),
    Array.from(requests.values(), requestBlock),
    [`${sense} ${aggregate}(${property})`],
  ];
  return sections
    .filter((blocks) => blocks.length > 0)
    .map((blocks) => printBlocks(blocks, "  "))
    .join("\n");
}

function typeBlock({ name, container, properties, types }: ResourceType): Block {
  return {
    head: `${container ? "container " : ""}resource type ${name}`,
    body: [...properties.map((property) => `using property ${property}`), ...types.map(typeBlock)],
  };
}

function resourceBlock({ name, type, values, capacity, offline, parts }: ResourceDeclaration): Block {
  return {
    head: `resource ${name}:${type.name}`,
    body: [
      ...(capacity === 1 ? [] : [`capacity ${printNumber(capacity)}`]),
      ...(offline ? ["offline"] : []),
      ...Array.from(values, ([property, value]) => `${property} = ${printNumber(value)}`),
      ...parts.map(resourceBlock),
    ],
  };
}

function componentBlock({ name, implementations }: Component): Block {
  return { head: `component ${name}`, body: implementations.map(contractBlock) };
}

function contractBlock(implementation: Implementation): Block {
  const { name, instances, parts, requiring, providing } = implementation;
  return {
    head: `contract ${name}`,
    body: [
      ...instances.map(({ name, component }) => `requires component ${name} of type ${component.name}`),
      partBlock(parts, 0),
      ...requiring.map((clause) => `requiring ${printClause(clause, implementation)}`),
      ...Array.from(providing, ([key, { value }]) => `providing ${key} = ${printExpression(value, implementation)}`),
    ],
  };
}

function partBlock(parts: readonly Part[], index: number): Block {
  const line = `${index === 0 ? "requires resource " : ""}${parts[index].name} of type ${parts[index].type.name}`;
  const body = parts.flatMap(({ parent }, inner) => (parent === index ? [partBlock(parts, inner)] : []));
  return body.length === 0 ? line : { head: `${line} with`, body };
}

function requestBlock({ name, target, meta, requiring, priority }: RequestDeclaration): Block {
  return {
    head: `request ${name} for ${target.name}`,
    body: [
      ...Array.from(meta, ([key, value]) => `meta ${key} = ${printNumber(value)}`),
      ...(priority === 1 ? [] : [`priority ${printNumber(priority)}`]),
      ...requiring.map((clause) => `requiring ${printClause(clause)}`),
    ],
  };
}
