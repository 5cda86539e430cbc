import { stringLiteral } from "../../input/strings.js";
import {
  type Consumption,
  type Implementation,
  type LabelClause,
  type LabelReference,
  type Placing,
  type RequestDeclaration,
  SELF,
} from "../declarations.js";
import type { Clause, Expression, Operator } from "../expression.js";
import { partsNamed, pathOfPart } from "../part-paths.js";

/** How tightly each form binds. */
const OPERATORS: Readonly<Record<Operator, number>> = { "+": 1, "-": 1, "*": 2, "/": 2, "^": 4 };
const NEGATION = 3;
const ATOM = 5;

/** Such as `cpu.frequency >= 2000`. The implementation gives the parts their names; a request's clause has none. */
export function printClause({ left, comparator, right }: Clause, implementation?: Implementation): string {
  return `${printExpression(left, implementation)} ${comparator} ${printExpression(right, implementation)}`;
}

/** Such as `node.arch in ("arm64", "amd64")`. */
export function printLabelClause({ left, negated, right }: LabelClause, implementation?: Implementation): string {
  const print = (side: LabelReference): string =>
    side.kind === "part" ? `${printPart(side.part, implementation)}.${side.label}` : side.label;
  const others = right.kind === "texts" ? right.texts.map(stringLiteral) : [print(right)];
  return `${print(left)} ${others.length > 1 ? `in (${others.join(", ")})` : `${negated ? "!=" : "="} ${others[0]}`}`;
}

/** All that a request requires. */
export function printDemands({
  requiring,
  labelClauses,
}: Pick<RequestDeclaration, "requiring" | "labelClauses">): string[] {
  return [...requiring.map((clause) => printClause(clause)), ...labelClauses.map((clause) => printLabelClause(clause))];
}

/** Such as `node.memory = 2 * size`. */
export function printConsumption({ part, property, value }: Consumption, implementation: Implementation): string {
  return printClause({ left: { kind: "part", part, property }, comparator: "=", right: value }, implementation);
}

/** Such as `main, spare apart by zone`. */
export function printPlacing({ members, relation, by }: Placing, { instances, parts }: Implementation): string {
  const names = members.map((member) => (member === SELF ? parts[0] : instances[member]).name);
  return `${names.join(", ")} ${relation}${by ? ` by ${by.kind === "type" ? by.type.name : by.label}` : ""}`;
}

/** With just the parentheses that keep the tree: `a + (b + c)` keeps its own, as doubles do not associate. */
export function printExpression(expression: Expression, implementation?: Implementation): string {
  const operand = (inner: Expression, least: number): string => {
    const text = printExpression(inner, implementation);
    return tightnessOf(inner) < least ? `(${text})` : text;
  };
  switch (expression.kind) {
    case "number":
      return printNumber(expression.value);
    case "meta":
      return expression.name;
    case "own":
      return expression.property;
    case "instance":
      return `${expression.instance}.${expression.property}`;
    case "part":
      return `${printPart(expression.part, implementation)}.${expression.property}`;
    case "negate":
      return `-${operand(expression.operand, NEGATION)}`;
    case "call":
      return `${expression.name}(${expression.operands.map((inner) => printExpression(inner, implementation)).join(", ")})`;
    case "binary": {
      const { operator, left, right } = expression;
      if (operator === "^") return `${operand(left, ATOM)} ^ ${operand(right, NEGATION)}`;
      return `${operand(left, OPERATORS[operator])} ${operator} ${operand(right, OPERATORS[operator] + 1)}`;
    }
  }
}

/** The shortest spelling that reads back as the same double. */
export function printNumber(value: number): string {
  return Object.is(value, -0) ? "-0" : String(value);
}

function tightnessOf(expression: Expression): number {
  if (expression.kind === "binary") return OPERATORS[expression.operator];
  if (expression.kind === "number" && printNumber(expression.value).startsWith("-")) return NEGATION;
  return expression.kind === "negate" ? NEGATION : ATOM;
}

/** The shortest path that can mean nothing else. */
function printPart(part: number, implementation: Implementation | undefined): string {
  if (!implementation) return part === 0 ? "host" : `part${part}`;
  const { parts, instances } = implementation;
  const path = pathOfPart(parts, part);
  for (let length = 1; length < path.length; length++) {
    const names = path.slice(-length);
    if (length === 1 && instances.some(({ name }) => name === names[0])) continue;
    const matches = partsNamed(parts, names);
    if (matches.length === 1 && matches[0] === part) return names.join(".");
  }
  return path.join(".");
}
