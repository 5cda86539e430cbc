import { brimOf, commonUnit, ulpOf, unitsIn } from "../model/units.js";
import type { Extension, Term } from "./extension.js";

/** One dimension of a bin. */
export interface Knapsack {
  readonly name: string;
  readonly total: number;
  /** Columns, with the amount that each consumes. */
  readonly terms: Term[];
  /** The most deployments that consume it at once. */
  most: number;
  /** A binary that is 1 where anything does. */
  inUse?: number;
}

/** Beside coefficients up to this, no solver's tolerance adds up to 1. */
const BASE = 2 ** 14;

/** Amounts that are not decimals are counted in this fraction of the total's last bit. */
const GUARD = 2 ** 11;

/**
 * Σ amount · x ≤ total, in small whole numbers, so that no tolerance can overfill anything. Larger ones are written
 * as in long addition, with a row for each digit and a column for each carry:
 *
 *     Σ digit of amount · x + carry from below − BASE · carry ≤ digit of total
 *
 * Unless `isExact`, only the leading digit is written. That is a relaxation, which solves faster and is mostly right.
 */
export function addKnapsack(
  extension: Extension,
  { name, total, terms, most, inUse }: Knapsack,
  isExact: boolean,
): void {
  if (terms.length === 0) return;
  const { limit, counts } = inUnits(
    terms.map(([, amount]) => amount),
    total,
  );
  if (counts.every((count) => count * BigInt(most) <= limit)) return;

  // The leading digit gets the full base, since the relaxation keeps no other.
  const places = [2 ** Math.max(0, Math.ceil(Math.log2((Number(limit) + 1) / (BASE + 1))))];
  while (isExact && places[0] > 1) places.unshift(Math.max(1, places[0] / BASE));

  let carry: Term[] = [];
  places.forEach((place, k) => {
    const base = (places[k + 1] ?? Infinity) / place;
    const digitOf = (count: bigint): number =>
      Number(base < Infinity ? (count / BigInt(place)) % BigInt(base) : count / BigInt(place));
    const row: Term[] = [...terms.map(([column], j): Term => [column, digitOf(counts[j])]), ...carry];
    if (base < Infinity) {
      const column = extension.addColumn(`${name}#carry`, 0, most);
      extension.addRow(`${name}#digit`, [...row, [column, -base]], "<=", digitOf(limit));
      carry = [[column, 1]];
    } else if (inUse === undefined) extension.addRow(name, row, "<=", digitOf(limit));
    else extension.addRow(name, [...row, [inUse, -digitOf(limit)]], "<=", 0);
  });
}

/** Whole numbers whose sum is within the limit where that of the amounts fits into the total. */
function inUnits(amounts: readonly number[], total: number): { limit: bigint; counts: bigint[] } {
  const decimal = commonUnit(amounts);
  if (decimal && unitsIn(total, decimal) < Infinity) {
    const counts = amounts.map((amount) => BigInt(Math.round(amount / decimal)));
    return { limit: BigInt(unitsIn(total, decimal)), counts };
  }
  const brim = brimOf(total);
  const ulp = ulpOf(brim);
  const countOf = (amount: number): bigint => BigInt(Math.floor((amount / ulp) * GUARD));
  // A sum up to half a bit above the brim is rounded down to it; one of exactly that, only if the last bit is even.
  return { limit: countOf(brim) + BigInt(GUARD / 2 - ((brim / ulp) % 2)), counts: amounts.map(countOf) };
}
