import type { Source } from "../../input/source.js";
import type { Implementation } from "../declarations.js";
import type { Expression } from "../expression.js";
import { type ContractNode, ofKind } from "../syntax/tree.js";
import { excessOf } from "./clauses.js";

/** Of an expression with the provisions that it reads inlined. Reading one counts as a level and an operand. */
interface Extent {
  readonly depth: number;
  readonly size: number;
}

const LEAF: Extent = { depth: 1, size: 1 };

/** Refuses provisions that define each other, and clauses that outgrow the limits once provisions are inlined. */
export function checkProvisions(source: Source, node: ContractNode, { providing, requiring }: Implementation): void {
  const extents = new Map<string, Extent>();
  const trail: string[] = [];
  let clauseOffset = 0;

  function requireWithinLimits(depth: number, size: number): void {
    const excess = excessOf(depth, size);
    if (excess) throw source.error(`with the provisions that it reads, the expression ${excess}`, clauseOffset);
  }

  function measureProvision(property: string, level: number): Extent {
    const known = extents.get(property);
    const provision = providing.get(property);
    if (known || !provision) return known ?? LEAF;
    if (trail.includes(property)) {
      const cycle = [...trail.slice(trail.indexOf(property)), property].join(" -> ");
      const clause = ofKind(node.items, "providing").find(({ left }) => left[0].text === property);
      throw source.error(`provisions are defined by each other in a cycle: ${cycle}`, clause?.offset ?? clauseOffset);
    }
    trail.push(property);
    const extent = measure(provision.value, level);
    trail.pop();
    extents.set(property, extent);
    return extent;
  }

  function measure(expression: Expression, level: number): Extent {
    requireWithinLimits(level, 1);
    switch (expression.kind) {
      case "own":
        return above(measureProvision(expression.property, level + 1));
      case "negate":
        return above(measure(expression.operand, level + 1));
      case "binary":
        return above(measure(expression.left, level + 1), measure(expression.right, level + 1));
      default:
        return LEAF;
    }
  }

  function above(first: Extent, second?: Extent): Extent {
    const depth = 1 + Math.max(first.depth, second?.depth ?? 0);
    const size = 1 + first.size + (second?.size ?? 0);
    requireWithinLimits(depth, size);
    return { depth, size };
  }

  let next = 0;
  for (const item of node.items) {
    if (item.kind !== "requiring" && item.kind !== "providing") continue;
    clauseOffset = item.offset;
    if (item.kind === "providing") measureProvision(item.left[0].text, 1);
    else measure(requiring[next++].right, 1);
  }
}
