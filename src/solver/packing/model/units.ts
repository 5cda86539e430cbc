import { OVERFILL } from "../../problem/bin.js";

const MOST_DECIMALS = 6;

export const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/**
 * The largest decimal unit of which all the amounts are whole multiples, such as 0.25 for 0.5 and 1.75. Undefined
 * where there is none.
 */
export function commonUnit(amounts: Iterable<number>): number | undefined {
  const distinct = [...new Set(amounts)];
  for (let decimals = 0, factor = 1; decimals <= MOST_DECIMALS; decimals++, factor *= 10) {
    const isWhole = (amount: number): boolean =>
      amount * factor <= Number.MAX_SAFE_INTEGER && Math.round(amount * factor) / factor === amount;
    if (distinct.every(isWhole))
      return (distinct.reduce((unit, amount) => gcd(unit, Math.round(amount * factor)), 0) || factor) / factor;
  }
  return undefined;
}

/** How many of the unit fit into a total. */
export const unitsIn = (total: number, unit: number): number => Math.floor((total / unit) * (1 + OVERFILL));
