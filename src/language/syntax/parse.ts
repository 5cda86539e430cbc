import type { Source } from "../../input/source.js";
import { explainMistake } from "./mistakes.js";
import { SyntaxError as GrammarError, parse } from "./parser.generated.js";
import type { AssignmentNode, ClauseNode, ModelItem } from "./tree.js";

interface Trees {
  readonly Model: readonly ModelItem[];
  readonly Solution: readonly AssignmentNode[];
  readonly Demand: ClauseNode;
}

/** What Peggy returns in its library mode, where a text that does not match throws nothing. */
interface Trial {
  readonly peg$success: boolean;
  readonly peg$currPos: number;
  readonly peg$result: unknown;
}

/** What Peggy throws. Nothing is `expected` where the grammar raised the error itself. */
interface Failure {
  readonly message: string;
  readonly expected: readonly Expectation[] | null;
  readonly location: { readonly start: { readonly offset: number } };
}

type Expectation =
  | { readonly type: "literal"; readonly text: string }
  | { readonly type: "other"; readonly description: string }
  | { readonly type: "end" };

export function parseSyntax<Rule extends keyof Trees>(source: Source, startRule: Rule): Trees[Rule] {
  try {
    // Keeping track of what was expected takes a fifth of the time, so only a text with a mistake gets that pass.
    const trial = parse(source.text, { startRule, peg$library: true, peg$silentFails: 1 }) as Trial;
    const complete = trial.peg$success && trial.peg$currPos === source.text.length;
    return (complete ? trial.peg$result : parse(source.text, { startRule })) as Trees[Rule];
  } catch (error) {
    if (!(error instanceof GrammarError)) throw error;
    const { message, expected, location } = error as unknown as Failure;
    if (!expected) throw source.error(message, location.start.offset);
    throw explainMistake(source, startRule, location.start.offset, [...new Set(expected.flatMap(describe))]);
  }
}

function describe(expectation: Expectation): string[] {
  if (expectation.type === "end") return [];
  return [expectation.type === "literal" ? `"${expectation.text}"` : expectation.description];
}
