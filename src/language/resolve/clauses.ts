import { remembered } from "../../common/collections.js";
import { LIMITS } from "../../input/limits.js";
import type { Source } from "../../input/source.js";
import { didYouMean } from "../../input/spelling.js";
import type { Catalogue } from "../declarations.js";
import type { Clause, Expression, Reference } from "../expression.js";
import type { ClauseNode, ExpressionNode, Name } from "../syntax/tree.js";

export type PathResolver = (path: readonly Name[]) => Reference;

export function resolveClause(source: Source, node: ClauseNode, resolvePath: PathResolver): Clause {
  return {
    left: resolvePath(node.left),
    comparator: node.comparator,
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
  const suggestion = didYouMean(text, [...catalogue.metas, ...catalogue.properties.keys()]);
  throw source.error(`unknown property or meta-parameter "${text}"${suggestion}`, offset);
}
