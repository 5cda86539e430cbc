// The model and solution formats. `npm run grammar` compiles this file; tree.ts describes what it builds.
// Every token takes the space that follows it, and no rule goes back over more than a few tokens.

{{
// @ts-nocheck
import { LIMITS } from "../../input/limits.js";
import { endOfName, endOfNameCharacter } from "../names.js";
import { endOfBareNumber, endOfSpace, endOfUnit } from "./scan.js";

const SPELLINGS = { "==": "=", "≤": "<=", "≠": "!=", "≥": ">=" };

const join = (left, [operator, right]) => ({ kind: "binary", operator, left, right });

// An array that grew by `push` keeps room for 16 more items, which the garbage collector would copy along.
const trimmed = (items) => items.slice();
}}

{
  let tokens = 0;
  let blocks = 0;
  let operands = 0;
  const declared = { resources: 0, components: 0, requests: 0, deployments: 0 };

  // Peggy has no public way to consume what a function has matched, so these move its cursor, `peg$currPos`.

  /** The text of the token that was last taken. */
  let taken = "";

  /** Follows the token's first character: Peggy refuses to repeat a rule that it cannot see consume anything. */
  function take(endOf) {
    const start = peg$currPos - 1;
    const end = endOf(input, start);
    if (end === start) return false;
    taken = input.slice(start, end);
    peg$currPos = endOfSpace(input, end);
    return true;
  }

  function endWord() {
    if (endOfNameCharacter(input, peg$currPos, false) > peg$currPos) return false;
    peg$currPos = endOfSpace(input, peg$currPos);
    return true;
  }

  function counted(token) {
    if (++tokens > LIMITS.tokens) error(`the text has more than the limit of ${LIMITS.tokens} names and numbers`);
    return token;
  }

  function declare(kind, node) {
    if (++declared[kind] > LIMITS[kind]) error(`there are more ${kind} than the limit of ${LIMITS[kind]}`);
    return node;
  }

  function finite(number) {
    return Number.isFinite(number) ? number : error("the number is too large; the largest is about 1.8e308");
  }

  function within(depth, limit, what) {
    return depth <= limit || error(`${what} nested deeper than the limit of ${limit} levels`);
  }
}

// Models

Model = _ @(Resource / Component / Type / Property / Meta / Request / Objective)*

Type = container:CONTAINER? RESOURCE TYPE name:Name Open items:(Type / Property / Using)* Close
  { return { kind: "type", name, container: container !== null, items }; }

Property = PROPERTY name:Name unit:Unit? { return { kind: "property", name, unit: unit ?? "" }; }

Using = USING PROPERTY name:Name { return { kind: "using", name }; }

Meta = META name:Name { return { kind: "meta", name }; }

Resource = RESOURCE name:Name ":" _ type:Name Open items:(Resource / Value / Capacity / Offline)* Close
  { return declare("resources", { kind: "resource", name, type, items: trimmed(items) }); }

Value = name:Name "=" _ value:Signed { return { kind: "value", name, value }; }

Capacity = CAPACITY value:Signed { return { kind: "capacity", value, offset: offset() }; }

Offline = OFFLINE { return { kind: "offline", offset: offset() }; }

Component = COMPONENT name:Name "{" _ items:(Contract / Property / Using)* "}" _
  { return declare("components", { kind: "component", name, items }); }

Contract = (CONTRACT / IMPLEMENTATION) name:Name "{" _ items:(Clause / Requirement)* "}" _
  { return { kind: "contract", name, items }; }

Requirement = REQUIRES @(COMPONENT @Instances / (RESOURCE / RESOURCES) @Parts)

Instances = names:Names OF TYPE type:Name { return { kind: "instances", names, type }; }

Parts = names:Names OF TYPE type:Name parts:(WITH Open @Parts* Close)?
  { return { kind: "parts", names, type, parts: parts ?? [] }; }

Request = REQUEST first:Name second:(FOR @Name)? "{" _ items:(META @Value / Priority / Clause)* "}" _
  { return declare("requests", { kind: "request", name: second && first, target: second ?? first, items }); }

Priority = PRIORITY value:Signed { return { kind: "priority", value, offset: offset() }; }

Objective = goal:Goal "(" _ property:Name ")" _ { return { kind: "objective", ...goal, property, offset: offset() }; }

Goal
  = MINIMIZE SUM { return { sense: "minimize", aggregate: "sum" }; }
  / MINIMIZE MAXIMUM { return { sense: "minimize", aggregate: "maximum" }; }
  / MAXIMIZE SUM { return { sense: "maximize", aggregate: "sum" }; }

// Clauses

