// The model and solution formats. `npm run grammar` compiles this file; tree.ts describes what it builds.
// Every token takes the space that follows it, and no rule goes back over more than a few tokens.

{{
// @ts-nocheck
import { LIMITS } from "../limits.js";
import { endOfName, endOfNameCharacter } from "../names.js";
import { endOfNumber, endOfSpace, endOfUnit } from "./scan.js";

const chain = (first, rest) =>
  rest.reduce((left, [operator, right]) => ({ kind: "binary", operator, left, right }), first);
}}

{
  let tokens = 0;
  let blocks = 0;
  let operands = 0;

  // Peggy has no public way to consume what a function has matched, so this moves its cursor.
  function scan(endOf) {
    const start = peg$currPos;
    peg$currPos = endOf(input, start);
    return peg$currPos > start;
  }

  function counted(token) {
    if (++tokens > LIMITS.tokens) error(`the text has more than the limit of ${LIMITS.tokens} names and numbers`);
    return token;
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
  { return { kind: "resource", name, type, items }; }

Value = name:Name "=" _ value:Signed { return { kind: "value", name, value }; }

Capacity = CAPACITY value:Signed { return { kind: "capacity", value, offset: offset() }; }

Offline = OFFLINE { return { kind: "offline", offset: offset() }; }

Component = COMPONENT name:Name "{" _ items:(Contract / Property / Using)* "}" _
  { return { kind: "component", name, items }; }

Contract = (CONTRACT / IMPLEMENTATION) name:Name "{" _ items:(Clause / Requirement)* "}" _
  { return { kind: "contract", name, items }; }

Requirement = REQUIRES @(COMPONENT @Instances / (RESOURCE / RESOURCES) @Parts)

Instances = names:Names OF TYPE type:Name { return { kind: "instances", names, type }; }

Parts = names:Names OF TYPE type:Name parts:(WITH Open @Parts* Close)?
  { return { kind: "parts", names, type, parts: parts ?? [] }; }

Request = REQUEST first:Name second:(FOR @Name)? "{" _ items:(META @Value / Priority / Clause)* "}" _
  { return { kind: "request", name: second && first, target: second ?? first, items }; }

Priority = PRIORITY value:Signed { return { kind: "priority", value, offset: offset() }; }

Objective = goal:(@MINIMIZE @(SUM / MAXIMUM) / @MAXIMIZE @SUM) "(" _ property:Name ")" _
  { return { kind: "objective", sense: goal[0], aggregate: goal[1], property, offset: offset() }; }

// Clauses

Clause = kind:(REQUIRING / PROVIDING) left:Path comparator:Comparator right:Sum
  { return { kind, left, comparator, right, offset: offset() }; }

// A request's clause by itself, as events give it.
Demand = _ (REQUIRING &Name)? left:Path comparator:Comparator right:Sum
  { return { kind: "requiring", left, comparator, right, offset: 0 }; }

Sum = first:Product rest:(AddOperator Product)* { return chain(first, rest); }

Product = first:Operand rest:(MultiplyOperator Operand)* { return chain(first, rest); }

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
  { return { name, implementation, host, assignments }; }

Binding = instance:Name "->" _ path:Path parts:(Enter @Binding* Close)?
  { return { instance: instance.text, resource: path.map((name) => name.text).join("."), parts: parts ?? [] }; }

// The braces of the blocks that can hold their like.

Open = "{" &{ return within(++blocks, LIMITS.nesting, "blocks are"); } _

Enter = "{" &{ return within(++blocks, LIMITS.componentDepth + LIMITS.nesting, "blocks are"); } _

Close = "}" _ { blocks--; }

// Tokens

Names = Name|1.., "," _|

Path = Name|1.., "." _|

Name "a name" = text:$&{ return scan(endOfName); } _ { return counted({ text, offset: offset() }); }

Signed "a number" = Number / "-" _ value:Number { return -value; }

Number "a number" = digits:$&{ return scan(endOfNumber); } End
  { return Number.isFinite(+digits) ? counted(+digits) : error("the number is too large; the largest is about 1.8e308"); }

Unit = "[" unit:$&{ scan(endOfUnit); return true; } "]" _ { return unit.trim(); }

Comparator "a comparator"
  = @(">=" / "<=" / "!=" / ">" / "<" / "=" "="? { return "="; } / "≥" { return ">="; } / "≤" { return "<="; } / "≠" { return "!="; }) _

AddOperator "an operator" = @[+-] _

MultiplyOperator "an operator" = @("*" / @"/" !"*") _

PowerOperator "an operator" = "^" _

// The end of a word, and the space after it.
End = &{ return endOfNameCharacter(input, peg$currPos, false) === peg$currPos; } _

_ = &{ scan(endOfSpace); return true; }

// A keyword has a rule of its own so that a longer word, such as "contracts", is reported at its start.

CAPACITY       '"capacity"'       = @"capacity" End
COMPONENT      '"component"'      = @"component" End
CONTAINER      '"container"'      = @"container" End
CONTRACT       '"contract"'       = @"contract" End
FOR            '"for"'            = @"for" End
IMPLEMENTATION '"implementation"' = @"implementation" End
MAXIMIZE       '"maximize"'       = @"maximize" End
MAXIMUM        '"maximum"'        = @"maximum" End
META           '"meta"'           = @"meta" End
MINIMIZE       '"minimize"'       = @"minimize" End
OF             '"of"'             = @"of" End
OFFLINE        '"offline"'        = @"offline" End
PRIORITY       '"priority"'       = @"priority" End
PROPERTY       '"property"'       = @"property" End
PROVIDING      '"providing"'      = @"providing" End
REQUEST        '"request"'        = @"request" End
REQUIRES       '"requires"'       = @"requires" End
REQUIRING      '"requiring"'      = @"requiring" End
RESOURCE       '"resource"'       = @"resource" End
RESOURCES      '"resources"'      = @"resources" End
SOLUTION       '"solution"'       = @"solution" End
SUM            '"sum"'            = @"sum" End
TYPE           '"type"'           = @"type" End
USING          '"using"'          = @"using" End
WITH           '"with"'           = @"with" End
