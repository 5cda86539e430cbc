import { remembered } from "../../common/collections.js";
import { listed } from "../../common/wording.js";
import { LIMITS } from "../../input/limits.js";
import type { Source } from "../../input/source.js";
import { didYouMean } from "../../input/spelling.js";
import type { Catalogue } from "../declarations.js";
import {
  type Clause,
  type Comparator,
  type Expression,
  FUNCTIONS,
  type FunctionName,
  type Reference,
} from "../expression.js";
import { isLabel } from "../labels.js";
import { type ClauseNode, dotted, type ExpressionNode, type Name } from "../syntax/tree.js";

export type PathResolver = (path: readonly Name[]) => Reference;

export function resolveClause(source: Source, node: ClauseNode, resolvePath: PathResolver): Clause {
  return {
    left: resolvePath(node.left),
    // Only a clause on labels has "in".
    comparator: node.comparator as Comparator,
    right: resolveRightSide(source, node, resolvePath),
    at: source.position(node.offset),
  };
}

export function resolveRightSide(source: Source, clause: ClauseNode, resolvePath: PathResolver): Expression {
  let size = 0;
  const resolve = (node: ExpressionNode, depth: number): Expression => {
    const excess = excessOf(depth, ++size);
    if (excess) throw source.error(`the expression ${excess}`, clause.offset);
    switch (node.kind) {
      case "number":
        return node;
      case "path":
        return resolvePath(node.names);
      case "texts":
        throw source.error("a text is no number; only a label can be compared with one", node.offset);
      case "call": {
        const name = functionNamed(source, node.names, node.operands.length);
        return { kind: "call", name, operands: node.operands.map((operand) => resolve(operand, depth + 1)) };
      }
      case "negate":
        return { kind: "negate", operand: resolve(node.operand, depth + 1) };
      case "binary": {
        const left = resolve(node.left, depth + 1);
        return { kind: "binary", operator: node.operator, left, right: resolve(node.right, depth + 1) };
      }
    }
  };
  return resolve(clause.right, 1);
}

function functionNamed(source: Source, path: readonly Name[], operands: number): FunctionName {
  const [text, { offset }] = [dotted(path), path[0]];
  const name = FUNCTIONS.find((known) => known === text);
  if (!name) {
    const cure = didYouMean(text, FUNCTIONS) || `; there are ${listed(FUNCTIONS, String, 5)}, and a product needs "*"`;
    throw source.error(`unknown function "${text}"${cure}`, offset);
  }
  if (operands === 1 || name === "min" || name === "max") return name;
  throw source.error(`"${name}" takes one operand, but has ${operands}`, offset);
}

/** How an expression of that depth and size breaks the limits, if it does. */
export function excessOf(depth: number, size: number): string | undefined {
  if (depth > LIMITS.expressionDepth) return `is nested deeper than the limit of ${LIMITS.expressionDepth} levels`;
  if (size > LIMITS.expressionSize) return `has more than the limit of ${LIMITS.expressionSize} operands and operators`;
  return undefined;
}

const metasOf = remembered(({ metas }: Catalogue) => new Set(metas));

export const isMeta = (catalogue: Catalogue, name: string): boolean => metasOf(catalogue).has(name);

/** A name without a dot is a meta-parameter, or else a property. */
export function resolveBareName(source: Source, catalogue: Catalogue, { text, offset }: Name): Reference {
  if (isMeta(catalogue, text)) return { kind: "meta", name: text };
  if (catalogue.properties.has(text)) return { kind: "own", property: text };
  refuseLabel(source, catalogue, { text, offset });
  const suggestion = didYouMean(text, [...catalogue.metas, ...catalogue.properties.keys(), ...catalogue.labels]);
  throw source.error(`unknown property or meta-parameter "${text}"${suggestion}`, offset);
}

/** For a name that stands where a number must. */
export function refuseLabel(source: Source, catalogue: Catalogue, { text, offset }: Name): void {
  if (!isLabel(catalogue, text) || catalogue.properties.has(text)) return;
  const cure = `compare it with another label or a text, as in ${text} = "a"`;
  throw source.error(`"${text}" is a label, which is no number; ${cure}`, offset);
}
