import { counted, listed } from "../../common/wording.js";
import type { Demand } from "../../evaluation/choices.js";
import type { RequestDeclaration } from "../../language/declarations.js";
import type { Assignment } from "../plan.js";

export interface Case {
  readonly request: RequestDeclaration;
  readonly root: Demand;
  /** Whether its choices leave out the clauses on end-to-end values, so that room for them proves nothing. */
  readonly isRelaxed: boolean;
}

/** How a request fares with all hosts to itself. It has neither field where that was not settled. */
export interface Alone {
  readonly fits?: boolean;
  readonly reason?: string;
}

/** Finds out why requests are not served, on one version of a model. */
export interface Inquiry {
  alone(one: Case): Alone;
  /** For requests that nothing rules out by themselves: why they are not served beside these assignments. */
  beside(assignments: readonly Assignment[]): (one: Case) => string;
  /** For requests that nothing rules out by themselves: why no plan serves them all. */
  conflictAmong(cases: readonly Case[]): string;
}

/** How many tests of a host a search for room may take. Where it does not settle a question, the reason claims less. */
export const EFFORT = { forEach: 200_000, forAll: 1_000_000 };

export const NOT_PLACED = "it fits on the free hosts, but the search ended before it was placed";

export const noRoomFor = ({ length }: readonly Case[]): string =>
  `there is no room for ${length > 1 ? `all ${counted(length, "request")}` : "it"}`;

export const withinMoves = (maxMoves: number): string => (maxMoves < Infinity ? ` within maxMoves: ${maxMoves}` : "");

const MOST_SHOWN = 3;

/** The first few obstacles, and how many more there are. Only those that are shown are put into words. */
export function summaryOf(obstacles: readonly (() => string)[]): string {
  const shown = new Set(obstacles.slice(0, MOST_SHOWN).map((obstacle) => obstacle()));
  const hidden = obstacles.length - MOST_SHOWN;
  return [...shown, ...(hidden > 0 ? [`and ${counted(hidden, "more obstacle")}`] : [])].join("; ");
}

/** `a, b, c and others`, for items that would take long to count. */
export function sampled<Item>(items: Iterable<Item>, spell: (item: Item) => string = String): string {
  const words = new Set<string>();
  for (const item of items) {
    if (words.add(spell(item)).size > MOST_SHOWN) return listed([...words].with(-1, "others"));
  }
  return listed(words);
}
