import type { Comparator, FunctionName, Operator } from "../../language/expression.js";

/**
 * The clauses of a request's block that its rows leave out. A solution gives the request a tree of columns. Each works
 * out some values from its host's and from those of the columns below it, tests them, and passes some up.
 */
export interface Budget {
  /** By column. One without a rule deploys nothing, and passes up what it gets. */
  readonly rules: readonly (Rule | undefined)[];
}

/** A column with a rule has its pool or its host's capacity as its second entry. Those of its instances follow. */
export interface Rule {
  /** Columns that are alternatives for one deployment have the same. */
  readonly slot: number;
  /** Values of the hosts, by the row of their capacity. */
  readonly readings: ReadonlyMap<number, readonly number[]>;
  /** The values that the host brings in. Their source is its readings. */
  readonly terms: readonly Output[];
  /** They take in the host and each instance, in an order that keeps few values in between. */
  readonly steps: readonly Step[];
}

/** The source of a step that takes in the host. */
export const HOST = -1;

/** Takes in the values of one source. Its outputs are the state of the next step, or what the column passes up. */
export interface Step {
  /** `HOST`, the index of an instance, or steps without tests that work out one value from several of those. */
  readonly source: number | readonly Step[];
  readonly tests: readonly { readonly left: Formula; readonly comparator: Comparator; readonly right: Formula }[];
  readonly outputs: readonly Output[];
}

export interface Output {
  readonly formula: Formula;
  /** 1 where a lower value serves at least as well, -1 where a higher one does, and 0 where no other is sure to. */
  readonly direction: number;
}

export type Formula =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "state" | "source"; readonly index: number }
  | { readonly kind: "negate"; readonly operand: Formula }
  | { readonly kind: "binary"; readonly operator: Operator; readonly left: Formula; readonly right: Formula }
  | { readonly kind: "call"; readonly name: FunctionName; readonly operands: readonly Formula[] };
