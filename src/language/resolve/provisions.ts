import type { Implementation } from "../declarations.js";
import type { Expression } from "../expression.js";
import { type ContractNode, ofKind } from "../syntax/tree.js";
import { excessOf } from "./clauses.js";
import { comparesLabels } from "./labels.js";
import type { Scope } from "./scope.js";

/** Of an expression with the provisions that it reads inlined. Reading one counts as a level and an operand. */
interface Extent {
  readonly depth: number;
  readonly size: number;
}

const LEAF: Extent = { depth: 1, size: 1 };

const beside = (a: Extent, b: Extent): Extent => ({ depth: Math.max(a.depth, b.depth), size: a.size + b.size });

/** Refuses provisions that define each other, and clauses that outgrow the limits once provisions are inlined. */
export function checkProvisions(
  { source, catalogue }: Scope,
  node: ContractNode,
  implementation: Implementation,
): void {
  const { providing, requiring, consuming } = implementation;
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
        return above(beside(measure(expression.left, level + 1), measure(expression.right, level + 1)));
      case "call":
        return above(expression.operands.map((operand) => measure(operand, level + 1)).reduce(beside));
      default:
        return LEAF;
    }
  }

  function above(operands: Extent): Extent {
    const [depth, size] = [1 + operands.depth, 1 + operands.size];
    requireWithinLimits(depth, size);
    return { depth, size };
  }

  let [required, consumed] = [0, 0];
  for (const item of node.items) {
    if (!("comparator" in item)) continue;
    clauseOffset = item.offset;
    if (item.kind === "providing") measureProvision(item.left[0].text, 1);
    else if (item.kind === "consuming") measure(consuming[consumed++].value, 1);
    else if (!comparesLabels(source, catalogue, item)) measure(requiring[required++].right, 1);
  }
}
