// What grammar.peggy builds. Names are not resolved yet, and offsets point into the text for the errors of later passes.
import type { Comparator, Operator } from "../expression.js";

export interface Name {
  readonly text: string;
  readonly offset: number;
}

export type ModelItem =
  | TypeNode
  | ResourceNode
  | PropertyNode
  | { readonly kind: "meta"; readonly name: Name }
  | { readonly kind: "label"; readonly name: Name }
  | ComponentNode
  | RequestNode
  | ObjectiveNode;

export interface TypeNode {
  readonly kind: "type";
  readonly name: Name;
  readonly container: boolean;
  readonly items: readonly (TypeNode | PropertyNode | UsingNode | Setting<"capacity">)[];
}

interface PropertyNode {
  readonly kind: "property";
  readonly name: Name;
  readonly unit: string;
}

interface UsingNode {
  readonly kind: "using";
  readonly name: Name;
}

export interface ResourceNode {
  readonly kind: "resource";
  readonly name: Name;
  readonly type: Name;
  readonly items: readonly (
    | ResourceNode
    | ValueNode
    | LabelNode
    | Setting<"capacity">
    | Setting<"overhead">
    | Flag<"offline">
    | Flag<"cordoned">
  )[];
}

export interface ValueNode {
  readonly kind: "value";
  readonly name: Name;
  readonly value: number;
}

export interface Setting<Kind> {
  readonly kind: Kind;
  readonly value: number;
  readonly offset: number;
}

export interface LabelNode {
  readonly kind: "label";
  readonly name: Name;
  readonly value: string;
}

interface Flag<Kind> {
  readonly kind: Kind;
  readonly offset: number;
}

export interface ComponentNode {
  readonly kind: "component";
  readonly name: Name;
  readonly items: readonly (ContractNode | PropertyNode | UsingNode)[];
}

export interface ContractNode {
  readonly kind: "contract";
  readonly name: Name;
  readonly items: readonly (InstancesNode | PartsNode | ClauseNode | PlacingNode)[];
}

interface InstancesNode {
  readonly kind: "instances";
  readonly names: readonly Name[];
  readonly type: Name;
}

export interface PartsNode {
  readonly kind: "parts";
  readonly names: readonly Name[];
  readonly type: Name;
  readonly parts: readonly PartsNode[];
}

export interface PlacingNode {
  readonly kind: "placing";
  readonly names: readonly Name[];
  readonly relation: "apart" | "together";
  readonly by: Name | null;
  readonly offset: number;
}

export interface ClauseNode {
  readonly kind: "requiring" | "providing" | "consuming";
  readonly left: readonly Name[];
  readonly comparator: Comparator | "in";
  readonly right: ExpressionNode;
  readonly offset: number;
}

export type ExpressionNode =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "path"; readonly names: readonly Name[] }
  | { readonly kind: "call"; readonly names: readonly Name[]; readonly operands: readonly ExpressionNode[] }
  /** One text, or the list after `in`. */
  | { readonly kind: "texts"; readonly texts: readonly Name[]; readonly offset: number }
  | { readonly kind: "negate"; readonly operand: ExpressionNode }
  | {
      readonly kind: "binary";
      readonly operator: Operator;
      readonly left: ExpressionNode;
      readonly right: ExpressionNode;
    };

export interface RequestNode {
  readonly kind: "request";
  readonly name: Name | null;
  readonly target: Name;
  readonly items: readonly (ValueNode | LabelNode | Setting<"priority"> | Flag<"pinned"> | ClauseNode)[];
}

interface ObjectiveNode {
  readonly kind: "objective";
  readonly sense: "minimize" | "maximize";
  readonly aggregate: "sum" | "maximum";
  readonly property: Name;
  readonly offset: number;
}

export interface AssignmentNode {
  readonly name: Name;
  readonly implementation: Name;
  readonly host: BindingNode;
  readonly assignments: readonly AssignmentNode[];
}

export interface BindingNode {
  readonly instance: string;
  /** The resource's name, or those of its path. */
  readonly names: readonly string[];
  readonly parts: readonly BindingNode[];
}

export function ofKind<Item extends { readonly kind: string }, Kind extends Item["kind"]>(
  items: readonly Item[],
  kind: Kind,
): NoInfer<Item & { readonly kind: Kind }>[] {
  return items.filter((item): item is Item & { readonly kind: Kind } => item.kind === kind);
}

/** A path as it is written. */
export const dotted = (path: readonly Name[]): string => path.map(({ text }) => text).join(".");
