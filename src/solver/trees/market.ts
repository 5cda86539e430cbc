import { type Forest, NONE } from "./forest.js";

/** Whether a column, of a request or of a host, is ruled out for the deployment in a slot. */
export type Bar = (column: number, slot: number) => boolean;

/** What the columns cost to one root, with the shadow prices of the limits that they take room in. */
export interface Market {
  readonly costs: Float64Array;
  /** By row, 0 or more. */
  readonly prices: Float64Array;
  /** By row: what is left of each limit. */
  readonly room: Float64Array;
  /** By slot: a column whose room on its host is set aside for it, and so is missing from `room`. */
  readonly held?: ReadonlyMap<number, number>;
  /** By row: what it costs, on top of its price, to take room that is not left. Without it, none can be taken. */
  readonly tolls?: Float64Array;
  /** What each deployment pays that draws on a pool, and so does not stay where it runs. */
  readonly surcharge?: number;
  readonly isBarred?: Bar;
  /** By overhead: how many deployments bring it about. A column pays for those that have none. */
  readonly users?: Int32Array;
}

/** Without the rows that it draws on. Infinity where it has no room, even with that of the column `held`. */
export function priceOf(
  forest: Forest,
  { costs, prices, room, tolls, users }: Market,
  column: number,
  held = NONE,
): number {
  const { starts, entryRows, entryValues } = forest.problem;
  let price = costs[column];
  for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) {
    const row = entryRows[entry];
    const amount = entryValues[entry];
    if (amount <= 0) continue;
    if (amount > room[row] && (held === NONE || amount > room[row] + heldIn(forest, held, row))) {
      if (!tolls) return Infinity;
      price += amount * tolls[row];
    }
    price += amount * prices[row];
  }
  const overheads = users && forest.bins?.overheads[column];
  if (overheads) for (const overhead of overheads) if (users[overhead] === 0) price += costs[overhead];
  return price;
}

/** How much of a limit is set aside where a column is held. */
export const heldIn = (forest: Forest, column: number, row: number): number =>
  forest.isOfHost(row) ? forest.amountIn(column, row) : 0;

/** Takes the column's room out of `room`, or with -1 gives it back. */
export function book({ problem }: Forest, room: Float64Array, column: number, count: 1 | -1): void {
  const { starts, entryRows, entryValues } = problem;
  for (let entry = starts[column] + 1; entry < starts[column + 1]; entry++) {
    if (entryValues[entry] > 0) room[entryRows[entry]] -= count * entryValues[entry];
  }
}
