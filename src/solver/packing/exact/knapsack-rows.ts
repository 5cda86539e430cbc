import { commonUnit, unitsIn } from "../model/units.js";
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

/** With this many units in a total, rounding the amounts errs far less than the language lets a total be overfilled. */
const FINEST = 2 ** 50;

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
  const unit = commonUnit(terms.map(([, amount]) => amount)) ?? finestUnit(total);
  const [limit, counts] = [unitsIn(total, unit), terms.map(([, amount]) => Math.round(amount / unit))];
  if (counts.reduce((largest, count) => Math.max(largest, count), 0) * most <= limit) return;

  // The leading digit gets the full base, since the relaxation keeps no other.
  const places = [2 ** Math.max(0, Math.ceil(Math.log2((limit + 1) / (BASE + 1))))];
  while (isExact && places[0] > 1) places.unshift(Math.max(1, places[0] / BASE));

  let carry: Term[] = [];
  places.forEach((place, k) => {
    const base = (places[k + 1] ?? Infinity) / place;
    const digitOf = (count: number): number => Math.floor(count / place) % base;
    const row: Term[] = [...terms.map(([column], j): Term => [column, digitOf(counts[j])]), ...carry];
    if (base < Infinity) {
      const column = extension.addColumn(`${name}#carry`, 0, most);
      extension.addRow(`${name}#digit`, [...row, [column, -base]], "<=", digitOf(limit));
      carry = [[column, 1]];
    } else if (inUse === undefined) extension.addRow(name, row, "<=", digitOf(limit));
    else extension.addRow(name, [...row, [inUse, -digitOf(limit)]], "<=", 0);
  });
}

const finestUnit = (total: number): number => Math.max(Number.MIN_VALUE, 2 ** Math.ceil(Math.log2(total)) / FINEST);
