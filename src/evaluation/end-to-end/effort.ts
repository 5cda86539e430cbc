/** What the parts of an enumeration count for, in evaluations of a contract's clauses. */
export const STEPS = { test: 20, choice: 50 } as const;

/** The steps that a model's requests share, and those that each may take however many there are. */
const SHARED = 3_000_000;
const OWN = 20_000;

/**
 * Whether a request has taken so many steps to enumerate that it is better left to the tree solver. The number of
 * requests is asked for only where it matters.
 */
export const isWorthRelaxing = (steps: number, requests: () => number): boolean =>
  steps > OWN && steps * requests() > SHARED;

/** Rounds up to a power of 4, so that few arrivals change it. */
export const roughly = (requests: number): number => 4 ** Math.ceil(Math.log2(Math.max(1, requests)) / 2);
