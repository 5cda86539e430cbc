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
import { type Outline, printOutlines } from "./outline.js";

/** Text that reads back as the same declarations, except that the format has no word for `pinned`. */
export function printDeclarations({ catalogue, resources, requests }: Declarations): string {
  const { sense, aggregate, property } = catalogue.objective;
  const sections: Outline[][] = [
    Array.from(catalogue.properties, ([name, unit]) => (unit ? `property ${name} [${unit}]` : `property ${name}`)),
    catalogue.metas.map((name) => `meta ${name}`),
    catalogue.types.map(typeOutline),
    Array.from(resources.values(), resourceOutline),
    Array.from(catalogue.components.values(), componentOutline),
    Array.from(requests.values(), requestOutline),
    [`${sense} ${aggregate}(${property})`],
  ];
  return sections
    .filter((outlines) => outlines.length > 0)
    .map((outlines) => printOutlines(outlines, "  "))
    .join("\n");
}

function typeOutline({ name, container, properties, types }: ResourceType): Outline {
  return {
    head: `${container ? "container " : ""}resource type ${name}`,
    body: [...properties.map((property) => `using property ${property}`), ...types.map(typeOutline)],
  };
}

function resourceOutline({ name, type, values, capacity, offline, parts }: ResourceDeclaration): Outline {
  return {
    head: `resource ${name}:${type.name}`,
    body: [
      ...(capacity === 1 ? [] : [`capacity ${printNumber(capacity)}`]),
      ...(offline ? ["offline"] : []),
      ...Array.from(values, ([property, value]) => `${property} = ${printNumber(value)}`),
      ...parts.map(resourceOutline),
    ],
  };
}

function componentOutline({ name, implementations }: Component): Outline {
  return { head: `component ${name}`, body: implementations.map(contractOutline) };
}

function contractOutline(implementation: Implementation): Outline {
  const { name, instances, parts, requiring, providing } = implementation;
  return {
    head: `contract ${name}`,
    body: [
      ...instances.map(({ name, component }) => `requires component ${name} of type ${component.name}`),
      partOutline(parts, 0),
      ...requiring.map((clause) => `requiring ${printClause(clause, implementation)}`),
      ...Array.from(providing, ([key, { value }]) => `providing ${key} = ${printExpression(value, implementation)}`),
    ],
  };
}

function partOutline(parts: readonly Part[], index: number): Outline {
  const line = `${index === 0 ? "requires resource " : ""}${parts[index].name} of type ${parts[index].type.name}`;
  const body = parts.flatMap(({ parent }, inner) => (parent === index ? [partOutline(parts, inner)] : []));
  return body.length === 0 ? line : { head: `${line} with`, body };
}

function requestOutline({ name, target, meta, requiring, priority }: RequestDeclaration): Outline {
  return {
    head: `request ${name} for ${target.name}`,
    body: [
      ...Array.from(meta, ([key, value]) => `meta ${key} = ${printNumber(value)}`),
      ...(priority === 1 ? [] : [`priority ${printNumber(priority)}`]),
      ...requiring.map((clause) => `requiring ${printClause(clause)}`),
    ],
  };
}
