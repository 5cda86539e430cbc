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

/** The distance from a number to the next double away from 0. */
export function ulpOf(value: number): number {
  const exponent = Math.floor(Math.log2(Math.abs(value)));
  return Math.max(Number.MIN_VALUE, 2 ** (exponent - (2 ** exponent > Math.abs(value) ? 53 : 52)));
}

/** The greatest double that fits into a total. */
export function brimOf(total: number): number {
  const slack = OVERFILL * Math.abs(total);
  const brim = Math.min(total + slack, Number.MAX_VALUE);
  return brim - total > slack ? brim - ulpOf(total) : brim;
}

/** How many of the unit fit into a total. */
export const unitsIn = (total: number, unit: number): number => Math.floor(brimOf(total) / unit);
