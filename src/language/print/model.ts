import { remembered } from "../../common/collections.js";
import { stringLiteral } from "../../input/strings.js";
import type {
  Catalogue,
  Component,
  Declarations,
  Implementation,
  Labels,
  Part,
  RequestDeclaration,
  ResourceDeclaration,
  ResourceType,
} from "../declarations.js";
import { printName } from "../names.js";
import {
  printClause,
  printConsumption,
  printDemands,
  printExpression,
  printLabelClause,
  printNumber,
  printPlacing,
} from "./clause.js";
import { type Outline, printOutlines } from "./outline.js";

/** Text that reads back as the same declarations. */
export function printDeclarations({ catalogue, resources, requests }: Declarations): string {
  const { sense, aggregate, property } = catalogue.objective;
  const sections: Outline[][] = [
    Array.from(catalogue.properties, ([name, unit]) => (unit ? `property ${name} [${unit}]` : `property ${name}`)),
    catalogue.metas.map((name) => `meta ${name}`),
    catalogue.labels.map((name) => `label ${name}`),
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

export const printCatalogue = remembered((catalogue: Catalogue): string =>
  printDeclarations({ catalogue, resources: new Map(), requests: new Map() }),
);

export const printContract = (implementation: Implementation): string =>
  printOutlines([contractOutline(implementation)], "  ");

const capacityLine = (capacity: number): string =>
  `capacity ${capacity === Infinity ? "unlimited" : printNumber(capacity)}`;

const labelLines = (labels: Labels): string[] =>
  Array.from(labels, ([label, text]) => `label ${label} = ${stringLiteral(text)}`);

function typeOutline({ name, container, capacity, properties, types }: ResourceType): Outline {
  return {
    head: `${container ? "container " : ""}resource type ${name}`,
    body: [
      ...(capacity === undefined ? [] : [capacityLine(capacity)]),
      ...properties.map((property) => `using property ${property}`),
      ...types.map(typeOutline),
    ],
  };
}

function resourceOutline(resource: ResourceDeclaration): Outline {
  const { name, type, values, labels, capacity, statesCapacity, overhead, cordoned, offline, parts } = resource;
  return {
    head: `resource ${printName(name)}:${type.name}`,
    body: [
      ...(statesCapacity ? [capacityLine(capacity)] : []),
      ...(overhead === 0 ? [] : [`overhead ${printNumber(overhead)}`]),
      ...(offline ? ["offline"] : []),
      ...(cordoned ? ["cordoned"] : []),
      ...labelLines(labels),
      ...Array.from(values, ([property, value]) => `${property} = ${printNumber(value)}`),
      ...parts.map(resourceOutline),
    ],
  };
}

function componentOutline({ name, implementations }: Component): Outline {
  return { head: `component ${name}`, body: implementations.map(contractOutline) };
}

function contractOutline(implementation: Implementation): Outline {
  const { name, instances, parts, requiring, providing, consuming, labelClauses, placing } = implementation;
  return {
    head: `contract ${name}`,
    body: [
      ...instances.map(({ name, component }) => `requires component ${name} of type ${component.name}`),
      partOutline(parts, 0),
      ...requiring.map((clause) => `requiring ${printClause(clause, implementation)}`),
      ...labelClauses.map((clause) => `requiring ${printLabelClause(clause, implementation)}`),
      ...consuming.map((consumption) => `consuming ${printConsumption(consumption, implementation)}`),
      ...placing.map((line) => `placing ${printPlacing(line, implementation)}`),
      ...Array.from(providing, ([key, { value }]) => `providing ${key} = ${printExpression(value, implementation)}`),
    ],
  };
}

function partOutline(parts: readonly Part[], index: number): Outline {
  const line = `${index === 0 ? "requires resource " : ""}${parts[index].name} of type ${parts[index].type.name}`;
  const body = parts.flatMap(({ parent }, inner) => (parent === index ? [partOutline(parts, inner)] : []));
  return body.length === 0 ? line : { head: `${line} with`, body };
}

function requestOutline(request: RequestDeclaration): Outline {
  const { name, target, meta, labels, priority, pinned } = request;
  return {
    head: `request ${printName(name)} for ${target.name}`,
    body: [
      ...Array.from(meta, ([key, value]) => `meta ${key} = ${printNumber(value)}`),
      ...(priority === 1 ? [] : [`priority ${printNumber(priority)}`]),
      ...(pinned ? ["pinned"] : []),
      ...labelLines(labels),
      ...printDemands(request).map((clause) => `requiring ${clause}`),
    ],
  };
}
