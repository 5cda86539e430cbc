// The model and solution formats. `npm run grammar` compiles this file; tree.ts describes what it builds.
// Every token takes the space that follows it, and no rule goes back over more than a few tokens.

{{
// @ts-nocheck
import { LIMITS } from "../../input/limits.js";
import { endOfName, endOfString, faultOfName } from "../names.js";
import { endOfBareNumber, endOfKeyword, endOfSpace, endOfUnit, numberAt } from "./scan.js";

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

  /** Where the token that was last taken begins and ends. */
  let start = 0;
  let end = 0;

  /** Follows the token's first character: Peggy refuses to repeat a rule that it cannot see consume anything. */
  function take(endOf) {
    start = peg$currPos - 1;
    end = endOf(input, start);
    if (end === start) return false;
    peg$currPos = endOfSpace(input, end);
    return true;
  }

  /** Follows the first letter too: Peggy would cut a string out of the text for each word that it tries. */
  function keyword(word) {
    end = endOfKeyword(input, peg$currPos - 1, word);
    if (end < peg$currPos) return false;
    peg$currPos = endOfSpace(input, end);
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

  function readText(literal) {
    const text = JSON.parse(literal);
    if (text.length > LIMITS.textLength) error(`the text is longer than the limit of ${LIMITS.textLength} characters`);
    return text.normalize("NFC");
  }

  function within(depth, limit, what) {
    return depth <= limit || error(`${what} nested deeper than the limit of ${limit} levels`);
  }
}

// Models

Model = _ @(Resource / Component / Type / Property / Meta / Label / Request / Objective)*

Type = container:CONTAINER? RESOURCE TYPE name:Name Open items:(Type / Property / Using / Capacity)* Close
  { return { kind: "type", name, container: container !== null, items }; }

Property = PROPERTY name:Name unit:Unit? { return { kind: "property", name, unit: unit ?? "" }; }

Using = USING PROPERTY name:Name { return { kind: "using", name }; }

Meta = META name:Name { return { kind: "meta", name }; }

Label = LABEL name:Name { return { kind: "label", name }; }

Resource = RESOURCE name:AnyName ":" _ type:Name
  Open items:(!"}" @(Resource / Value / Capacity / Offline / Overhead / Cordoned / LabelValue))* Close
  { return declare("resources", { kind: "resource", name, type, items: trimmed(items) }); }

Value = name:Name "=" _ value:Signed { return { kind: "value", name, value }; }

LabelValue = LABEL name:Name "=" _ value:Text { return { kind: "label", name, value: value.text }; }

Overhead = OVERHEAD value:Signed { return { kind: "overhead", value, offset: offset() }; }

Cordoned = CORDONED { return { kind: "cordoned", offset: offset() }; }

Capacity = CAPACITY value:(Signed / UNLIMITED { return Infinity; })
  { return { kind: "capacity", value, offset: offset() }; }

Offline = OFFLINE { return { kind: "offline", offset: offset() }; }

Component = COMPONENT name:Name "{" _ items:(Contract / Property / Using)* "}" _
  { return declare("components", { kind: "component", name, items }); }

Contract = (CONTRACT / IMPLEMENTATION) name:Name "{" _ items:(Clause / Requirement / Placing)* "}" _
  { return { kind: "contract", name, items: trimmed(items) }; }

Requirement = REQUIRES @(COMPONENT @Instances / (RESOURCE / RESOURCES) @Parts)

Instances = names:Names OF TYPE type:Name { return { kind: "instances", names, type }; }

Parts = names:Names OF TYPE type:Name parts:(WITH Open @Parts* Close)?
  { return { kind: "parts", names, type, parts: parts ?? [] }; }

Placing = PLACING names:Names relation:(APART { return "apart"; } / TOGETHER { return "together"; }) by:(BY @Name)?
  { return { kind: "placing", names, relation, by, offset: offset() }; }

Request = REQUEST first:AnyName second:(FOR @Name)?
  "{" _ items:(META @Value / Priority / Clause / LabelValue / Pinned)* "}" _
  { return declare("requests", { kind: "request", name: second && first, target: second ?? first, items }); }

Priority = PRIORITY value:Signed { return { kind: "priority", value, offset: offset() }; }

Pinned = PINNED { return { kind: "pinned", offset: offset() }; }

Objective = goal:Goal "(" _ property:Name ")" _ { return { kind: "objective", ...goal, property, offset: offset() }; }

Goal
  = MINIMIZE SUM { return { sense: "minimize", aggregate: "sum" }; }
  / MINIMIZE MAXIMUM { return { sense: "minimize", aggregate: "maximum" }; }
  / MAXIMIZE SUM { return { sense: "maximize", aggregate: "sum" }; }

// Clauses

Clause = kind:ClauseKind left:Path comparator:Comparator right:(&{ return comparator === "in"; } @Texts / &{ return comparator !== "in"; } @Sum)
  { return { kind, left, comparator, right, offset: offset() }; }

ClauseKind = REQUIRING { return "requiring"; } / PROVIDING { return "providing"; } / CONSUMING { return "consuming"; }

// A request's clause by itself, as events give it.
Demand = _ (REQUIRING &Name !(IN "("))? left:Path comparator:Comparator
  right:(&{ return comparator === "in"; } @Texts / &{ return comparator !== "in"; } @Sum)
  { return { kind: "requiring", left, comparator, right, offset: 0 }; }

Texts = "(" _ texts:Text|1.., "," _| ")" _ { return { kind: "texts", texts, offset: offset() }; }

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
  / names:Path operands:(&"(" "(" _ @Sum|1.., "," _| ")" _)?
    { return operands ? { kind: "call", names, operands } : { kind: "path", names }; }
  / &'"' text:Text { return { kind: "texts", texts: [text], offset: offset() }; }

// Solutions

Solution = _ SOLUTION "{" _ @Assignment* "}" _

Assignment = name:AnyName "->" _ implementation:Name Enter host:Binding assignments:Assignment* Close
  { return declare("deployments", { name, implementation, host, assignments }); }

Binding = instance:Name "->" _ path:AnyName|1.., "." _| parts:(Enter @Binding* Close)?
  { return { instance: instance.text, names: path.map((name) => name.text), parts: parts ?? [] }; }

// The braces of the blocks that can hold their like.

Open = "{" &{ return within(++blocks, LIMITS.nesting, "blocks are"); } _

Enter = "{" &{ return within(++blocks, LIMITS.solutionDepth, "blocks are"); } _

Close = "}" _ { blocks--; }

// Tokens

Names = names:Name|1.., "," _| { return trimmed(names); }

Path = names:Name|1.., "." _| { return trimmed(names); }

Name "a name" = . &{ return take(endOfName); } { return counted({ text: input.slice(start, end), offset: start }); }

// Of a resource or a request.
AnyName "a name"
  = Name
  / name:Text { const fault = faultOfName(name.text); return fault ? error(`the name ${fault}`) : name; }

Text "a text in double quotes" = '"' &{ return take(endOfString); }
  { return counted({ text: readText(input.slice(start, end)), offset: start }); }

Signed "a number" = Number / "-" _ value:Number { return -value; }

Number "a number" = [0-9.] &{ return take(endOfBareNumber); } { return counted(finite(numberAt(input, start, end))); }

Unit = "[" unit:$&{ peg$currPos = endOfUnit(input, peg$currPos); return true; } "]" _ { return unit.trim(); }

Comparator "a comparator"
  = sign:(">=" / "<=" / "==" / "!=" / [<=>≤≠≥]) _ { return SPELLINGS[sign] ?? sign; }
  / IN { return "in"; }

AddOperator "an operator" = @[+-] _

MultiplyOperator "an operator" = @("*" / @"/" !"*") _

PowerOperator "an operator" = "^" _

_ = &{ peg$currPos = endOfSpace(input, peg$currPos); return true; }

APART          '"apart"'          = "a" &{ return keyword("apart"); }
BY             '"by"'             = "b" &{ return keyword("by"); }
CAPACITY       '"capacity"'       = "c" &{ return keyword("capacity"); }
COMPONENT      '"component"'      = "c" &{ return keyword("component"); }
CONSUMING      '"consuming"'      = "c" &{ return keyword("consuming"); }
CONTAINER      '"container"'      = "c" &{ return keyword("container"); }
CONTRACT       '"contract"'       = "c" &{ return keyword("contract"); }
CORDONED       '"cordoned"'       = "c" &{ return keyword("cordoned"); }
FOR            '"for"'            = "f" &{ return keyword("for"); }
IMPLEMENTATION '"implementation"' = "i" &{ return keyword("implementation"); }
IN             '"in"'             = "i" &{ return keyword("in"); }
LABEL          '"label"'          = "l" &{ return keyword("label"); }
MAXIMIZE       '"maximize"'       = "m" &{ return keyword("maximize"); }
MAXIMUM        '"maximum"'        = "m" &{ return keyword("maximum"); }
META           '"meta"'           = "m" &{ return keyword("meta"); }
MINIMIZE       '"minimize"'       = "m" &{ return keyword("minimize"); }
OF             '"of"'             = "o" &{ return keyword("of"); }
OFFLINE        '"offline"'        = "o" &{ return keyword("offline"); }
OVERHEAD       '"overhead"'       = "o" &{ return keyword("overhead"); }
PINNED         '"pinned"'         = "p" &{ return keyword("pinned"); }
PLACING        '"placing"'        = "p" &{ return keyword("placing"); }
PRIORITY       '"priority"'       = "p" &{ return keyword("priority"); }
PROPERTY       '"property"'       = "p" &{ return keyword("property"); }
PROVIDING      '"providing"'      = "p" &{ return keyword("providing"); }
REQUEST        '"request"'        = "r" &{ return keyword("request"); }
REQUIRES       '"requires"'       = "r" &{ return keyword("requires"); }
REQUIRING      '"requiring"'      = "r" &{ return keyword("requiring"); }
RESOURCE       '"resource"'       = "r" &{ return keyword("resource"); }
RESOURCES      '"resources"'      = "r" &{ return keyword("resources"); }
SOLUTION       '"solution"'       = "s" &{ return keyword("solution"); }
SUM            '"sum"'            = "s" &{ return keyword("sum"); }
TOGETHER       '"together"'       = "t" &{ return keyword("together"); }
TYPE           '"type"'           = "t" &{ return keyword("type"); }
UNLIMITED      '"unlimited"'      = "u" &{ return keyword("unlimited"); }
USING          '"using"'          = "u" &{ return keyword("using"); }
WITH           '"with"'           = "w" &{ return keyword("with"); }
