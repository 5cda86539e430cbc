import { addTo, sameItems } from "../../common/collections.js";
import { compensatedSum } from "../../common/sum.js";
import type { Block, Penalty } from "./block.js";
import type { Mip } from "./mip.js";

/** Blocks laid out as one problem. */
export interface BlockMip extends Mip {
  readonly spans: Spans;
  readonly bottlenecks?: Float64Array;
  /** Their columns are numbered across the whole problem. */
  readonly penalties: readonly Penalty[];
  readonly ties: readonly Penalty[];
}

/** Which columns came from which block. */
export interface Spans {
  readonly names: readonly string[];
  /** Block i has the columns from `firsts[i]` up to `firsts[i + 1]`. */
  readonly firsts: Int32Array;
  readonly indexOf: ReadonlyMap<string, number>;
  /** The rows from this one on were appended. */
  readonly rowCount: number;
}

/** A solution: its columns, each as often as its value says. */
export type Solution = readonly number[];

export function layOut(unordered: Iterable<Block>, rowCount: number): BlockMip {
  const blocks = [...unordered].sort((a, b) => a.tier - b.tier);
  const firsts = new Int32Array(blocks.length + 1);
  let entries = 0;
  blocks.forEach((block, index) => {
    firsts[index + 1] = firsts[index] + block.cost.length;
    entries += block.entryRows.length;
  });
  const columns = firsts[blocks.length];
  const names = blocks.map(({ name }) => name);
  const problem: BlockMip = {
    spans: { names, firsts, indexOf: new Map(names.map((name, index) => [name, index])), rowCount },
    cost: new Float64Array(columns),
    upper: new Float64Array(columns),
    rowLower: new Float64Array(rowCount),
    rowUpper: new Float64Array(rowCount),
    starts: new Int32Array(columns + 1),
    entryRows: new Int32Array(entries),
    entryValues: new Float64Array(entries),
    bottlenecks: blocks.some(({ bottlenecks }) => bottlenecks) ? new Float64Array(columns).fill(-Infinity) : undefined,
    penalties: blocks.flatMap(({ penalties }, index) => shifted(penalties, firsts[index])),
    ties: blocks.flatMap(({ ties }, index) => shifted(ties, firsts[index])),
  };
  for (const [index, block] of blocks.entries()) write(problem, block, firsts[index]);
  return problem;
}

const shifted = (penalties: readonly Penalty[] = [], first: number): Penalty[] =>
  penalties.map((penalty) => {
    const columns = penalty.columns.slice();
    for (let k = 0; k < columns.length; k++) columns[k] += first;
    return { ...penalty, columns };
  });

/**
 * Puts new versions of blocks in the place of the old ones, which is far quicker than laying all out anew. Returns
 * false, with nothing changed, where they do not fit there.
 */
export function overwrite(problem: BlockMip, versions: readonly { before?: Block; after: Block }[]): boolean {
  const fits = ({ before, after }: (typeof versions)[number]): boolean =>
    before?.cost.length === after.cost.length &&
    before.entryRows.length === after.entryRows.length &&
    (before.bottlenecks === undefined) === (after.bottlenecks === undefined) &&
    areSame(before.penalties, after.penalties) &&
    areSame(before.ties, after.ties);
  if (!versions.every(fits)) return false;
  for (const { before } of versions) {
    for (const { row } of before?.limits ?? []) [problem.rowLower[row], problem.rowUpper[row]] = [0, 0];
  }
  const { firsts, indexOf } = problem.spans;
  for (const { after } of versions) write(problem, after, firsts[indexOf.get(after.name) ?? 0]);
  return true;
}

function areSame(a: readonly Penalty[] = [], b: readonly Penalty[] = []): boolean {
  return (
    a.length === b.length &&
    a.every(
      ({ rank, weight, columns, amounts }, k) =>
        rank === b[k].rank &&
        weight === b[k].weight &&
        sameItems(columns, b[k].columns) &&
        sameItems(amounts, b[k].amounts),
    )
  );
}

function write(problem: BlockMip, block: Block, first: number): void {
  const firstEntry = problem.starts[first];
  const columns = block.cost.length;
  for (let j = 1; j <= columns; j++) problem.starts[first + j] = firstEntry + block.starts[j];
  problem.cost.set(block.cost, first);
  problem.upper.fill(block.upper, first, first + columns);
  problem.entryRows.set(block.entryRows, firstEntry);
  problem.entryValues.set(block.entryValues, firstEntry);
  if (block.bottlenecks) problem.bottlenecks?.set(block.bottlenecks, first);
  for (const { row, lower, upper } of block.limits) {
    problem.rowLower[row] = lower;
    problem.rowUpper[row] = upper;
  }
}

/** The index of the block that a column came from; the number of blocks for one that was appended. */
export function spanOf({ firsts }: Spans, column: number): number {
  let [low, high] = [0, firsts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (firsts[middle] <= column) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Each block's in rising order. */
export function columnsByBlock(spans: Spans, solution: Solution): Map<string, number[]> {
  const byBlock = new Map<string, number[]>();
  for (const column of new Int32Array(solution).sort()) {
    const span = spanOf(spans, column);
    if (span < spans.names.length) addTo(byBlock, spans.names[span], column - spans.firsts[span]);
  }
  return byBlock;
}

/** `values[k]` is the value of column `columns[k]`; a negative column is left out. */
export function solutionOf(values: ArrayLike<number>, columns: ArrayLike<number>): Solution {
  const solution: number[] = [];
  for (let k = 0; k < columns.length; k++) {
    if (columns[k] >= 0) for (let count = Math.round(values[k]); count > 0; count--) solution.push(columns[k]);
  }
  return solution;
}

export const totalOf = (solution: Solution, perColumn: Float64Array): number =>
  compensatedSum(solution.map((column) => perColumn[column]));
