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
  | ComponentNode
  | RequestNode
  | ObjectiveNode;

export interface TypeNode {
  readonly kind: "type";
  readonly name: Name;
  readonly container: boolean;
  readonly items: readonly (TypeNode | PropertyNode | UsingNode)[];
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
  readonly items: readonly (ResourceNode | ValueNode | Setting<"capacity"> | OfflineNode)[];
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

interface OfflineNode {
  readonly kind: "offline";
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
  readonly items: readonly (InstancesNode | PartsNode | ClauseNode)[];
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

export interface ClauseNode {
  readonly kind: "requiring" | "providing";
  readonly left: readonly Name[];
  readonly comparator: Comparator;
  readonly right: ExpressionNode;
  readonly offset: number;
}

export type ExpressionNode =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "path"; readonly names: readonly Name[] }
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
  readonly items: readonly (ValueNode | Setting<"priority"> | ClauseNode)[];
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

interface BindingNode {
  readonly instance: string;
  readonly resource: string;
  readonly parts: readonly BindingNode[];
}

export function ofKind<Item extends { readonly kind: string }, Kind extends Item["kind"]>(
  items: readonly Item[],
  kind: Kind,
): NoInfer<Item & { readonly kind: Kind }>[] {
  return items.filter((item): item is Item & { readonly kind: Kind } => item.kind === kind);
}
