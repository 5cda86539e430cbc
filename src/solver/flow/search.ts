import type { Highs } from "highs";
import { columnsWhere, excerpt } from "../excerpt.js";
import { withColumns } from "../extend.js";
import { solveMip } from "../highs.js";
import { largestOf, type Mip } from "../mip.js";
import { type Program, picksOf } from "../program.js";
import type { Standing } from "../standing.js";
import { detoursAt, isLimit, type Prices, pricesAt, quantile } from "./prices.js";

/** Rents so large that their rounding is this share of a solution's cost are of no use for a proof. */
const IMPRECISE = 1e-10;
const TINY = 500;

/**
 * Branch and bound on a window: the columns whose detour is at most some width. All other solutions cost more than the
 * bound plus that width, so the window grows until it reaches the best solution.
 */
export function search(highs: Highs, program: Program, first: Prices, size: number, standing: Standing): void {
  let prices = first;
  let detours = detoursAt(program, prices);
  standing.report("search");

  for (let count = size; !standing.over; count *= 3) {
    if (prices === first && prices.error > IMPRECISE * standing.magnitude && !standing.aim.whole) {
      prices = pricesAt(program);
      detours = detoursAt(program, prices);
    }
    const { bound: base, error } = prices;
    // A search that is this small ends as soon with a proof as with a gap.
    const needed = program.cost.length <= TINY ? standing.proof : standing.needed;
    const cutoff = needed - base + error;
    if (cutoff <= 2 * error) {
      standing.raise(needed);
      return;
    }
    const width = Math.min(cutoff, quantile(detours, count));
    const columns = columnsWhere(program, (column) => detours[column] < Infinity && detours[column] <= width + error);
    const mip = windowOf(program, prices, columns, width + error);
    // Its tolerances are relative to its largest cost, which only a known solution keeps in proportion.
    const isSharp = (): boolean =>
      standing.aim.whole || largestOf(mip.cost) <= 100 * (standing.cost - base + standing.magnitude);
    // What a bound within the window says of all solutions.
    const overall = (inWindow: number): number =>
      Math.min(inWindow, width) >= cutoff ? needed : base + Math.min(inWindow, width) - error;

    const { values, bound, proven } = solveMip(highs, mip, {
      gap: 0,
      cutoff,
      resolution: standing.resolution,
      seconds: standing.seconds,
      onSolution(found) {
        standing.offer(picksOf(found, columns));
        standing.report();
      },
      shouldStop(_cost, inWindow) {
        if (cutoff < Infinity) standing.raise(Math.min(standing.cost, overall(inWindow)));
        return standing.over || (cutoff === Infinity && standing.picks !== undefined);
      },
    });
    if (values) standing.offer(picksOf(values, columns));
    if (!isSharp()) continue;
    standing.raise(Math.min(standing.cost, overall(proven ? Infinity : bound)));
    standing.report();
  }
}

/**
 * The problem over these columns, with costs that count from the bound: reduced costs, and rent for the room that a
 * limit leaves unused. They are all small, so HiGHS tells them apart however large the costs that they came from.
 */
function windowOf(program: Program, { ofRow, ofColumn }: Prices, columns: readonly number[], width: number): Mip {
  const { mip, rows } = excerpt(program, columns);
  columns.forEach((column, k) => {
    mip.cost[k] = ofColumn[column] - ofRow[program.entryRows[program.starts[column]]];
  });
  const places = new Map(rows.map((row, place) => [row, place]));
  const unused = [...ofRow.keys()]
    .filter((row) => isLimit(program, row) && ofRow[row] < 0 && program.rowUpper[row] > 0)
    .map((row) => ({ place: places.get(row), rent: -ofRow[row], room: program.rowUpper[row] }));
  for (const { place, room } of unused) if (place !== undefined) mip.rowLower[place] = room;
  return withColumns(
    mip,
    unused.flatMap(({ place, rent, room }) => {
      const upper = Math.min(room, Math.floor(width / rent));
      return place === undefined || upper === 0 ? [] : { cost: rent, upper, entries: [[place, 1]] };
    }),
  );
}
