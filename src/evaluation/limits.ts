import { ModelError } from "../input/errors.js";

/** Each is low enough for its refusal to take a few seconds at most, and well under 1 GB of memory. */
const ILP_LIMITS = {
  columns: 10_000_000,
  /** Those in the requests' blocks, which take several times the memory of a host's. */
  "columns for requests": 2_000_000,
  /** Where every column is handed to a solver or printed. */
  "columns to write out": 2_000_000,
  /** The entries of those columns, over all rows. */
  "coefficients to write out": 25_000_000,
  /** Of LP text in one string. */
  characters: 300_000_000,
  /** In the paper's formulation: the pools of each request, times the hosts. */
  "assignments to try": 20_000_000,
  hosts: 200_000,
  /** Over all requests. */
  slots: 250_000,
  /** Ways to fill a slot, over all requests. */
  choices: 1_000_000,
  /** For each slot, its distinct demands times its implementations. */
  "demands to test": 50_000_000,
  /** For each slot, the operands of those clauses of its implementations that read a meta-parameter. */
  "operands that vary by request": 5_000_000,
  pools: 200_000,
  /** Sets of hardware conditions times hosts. */
  "contract evaluations": 500_000_000,
  /** For one contract on one host, where clauses tie several parts together. */
  "steps to bind its parts": 3_000_000,
  /** For one contract on one host: the bindings that differ in what they consume. */
  "ways to bind its parts": 200_000,
  /** Where hosts are packed: its pools, each times the bindings that differ in what they consume. */
  "ways to run on one kind of host": 1_000_000,
  /** Where hosts are packed and end-to-end values are left to the tree solver, which has a column for each. */
  "ways to run on all hosts": 2_000_000,
  "pools times kinds of host": 20_000_000,
  /** For one request, where its end-to-end values have to be enumerated. */
  "steps to list its end-to-end values": 30_000_000,
  /** Over all requests whose cost or amounts read such values in a way that the tree solver cannot take. */
  "steps to list the end-to-end values that costs or amounts read": 50_000_000,
} as const;

export type Limit = keyof typeof ILP_LIMITS;

export const exceeds = (limit: Limit, count: number): boolean => count > ILP_LIMITS[limit];

export function requireAtMost(limit: Limit, count: number, subject = "the ILP"): void {
  if (!exceeds(limit, count)) return;
  throw new ModelError(
    `${subject} is too large: it needs more than ${ILP_LIMITS[limit].toLocaleString("en")} ${limit}`,
  );
}

/** Far below the largest double, so that no sum of costs, duals or penalties overflows. */
const LARGEST_COST = 1e200;

export function requireSummable(costs: Float64Array, subject: string): void {
  for (const cost of costs) {
    if (Math.abs(cost) <= LARGEST_COST) continue;
    throw new ModelError(
      `${subject} has a cost of size ${Math.abs(cost)}, and the solver takes at most ${LARGEST_COST}`,
    );
  }
}