Clause = kind:ClauseKind left:Path comparator:Comparator right:Sum
  { return { kind, left, comparator, right, offset: offset() }; }

ClauseKind = REQUIRING { return "requiring"; } / PROVIDING { return "providing"; }

// A request's clause by itself, as events give it.
Demand = _ (REQUIRING &Name)? left:Path comparator:Comparator right:Sum
  { return { kind: "requiring", left, comparator, right, offset: 0 }; }

Sum = first:Product rest:(AddOperator Product)* { return rest.reduce(join, first); }

Product = first:Operand rest:(MultiplyOperator Operand)* { return rest.reduce(join, first); }

Operand = &{ return within(++operands, LIMITS.expressionDepth, "the expression is"); } operand:(Power / Negation)
  { operands--; return operand; }

Negation = "-" _ operand:Operand { return counted({ kind: "negate", operand }); }

Power = left:Atom right:(PowerOperator @Operand)?
  { return right ? { kind: "binary", operator: "^", left, right } : left; }

Atom
  = "(" _ @Sum ")" _
  / value:Number { return { kind: "number", value }; }
  / names:Path { return { kind: "path", names }; }

// Solutions

Solution = _ SOLUTION "{" _ @Assignment* "}" _

Assignment = name:Name "->" _ implementation:Name Enter host:Binding assignments:Assignment* Close
  { return declare("deployments", { name, implementation, host, assignments }); }

Binding = instance:Name "->" _ path:Path parts:(Enter @Binding* Close)?
  { return { instance: instance.text, resource: path.map((name) => name.text).join("."), parts: parts ?? [] }; }

// The braces of the blocks that can hold their like.

Open = "{" &{ return within(++blocks, LIMITS.nesting, "blocks are"); } _

Enter = "{" &{ return within(++blocks, LIMITS.solutionDepth, "blocks are"); } _

Close = "}" _ { blocks--; }

// Tokens

Names = names:Name|1.., "," _| { return trimmed(names); }

Path = names:Name|1.., "." _| { return trimmed(names); }

Name "a name" = . &{ return take(endOfName); } { return counted({ text: taken, offset: offset() }); }

Signed "a number" = Number / "-" _ value:Number { return -value; }

Number "a number" = [0-9.] &{ return take(endOfBareNumber); } { return counted(finite(Number(taken))); }

Unit = "[" unit:$&{ peg$currPos = endOfUnit(input, peg$currPos); return true; } "]" _ { return unit.trim(); }

Comparator "a comparator"
  = sign:(">=" / "<=" / "==" / "!=" / [<=>≤≠≥]) _ { return SPELLINGS[sign] ?? sign; }

AddOperator "an operator" = @[+-] _

MultiplyOperator "an operator" = @("*" / @"/" !"*") _

PowerOperator "an operator" = "^" _

_ = &{ peg$currPos = endOfSpace(input, peg$currPos); return true; }

CAPACITY       '"capacity"'       = "capacity" &{ return endWord(); }
COMPONENT      '"component"'      = "component" &{ return endWord(); }
CONTAINER      '"container"'      = "container" &{ return endWord(); }
CONTRACT       '"contract"'       = "contract" &{ return endWord(); }
FOR            '"for"'            = "for" &{ return endWord(); }
IMPLEMENTATION '"implementation"' = "implementation" &{ return endWord(); }
MAXIMIZE       '"maximize"'       = "maximize" &{ return endWord(); }
MAXIMUM        '"maximum"'        = "maximum" &{ return endWord(); }
META           '"meta"'           = "meta" &{ return endWord(); }
MINIMIZE       '"minimize"'       = "minimize" &{ return endWord(); }
OF             '"of"'             = "of" &{ return endWord(); }
OFFLINE        '"offline"'        = "offline" &{ return endWord(); }
PRIORITY       '"priority"'       = "priority" &{ return endWord(); }
PROPERTY       '"property"'       = "property" &{ return endWord(); }
PROVIDING      '"providing"'      = "providing" &{ return endWord(); }
REQUEST        '"request"'        = "request" &{ return endWord(); }
REQUIRES       '"requires"'       = "requires" &{ return endWord(); }
REQUIRING      '"requiring"'      = "requiring" &{ return endWord(); }
RESOURCE       '"resource"'       = "resource" &{ return endWord(); }
RESOURCES      '"resources"'      = "resources" &{ return endWord(); }
SOLUTION       '"solution"'       = "solution" &{ return endWord(); }
SUM            '"sum"'            = "sum" &{ return endWord(); }
TYPE           '"type"'           = "type" &{ return endWord(); }
USING          '"using"'          = "using" &{ return endWord(); }
WITH           '"with"'           = "with" &{ return endWord(); }
