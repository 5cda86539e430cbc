import { type Forest, NONE } from "./forest.js";

/** What the columns cost to one root, with the shadow prices of the limits that they take room in. */
export interface Market {
  readonly costs: Float64Array;
  /** By row, 0 or more. */
  readonly prices: Float64Array;
  /** By row: what is left of each limit. */
  readonly room: Float64Array;
  /** By slot: a host whose room is set aside for it, and so is missing from `room`. */
  readonly held?: ReadonlyMap<number, number>;
  /** By row: what it costs, on top of its price, to take room that is not left. Without it, none can be taken. */
  readonly tolls?: Float64Array;
  /** What each deployment pays that draws on a pool, and so does not stay where it runs. */
  readonly surcharge?: number;
}

/** Without the rows that it draws on. Infinity where it has no room, which it always has on the host `held`. */
export function priceOf(
  { problem }: Forest,
  { costs, prices, room, tolls }: Market,
  column: number,
  held = NONE,
): number {
  const { starts, entryRows, entryValues } = problem;
  let price = costs[column];
  for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) {
    const [row, amount] = [entryRows[entry], entryValues[entry]];
    if (amount <= 0) continue;
    if (amount > room[row] && row !== held) price += tolls ? amount * tolls[row] : Infinity;
    price += amount * prices[row];
  }
  return price;
}

/** Takes the column's room out of `room`, or with -1 gives it back. */
export function book({ problem }: Forest, room: Float64Array, column: number, count: 1 | -1): void {
  const { starts, entryRows, entryValues } = problem;
  for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) {
    if (entryValues[entry] > 0) room[entryRows[entry]] -= count * entryValues[entry];
  }
}
